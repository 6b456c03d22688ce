//! The graphs that the tests run on.

use aram::{
    Counts, Error, Memory, Ram,
    graph::{Direction, Graph},
};
use petgraph::EdgeType;
use proptest::{collection::vec, prelude::*};
use rand::RngExt;

use crate::support::{audit::assert_no_uncounted_memory, memory::TestMemory, model, rng};

pub type Counted = Graph<u64, TestMemory>;

#[derive(Clone, Debug)]
pub struct Edges {
    pub n: usize,
    pub list: Vec<(usize, usize, u64)>,
}

impl Edges {
    pub fn build<M: Memory>(&self, memory: &M, direction: Direction) -> Graph<u64, M> {
        Graph::from_edges(memory, self.n, direction, self.list.iter().copied()).unwrap()
    }

    pub fn petgraph<Kind: EdgeType>(&self) -> petgraph::Graph<(), u64, Kind> {
        let mut graph = petgraph::Graph::default();
        let nodes: Vec<_> = (0..self.n).map(|_| graph.add_node(())).collect();
        graph.extend_with_edges(self.list.iter().map(|&(from, to, weight)| (nodes[from], nodes[to], weight)));
        graph
    }

    pub fn reweighted(mut self, weight: impl Fn(usize) -> u64) -> Self {
        self.list.iter_mut().enumerate().for_each(|(index, edge)| edge.2 = weight(index));
        self
    }

    pub fn reversed(mut self) -> Self {
        self.list.reverse();
        self
    }
}

/// Small graphs, often disconnected, with loops, parallel edges, and equal and zero weights.
pub fn small_graphs() -> impl Strategy<Value = Edges> {
    (1..40usize, prop_oneof![Just(1u64), Just(2), Just(4), Just(1000)], 1..6usize).prop_flat_map(
        |(n, weights, density)| {
            vec((0..n, 0..n, 0..weights), 0..=density * n).prop_map(move |list| Edges { n, list })
        },
    )
}

pub fn random(n: usize, m: usize) -> Edges {
    let mut rng = rng(1);
    let mut arc = || (rng.random_range(0..n), rng.random_range(0..n), rng.random_range(1..=1000));
    Edges { n, list: (0..m).map(|_| arc()).collect() }
}

/// Each edge once: build it undirected.
pub fn grid(side: usize) -> Edges {
    rectangle(side, side)
}

pub fn rectangle(rows: usize, columns: usize) -> Edges {
    let (mut rng, n) = (rng(2), rows * columns);
    let across = (0..n).filter(|v| (v + 1) % columns != 0).map(|v| (v, v + 1));
    let down = (0..n - columns).map(|v| (v, v + columns));
    Edges { n, list: across.chain(down).map(|(u, v)| (u, v, rng.random_range(1..=1000))).collect() }
}

pub fn path(n: usize) -> Edges {
    Edges { n, list: (1..n).map(|v| (v - 1, v, 1)).collect() }
}

pub fn star(n: usize) -> Edges {
    Edges { n, list: (1..n).map(|v| (0, v, 1)).collect() }
}

/// Every arc from a lesser vertex to a greater. From vertex 0, each one improves a distance.
pub fn complete(n: usize) -> Edges {
    let arcs = (0..n).flat_map(|u| (u + 1..n).map(move |v| (u, v, (2 * (v - u) - 1) as u64)));
    Edges { n, list: arcs.collect() }
}

/// Shapes, weights and edge orders that make careless algorithms write once for each edge.
pub fn adversaries() -> Vec<(&'static str, Edges)> {
    let pairs = Edges { n: 1000, list: (0..500).map(|v| (2 * v, 2 * v + 1, 1)).collect() };
    vec![
        ("star", star(1000)),
        ("star of zeroes", star(1000).reweighted(|_| 0).reversed()),
        ("path", path(1000)),
        ("ruler path", path(1024).reweighted(|index| (index + 1).trailing_zeros().into())),
        ("pairs", pairs),
        ("grid", grid(32)),
        ("unit grid", grid(32).reweighted(|_| 1)),
        ("sparse", random(1000, 1500)),
        ("dense", random(300, 20_000)),
        ("zeroes", random(1000, 6000).reweighted(|_| 0)),
        ("zeroes and ones", random(1000, 6000).reweighted(|index| (index % 3 / 2) as u64)),
        ("wide, then complete", chained(random(500, 4000), complete(150))),
        ("huge weights", random(400, 3000).reweighted(|index| (index as u64 * 7919 % 1000) << 44)),
        ("complete", complete(150)),
        ("complete, reversed", complete(150).reversed()),
        ("complete, descending", complete(150).reweighted(|index| 20_000 - index as u64)),
    ]
}

pub fn paged(small_words: usize, omega: u64, page_bytes: usize) -> TestMemory {
    TestMemory::paged(Ram::new(model(small_words, omega).with_page_bytes(page_bytes).unwrap()))
}

/// Models that between them reach every stage of a search, with bits for the vertices and without.
pub fn memories() -> impl Iterator<Item = TestMemory> {
    [(40, 30, 8), (200, 10, 8), (100, 1000, 8), (200, 10, 64), (400, 1, 256)].into_iter().map(
        |(words, omega, page)| TestMemory::new(Ram::new(model(words, omega).with_page_bytes(page).unwrap())),
    )
}

/// `first`, and then `second` behind a long arc from its last vertex.
pub fn chained(mut first: Edges, second: Edges) -> Edges {
    first.list.push((first.n - 1, first.n, 1 << 20));
    first.list.extend(second.list.iter().map(|&(from, to, weight)| (first.n + from, first.n + to, weight)));
    Edges { n: first.n + second.n, list: first.list }
}

/// The result and cost of `algorithm`.
pub fn measure<R>(graph: &Counted, algorithm: impl FnOnce(&Counted) -> Result<R, Error>) -> (R, Counts) {
    let (result, counts) = graph.memory().measure(|| algorithm(graph));
    (result.unwrap(), counts)
}

pub fn size(graph: &Counted) -> (u64, u64) {
    (graph.vertex_count() as u64, graph.arc_count() as u64)
}

/// Audits the heap and the stack of `algorithm`, on a long path with random forward shortcuts.
pub fn audit<R>(
    direction: Direction,
    algorithm: impl Fn(&Graph<u64, TestMemory>) -> Result<R, Error> + Sync,
) {
    let prepare = |memory: &TestMemory, n| {
        let mut edges = path(n);
        edges.list.extend(random(n, n).list.into_iter().filter(|(from, to, _)| from < to));
        edges.build(memory, direction)
    };
    assert_no_uncounted_memory(model(1024, 10), 2000, prepare, |graph| algorithm(graph));
}
