//! The graph problems against petgraph, where the race for speed has a faster peer or none.

use aram::{Memory, bcc, dfs, graph::Direction, toposort};
use petgraph::{
    Directed, Undirected, algo,
    data::Element,
    visit::{Bfs, Dfs, Walker},
};

use crate::{
    graphs::{BreadthFirst, Network, ShortestPaths, SpanningForest, StrongComponents, count_and_sum},
    workload::{Check, Peer, Stopwatch, Workload, timed},
};

#[derive(Clone, Copy)]
pub enum Job {
    ShortestPaths,
    BreadthFirst,
    SpanningForest,
    StrongComponents,
    DepthFirst,
    /// The arcs must all go up.
    Toposort,
    ArticulationPoints,
}

pub struct WithPetgraph<'a>(pub Job, pub &'a Network);

fn count(count: usize) -> Vec<Check> {
    vec![Check::Exact(count as u64)]
}

impl WithPetgraph<'_> {
    /// Checks that `order` has every vertex, and each arc's tail before its head.
    fn check_order(&self, order: impl Iterator<Item = usize>) -> Vec<Check> {
        let mut places = vec![None; self.1.vertices];
        order.enumerate().for_each(|(place, vertex)| places[vertex] = Some(place));
        assert!(self.1.arcs.iter().all(|&(from, to, _)| places[from] < places[to]));
        count(places.iter().flatten().count())
    }

    fn petgraph(&self, stopwatch: Stopwatch) -> Vec<Check> {
        let (directed, undirected) = (self.1.petgraph::<Directed>(), self.1.petgraph::<Undirected>());
        match self.0 {
            Job::ShortestPaths => {
                let distances =
                    timed(stopwatch, || algo::dijkstra(&directed, 0.into(), None, |edge| *edge.weight()));
                count_and_sum(distances.into_values())
            }
            Job::BreadthFirst => {
                let depths = timed(stopwatch, || {
                    let mut depths = vec![u32::MAX; directed.node_count()];
                    depths[0] = 0;
                    for tail in Bfs::new(&directed, 0.into()).iter(&directed) {
                        let next = depths[tail.index()] + 1;
                        for head in directed.neighbors(tail) {
                            if depths[head.index()] == u32::MAX {
                                depths[head.index()] = next;
                            }
                        }
                    }
                    depths
                });
                count_and_sum(depths.into_iter().filter(|&depth| depth != u32::MAX).map(u64::from))
            }
            Job::SpanningForest => {
                let edges = || {
                    algo::min_spanning_tree(&undirected).filter_map(|element| match element {
                        Element::Edge { source, target, weight } => {
                            Some((source as u32, target as u32, weight))
                        }
                        Element::Node { .. } => None,
                    })
                };
                count_and_sum(timed(stopwatch, || Vec::from_iter(edges())).into_iter().map(|edge| edge.2))
            }
            Job::StrongComponents => {
                let found = timed(stopwatch, || algo::kosaraju_scc(&directed));
                [count(found.len()), count(found.iter().map(Vec::len).max().unwrap_or(0))].concat()
            }
            Job::DepthFirst => count(
                timed(stopwatch, || Vec::from_iter(Dfs::new(&directed, 0.into()).iter(&directed))).len(),
            ),
            Job::Toposort => {
                let order = timed(stopwatch, || algo::toposort(&directed, None).unwrap());
                self.check_order(order.into_iter().map(|vertex| vertex.index()))
            }
            Job::ArticulationPoints => {
                count(timed(stopwatch, || algo::articulation_points::articulation_points(&undirected)).len())
            }
        }
    }
}

impl Workload for WithPetgraph<'_> {
    fn name(&self) -> String {
        self.1.name.clone()
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let Self(job, network) = *self;
        match job {
            Job::ShortestPaths => ShortestPaths(network).ours(memory, stopwatch),
            Job::BreadthFirst => BreadthFirst(network).ours(memory, stopwatch),
            Job::SpanningForest => SpanningForest(network).ours(memory, stopwatch),
            Job::StrongComponents => StrongComponents(network).ours(memory, stopwatch),
            Job::DepthFirst => {
                let graph = network.ours(memory, Direction::Directed);
                count(timed(stopwatch, || dfs::auto(&graph, 0).unwrap()).reached_count())
            }
            Job::Toposort => {
                let graph = network.ours(memory, Direction::Directed);
                self.check_order(timed(stopwatch, || toposort::auto(&graph).unwrap()).iter())
            }
            Job::ArticulationPoints => {
                let graph = network.ours(memory, Direction::Undirected);
                count(timed(stopwatch, || bcc::auto(&graph).unwrap()).articulation_points().count())
            }
        }
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        vec![Peer::new("petgraph", |stopwatch| self.petgraph(stopwatch))]
    }
}
