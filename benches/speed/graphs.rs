//! Building a graph and searching it: on grids, random and power-law graphs, and the roads of Bremen.

use std::{cmp::Reverse, collections::BinaryHeap};

use aram::{
    Memory, bfs, components,
    graph::{Direction, Graph},
    mst, scc, sssp,
};
use petgraph::{Directed, EdgeType, algo};
use rand::RngExt;

use crate::{
    draw::Draw,
    race::Race,
    suite::Suite,
    workload::{Check, Peer, Stopwatch, Workload, data_file, digest, timed},
};

pub fn draw(race: &mut Race) {
    race.problem("graph-building", 7, |draw, problem| problem.add(&Building(&Network::drawn(draw))));
    race.problem("sssp", 7, |draw, problem| problem.add(&ShortestPaths(&Network::drawn(draw))));
    race.problem("bfs", 6, |draw, problem| problem.add(&BreadthFirst(&Network::drawn(draw))));
    race.problem("mst", 7, |draw, problem| problem.add(&SpanningForest(&Network::drawn(draw))));
    race.problem("components", 6, |draw, problem| problem.add(&Connectivity(&Network::drawn(draw))));
    race.problem("scc", 6, |draw, problem| problem.add(&StrongComponents(&Network::drawn(draw))));
}

pub fn add_to(suite: &mut Suite) {
    for network in [Some(Network::grid(512, &mut Draw::fixed())), Network::bremen()].iter().flatten() {
        suite.add(&ShortestPaths(network));
        suite.add(&SpanningForest(network));
        suite.add(&StrongComponents(network));
    }
}

pub struct Network {
    pub name: String,
    pub vertices: usize,
    pub arcs: Vec<(usize, usize, u64)>,
}

impl Network {
    fn drawn(draw: &mut Draw) -> Self {
        let (vertices, degree) = (draw.size(30..=1_500_000), draw.pick(&[3, 8]));
        match draw.pick(&["grid", "random", "power-law"]) {
            "grid" => Self::grid(vertices.isqrt(), draw),
            shape => Self::random(shape, vertices, degree, draw),
        }
    }

    /// `shape` is "random" or "power-law".
    pub fn random(shape: &str, vertices: usize, degree: usize, draw: &mut Draw) -> Self {
        // With the cube, the degree of vertex v goes as v^(−2/3).
        let (rng, power) = (&mut draw.rng, if shape == "random" { 1 } else { 3 });
        let mut arc = || {
            let [from, to] = [(); 2].map(|()| (rng.random::<f64>().powi(power) * vertices as f64) as usize);
            (from, to, rng.random_range(1..=1000))
        };
        // A search from vertex 0 must not end at once.
        let arcs = (1..4).map(|to| (0, to, 1)).chain((0..degree * vertices).map(|_| arc())).collect();
        Self { name: format!("{shape}, {vertices} vertices of degree {degree}"), vertices, arcs }
    }

    /// Neighbours are joined both ways, with independent weights from 1 to 1000.
    pub fn grid(side: usize, draw: &mut Draw) -> Self {
        let vertices = side * side;
        let arcs = (0..vertices)
            .flat_map(|v| [(v, v + 1), (v, v + side)])
            .filter(|&(u, v)| v < vertices && (v % side != 0 || v - u == side))
            .flat_map(|(u, v)| [(u, v), (v, u)])
            .map(|(from, to)| (from, to, draw.rng.random_range(1..=1000)));
        Self { name: format!("grid, {vertices} vertices"), vertices, arcs: arcs.collect() }
    }

    fn bremen() -> Option<Self> {
        let mut network = Self { name: "bremen".into(), vertices: 0, arcs: Vec::new() };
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

    pub fn ours<M: Memory>(&self, memory: &M, direction: Direction) -> Graph<u64, M> {
        Graph::from_edges(memory, self.vertices, direction, self.arcs.iter().copied()).unwrap()
    }

    pub fn petgraph<Kind: EdgeType>(&self) -> petgraph::Graph<(), u64, Kind> {
        let mut graph = petgraph::Graph::with_capacity(self.vertices, self.arcs.len());
        let nodes: Vec<_> = (0..self.vertices).map(|_| graph.add_node(())).collect();
        graph.extend_with_edges(self.arcs.iter().map(|&(from, to, weight)| (nodes[from], nodes[to], weight)));
        graph
    }
}

pub fn count_and_sum(values: impl Iterator<Item = u64>) -> Vec<Check> {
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
    /// By a counting sort.
    fn new(network: &Network) -> Self {
        let mut offsets = vec![0u32; network.vertices + 2];
        network.arcs.iter().for_each(|arc| offsets[arc.0 + 2] += 1);
        (2..offsets.len()).for_each(|vertex| offsets[vertex] += offsets[vertex - 1]);
        let (mut heads, mut weights) = (vec![0; network.arcs.len()], vec![0; network.arcs.len()]);
        for &(from, to, weight) in &network.arcs {
            let position = offsets[from + 1] as usize;
            (heads[position], weights[position], offsets[from + 1]) =
                (to as u32, weight, position as u32 + 1);
        }
        offsets.pop();
        Self { offsets, heads, weights }
    }

    fn heads_of(&self, tail: usize) -> &[u32] {
        &self.heads[self.offsets[tail] as usize..self.offsets[tail + 1] as usize]
    }

    fn depths(&self) -> Vec<u32> {
        let (mut depths, mut queue, mut next) = (vec![u32::MAX; self.offsets.len() - 1], vec![0], 0);
        depths[0] = 0;
        while let Some(&tail) = queue.get(next) {
            for &head in self.heads_of(tail as usize) {
                if depths[head as usize] == u32::MAX {
                    depths[head as usize] = depths[tail as usize] + 1;
                    queue.push(head);
                }
            }
            next += 1;
        }
        depths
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

pub struct Building<'a>(pub &'a Network);

impl Workload for Building<'_> {
    fn name(&self) -> String {
        self.0.name.clone()
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let graph = timed(stopwatch, || self.0.ours(memory, Direction::Directed));
        vec![digest(graph.arcs().map(|(_, head, weight)| head as u64 + weight))]
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        vec![Peer::new("a counting sort", |stopwatch| {
            let Csr { heads, weights, .. } = timed(stopwatch, || Csr::new(self.0));
            vec![digest(heads.into_iter().zip(weights).map(|(head, weight)| u64::from(head) + weight))]
        })]
    }
}

pub struct BreadthFirst<'a>(pub &'a Network);

impl Workload for BreadthFirst<'_> {
    fn name(&self) -> String {
        self.0.name.clone()
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let arcs = self.0.arcs.iter().map(|&(from, to, _)| (from, to, 1u8));
        let graph = Graph::directed(memory, self.0.vertices, arcs).unwrap();
        count_and_sum(timed(stopwatch, || bfs::auto(&graph, 0).unwrap()).iter().flatten().map(u64::from))
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let graph = Csr::new(self.0);
        vec![Peer::new("CSR with a queue", move |stopwatch| {
            let depths = timed(stopwatch, || graph.depths());
            count_and_sum(depths.into_iter().filter(|&depth| depth != u32::MAX).map(u64::from))
        })]
    }
}

pub struct Connectivity<'a>(pub &'a Network);

impl Workload for Connectivity<'_> {
    fn name(&self) -> String {
        self.0.name.clone()
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let graph = self.0.ours(memory, Direction::Directed);
        vec![Check::Exact(timed(stopwatch, || components::auto(&graph).unwrap()).count() as u64)]
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let graph = self.0.petgraph::<Directed>();
        vec![Peer::new("petgraph", move |stopwatch| {
            vec![Check::Exact(timed(stopwatch, || algo::connected_components(&graph)) as u64)]
        })]
    }
}

pub struct ShortestPaths<'a>(pub &'a Network);

impl Workload for ShortestPaths<'_> {
    fn name(&self) -> String {
        format!("sssp/{}", self.0.name)
    }

    fn ours<M: Memory>(&self, memory: &M, stopwatch: Stopwatch) -> Vec<Check> {
        let graph = self.0.ours(memory, Direction::Directed);
        count_and_sum(timed(stopwatch, || sssp::auto(&graph, 0).unwrap()).iter().flatten())
    }

    fn peers(&self) -> Vec<Peer<'_>> {
        let graph = Csr::new(self.0);
        vec![Peer::new("CSR with BinaryHeap", move |stopwatch| {
            count_and_sum(timed(stopwatch, || graph.dijkstra(0)).into_iter().filter(|&d| d != u64::MAX))
        })]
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

pub struct SpanningForest<'a>(pub &'a Network);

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
        vec![Peer::new("Kruskal on sort_unstable", |stopwatch| {
            let edges = self.0.arcs.iter().map(|&(u, v, weight)| (weight, u as u32, v as u32)).collect();
            count_and_sum(timed(stopwatch, || kruskal(self.0.vertices, edges)).into_iter())
        })]
    }
}

pub struct StrongComponents<'a>(pub &'a Network);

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
            let deep = std::thread::Builder::new().stack_size((1 << 20) + 512 * self.0.vertices);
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
