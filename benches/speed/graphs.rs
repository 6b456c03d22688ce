//! Shortest paths, spanning forests and strong components, on a grid, a random graph and the roads of Bremen.

use std::{cmp::Reverse, collections::BinaryHeap};

use aram::{
    Memory,
    graph::{Direction, Graph},
    mst, scc, sssp,
};
use petgraph::{Directed, EdgeType, Undirected, algo, data::Element};
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

use crate::{
    race::Race,
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, data_file, timed},
};

pub fn draw(race: &mut Race) {
    race.problem("sssp", 6, |draw, problem| {
        problem.add(&ShortestPaths(&Network::grid(draw.size(5..=1000)), None))
    });
}

pub fn add_to(suite: &mut Suite) {
    for network in [Some(Network::grid(512)), Network::bremen()].iter().flatten() {
        suite.add(&ShortestPaths(network, None));
        suite.add(&SpanningForest(network));
        suite.add(&StrongComponents(network));
    }
    let random = Network::random(1 << 19, 1 << 22);
    suite.add(&ShortestPaths(&random, None));
    suite.add(&ShortestPaths(&random, Some(sssp::Algorithm::Buffered)));
    suite.add(&SpanningForest(&random));
}

struct Network {
    name: &'static str,
    vertices: usize,
    arcs: Vec<(usize, usize, u64)>,
}

impl Network {
    /// Neighbours are joined both ways, with independent weights from 1 to 1000.
    fn grid(side: usize) -> Self {
        let (mut rng, vertices) = (Xoshiro256PlusPlus::seed_from_u64(1), side * side);
        let arcs = (0..vertices)
            .flat_map(|v| [(v, v + 1), (v, v + side)])
            .filter(|&(u, v)| v < vertices && (v % side != 0 || v - u == side))
            .flat_map(|(u, v)| [(u, v), (v, u)])
            .map(|(from, to)| (from, to, rng.random_range(1..=1000)));
        Self { name: "grid", vertices, arcs: arcs.collect() }
    }

    fn random(vertices: usize, arcs: usize) -> Self {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut arc =
            || (rng.random_range(0..vertices), rng.random_range(0..vertices), rng.random_range(1..=1000));
        Self { name: "random", vertices, arcs: (0..arcs).map(|_| arc()).collect() }
    }

    fn bremen() -> Option<Self> {
        let mut network = Self { name: "bremen", vertices: 0, arcs: Vec::new() };
        for line in data_file("graphs/bremen_dist.gr")?.lines() {
            let number = |word: &str| word.parse::<usize>().unwrap();
            match line.split_whitespace().collect::<Vec<_>>()[..] {
                ["p", _, vertices, _] => network.vertices = number(vertices),
                ["a", from, to, weight] => {
                    network.arcs.push((number(from) - 1, number(to) - 1, number(weight) as u64));
                }
                _ => {}
            }
        }
        Some(network)
    }

    fn ours<M: Memory>(&self, memory: &M, direction: Direction) -> Graph<u64, M> {
        Graph::from_edges(memory, self.vertices, direction, self.arcs.iter().copied()).unwrap()
    }

    fn petgraph<Kind: EdgeType>(&self) -> petgraph::Graph<(), u64, Kind> {
        let mut graph = petgraph::Graph::with_capacity(self.vertices, self.arcs.len());
        let nodes: Vec<_> = (0..self.vertices).map(|_| graph.add_node(())).collect();
        graph.extend_with_edges(self.arcs.iter().map(|&(from, to, weight)| (nodes[from], nodes[to], weight)));
        graph
    }
}

fn count_and_sum(values: impl Iterator<Item = u64>) -> Vec<Check> {
    let (count, sum) = values.fold((0, 0), |(count, sum), value| (count + 1, sum + value));
    vec![Check::Exact(count), Check::Exact(sum)]
}

/// Compressed sparse rows in plain vectors.
struct Csr {
    offsets: Vec<u32>,
    heads: Vec<u32>,
    weights: Vec<u64>,
}

impl Csr {
    fn new(network: &Network) -> Self {
        let mut arcs = network.arcs.clone();
        arcs.sort_by_key(|arc| arc.0);
        Self {
            offsets: (0..=network.vertices).map(|v| arcs.partition_point(|arc| arc.0 < v) as u32).collect(),
            heads: arcs.iter().map(|arc| arc.1 as u32).collect(),
            weights: arcs.iter().map(|arc| arc.2).collect(),
        }
    }

    fn dijkstra(&self, source: u32) -> Vec<u64> {
        let mut distances = vec![u64::MAX; self.offsets.len() - 1];
        distances[source as usize] = 0;
        let mut heap = BinaryHeap::from([Reverse((0, source))]);
        while let Some(Reverse((distance, tail))) = heap.pop() {
            if distance > distances[tail as usize] {
                continue;
            }
            let arcs = self.offsets[tail as usize] as usize..self.offsets[tail as usize + 1] as usize;
            for (&head, &weight) in self.heads[arcs.clone()].iter().zip(&self.weights[arcs]) {
                if distance + weight < distances[head as usize] {
                    distances[head as usize] = distance + weight;
                    heap.push(Reverse((distance + weight, head)));
                }
            }
        }
        distances
    }
}

/// By this algorithm, or else by `auto`.
struct ShortestPaths<'a>(&'a Network, Option<sssp::Algorithm>);

impl Workload for ShortestPaths<'_> {
    fn name(&self) -> String {
        format!("sssp{}/{}", self.1.map(|algorithm| format!("-{algorithm}")).unwrap_or_default(), self.0.name)
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let graph = self.0.ours(memory, Direction::Directed);
        let search = || sssp::run(self.1.unwrap_or_else(|| sssp::choose(&graph)), &graph, 0).unwrap();
        count_and_sum(timed(stopwatch, search).iter().flatten())
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let by_hand = |stopwatch: Stopwatch| {
            let graph = Csr::new(self.0);
            count_and_sum(timed(stopwatch, || graph.dijkstra(0)).into_iter().filter(|&d| d != u64::MAX))
        };
        let petgraph = |stopwatch: Stopwatch| {
            let graph = self.0.petgraph::<Directed>();
            let distances =
                timed(stopwatch, || algo::dijkstra(&graph, 0.into(), None, |edge| *edge.weight()));
            count_and_sum(distances.into_values())
        };
        vec![
            Peer { name: "CSR with BinaryHeap", run: Box::new(by_hand) },
            Peer { name: "petgraph", run: Box::new(petgraph) },
        ]
    }
}

/// The weights of a minimum spanning forest, by union by size with path halving.
fn kruskal(vertices: usize, mut edges: Vec<(u64, u32, u32)>) -> Vec<u64> {
    fn find(parents: &mut [u32], mut vertex: u32) -> usize {
        while parents[vertex as usize] != vertex {
            parents[vertex as usize] = parents[parents[vertex as usize] as usize];
            vertex = parents[vertex as usize];
        }
        vertex as usize
    }
    edges.sort_unstable_by_key(|edge| edge.0);
    let (mut parents, mut sizes): (Vec<_>, _) = ((0..vertices as u32).collect(), vec![1u32; vertices]);
    let joining = edges.into_iter().filter_map(|(weight, u, v)| {
        let (a, b) = (find(&mut parents, u), find(&mut parents, v));
        let (lesser, greater) = if sizes[a] < sizes[b] { (a, b) } else { (b, a) };
        (a != b).then(|| {
            (parents[lesser], sizes[greater]) = (greater as u32, sizes[a] + sizes[b]);
            weight
        })
    });
    joining.take(vertices - 1).collect()
}

struct SpanningForest<'a>(&'a Network);

impl Workload for SpanningForest<'_> {
    fn name(&self) -> String {
        format!("mst/{}", self.0.name)
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let graph = self.0.ours(memory, Direction::Undirected);
        let forest = timed(stopwatch, || mst::auto(&graph).unwrap());
        count_and_sum(forest.edges().map(|(u, v)| graph.weight(u, v).unwrap()))
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let petgraph = |stopwatch: Stopwatch| {
            let graph = self.0.petgraph::<Undirected>();
            let edge = |element| match element {
                Element::Edge { source, target, weight } => Some((source, target, weight)),
                Element::Node { .. } => None,
            };
            let edges: Vec<_> =
                timed(stopwatch, || algo::min_spanning_tree(&graph).filter_map(edge).collect());
            count_and_sum(edges.iter().map(|edge| edge.2))
        };
        let by_hand = |stopwatch: Stopwatch| {
            let edges = self.0.arcs.iter().map(|&(u, v, weight)| (weight, u as u32, v as u32)).collect();
            count_and_sum(timed(stopwatch, || kruskal(self.0.vertices, edges)).into_iter())
        };
        vec![
            Peer { name: "Kruskal on sort_unstable", run: Box::new(by_hand) },
            Peer { name: "petgraph", run: Box::new(petgraph) },
        ]
    }
}

struct StrongComponents<'a>(&'a Network);

impl Workload for StrongComponents<'_> {
    fn name(&self) -> String {
        format!("scc/{}", self.0.name)
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let graph = self.0.ours(memory, Direction::Directed);
        let found = timed(stopwatch, || scc::auto(&graph).unwrap());
        vec![Check::Exact(found.count() as u64), Check::Exact(found.largest() as u64)]
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let checks = |found: Vec<Vec<_>>| {
            let largest = found.iter().map(Vec::len).max().unwrap_or(0);
            vec![Check::Exact(found.len() as u64), Check::Exact(largest as u64)]
        };
        let kosaraju = move |stopwatch: Stopwatch| {
            let graph = self.0.petgraph::<Directed>();
            checks(timed(stopwatch, || algo::kosaraju_scc(&graph)))
        };
        // It recurses as deep as the search goes, which on the grid overflows an ordinary stack.
        let tarjan = move |stopwatch: Stopwatch| {
            let graph = self.0.petgraph::<Directed>();
            let deep = std::thread::Builder::new().stack_size(256 << 20);
            checks(timed(stopwatch, || {
                std::thread::scope(|scope| {
                    deep.spawn_scoped(scope, || algo::tarjan_scc(&graph)).unwrap().join().unwrap()
                })
            }))
        };
        vec![
            Peer { name: "petgraph's Kosaraju", run: Box::new(kosaraju) },
            Peer { name: "petgraph's Tarjan", run: Box::new(tarjan) },
        ]
    }
}
