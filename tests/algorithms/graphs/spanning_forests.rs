use aram::{
    Error,
    graph::Direction::{Directed, Undirected},
    mst::{self, Algorithm},
};
use petgraph::{algo::min_spanning_tree, data::Element, unionfind::UnionFind};
use proptest::prelude::*;

use super::inputs::{self, Counted, Edges, adversaries, audit, measure, size, small_graphs};
use crate::support::{
    memory::{TestMemory, counting},
    seeded,
};

/// The number of edges and the weight of petgraph's forest.
fn oracle(edges: &Edges) -> (usize, u64) {
    let graph = edges.petgraph::<petgraph::Undirected>();
    min_spanning_tree(&graph).fold((0, 0), |(count, total), element| match element {
        Element::Edge { weight, .. } => (count + 1, total + weight),
        Element::Node { .. } => (count, total),
    })
}

/// The same for a list of edges, which must be in the graph and form no cycle.
fn tally(graph: &Counted, edges: impl Iterator<Item = (usize, usize)>) -> (usize, u64) {
    let mut sets = UnionFind::new(graph.vertex_count());
    edges.fold((0, 0), |(count, total), (u, v)| {
        assert!(sets.union(u, v));
        (count + 1, total + graph.weight(u, v).unwrap())
    })
}

fn assert_all_agree_with_petgraph(edges: &Edges, memory: &TestMemory) {
    let (graph, expected) = (edges.build(memory, Undirected), oracle(edges));
    for &algorithm in Algorithm::ALL {
        let forest = mst::run(algorithm, &graph).unwrap();
        assert_eq!((forest.edge_count(), forest.weight().unwrap()), expected, "{algorithm:?}");
        assert_eq!(tally(&graph, forest.edges()), expected, "{algorithm:?}");
    }
}

/// One closure type for every test, so that each algorithm is compiled once.
type Weigh<'a> = &'a dyn Fn(usize, usize, u64) -> Option<f64>;

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn agrees_with_petgraph(edges in small_graphs(), small_words in 24..60usize, omega in 1..30u64) {
        assert_all_agree_with_petgraph(&edges, &counting(small_words, omega));
    }

    #[test]
    fn new_weights_on_a_subgraph_agree_with_a_new_graph(edges in small_graphs()) {
        let weigh = |u: usize, v: usize, weight: u64| (u % 5 != v % 3).then_some((weight + 2 * u as u64 + v as u64) % 7);
        let kept = edges.list.iter().filter_map(|&(u, v, weight)| Some((u, v, weigh(u.min(v), u.max(v), weight)?)));
        let (count, total) = oracle(&Edges { n: edges.n, list: kept.collect() });
        let negative_too: Weigh = &|u, v, weight| weigh(u, v, weight).map(|weight| weight as f64 - 3.0);

        let graph = edges.build(&counting(24, 10), Undirected);
        for &algorithm in Algorithm::ALL {
            let forest = mst::run_with(algorithm, &graph, negative_too).unwrap();
            prop_assert_eq!(forest.edge_count(), count);
            prop_assert_eq!(forest.weight().unwrap(), total as f64 - 3.0 * count as f64);
        }
    }
}

#[test]
fn agrees_with_petgraph_on_adversaries_and_on_nothing() {
    for (_, edges) in adversaries() {
        inputs::memories().for_each(|memory| assert_all_agree_with_petgraph(&edges, &memory));
    }
    assert_all_agree_with_petgraph(&inputs::path(0), &counting(200, 10));
}

#[test]
fn counts_keep_their_bounds() {
    let ruler = inputs::path(1 << 16).reweighted(|index| (index + 1).trailing_zeros().into());
    for (name, edges) in adversaries().into_iter().chain([("long ruler path", ruler)]) {
        let graph = edges.build(&counting(256, 10), Undirected);
        let (n, m) = size(&graph);
        let (_, counts) = measure(&graph, mst::boruvka);
        assert!(counts.writes <= 5 * n && counts.small_peak == 0, "{name}: {counts:?}");
        assert!(counts.reads <= 4 * (n + m) * u64::from(n.ilog2()), "{name}: {counts:?}");

        let (_, counts) = measure(&graph, mst::prim_phased);
        assert_eq!(counts.writes, n, "{name}");
        assert!(counts.reads <= (2 * n + 3 * m) * (1 + n / (256 / 6)), "{name}: {counts:?}");

        let (_, kruskal) = measure(&graph, mst::kruskal);
        assert!(kruskal.writes <= 3 * n + 4 * m, "{name}: {kruskal:?}");

        let (_, counts) = measure(&graph, mst::hybrid);
        assert!(counts.writes <= n + kruskal.writes.max(5 * n), "{name}: {counts:?}");
        assert!(counts.reads <= 5 * (n + m) * u64::from(n.ilog2()), "{name}: {counts:?}");

        let reversed: Weigh = &|_, _, weight| Some(-(weight as f64));
        let (_, counts) = measure(&graph, |graph| mst::run_with(Algorithm::Boruvka, graph, reversed));
        assert!(counts.writes <= 5 * n, "{name}: {counts:?}");
    }
}

#[test]
fn auto_is_near_the_best_whether_the_frontier_is_narrow_or_wide() {
    for edges in [inputs::path(8000), inputs::random(8000, 16_000), inputs::random(2000, 32_000)] {
        for (small_words, omega) in [(256, 1), (256, 10), (4096, 100)] {
            let graph = edges.build(&counting(small_words, omega), Undirected);
            let cost = |algorithm| measure(&graph, |graph| mst::run(algorithm, graph)).1.cost(omega);
            let (chosen, best) =
                (mst::choose(&graph), Algorithm::ALL.iter().copied().map(cost).min().unwrap());
            assert!(cost(chosen) <= 2 * best, "{chosen:?} on {graph:?}, M = {small_words}, ω = {omega}");
        }
    }
}

#[test]
fn a_slow_search_must_save_a_third_of_the_cost() {
    let choice = |edges: Edges| mst::choose(&edges.build(&counting(1 << 16, 10), Undirected));
    // The default M has a bit for each of 2²⁰ vertices.
    let many = (1 << 20) + 1000;
    assert_eq!(choice(inputs::random(many, 3 * many)), Algorithm::FilterKruskal);
    assert_eq!(choice(inputs::random(50_000, 1_000_000)), Algorithm::FilterKruskal);
    // Here the search saves more, and there it is fast.
    assert_eq!(choice(inputs::random(many, many)), Algorithm::Hybrid);
    assert_eq!(choice(inputs::grid(1100)), Algorithm::Hybrid);
}

#[test]
fn the_greatest_weight_is_an_edge_like_any_other() {
    let graph = inputs::path(3).reweighted(|_| u64::MAX).build(&counting(24, 10), Undirected);
    for &algorithm in Algorithm::ALL {
        let forest = mst::run(algorithm, &graph).unwrap();
        assert_eq!(forest.edge_count(), 2);
        assert!(matches!(forest.weight(), Err(Error::Overflow { .. })));
    }
}

#[test]
fn bad_input_is_an_error() {
    let (memory, edges) = (counting(24, 10), inputs::complete(6));
    let nan: Weigh = &|u, v, _| Some(if (u, v) == (2, 4) { f64::NAN } else { 1.0 });
    for &algorithm in Algorithm::ALL {
        let directed = mst::run(algorithm, &edges.build(&memory, Directed));
        assert!(directed.unwrap_err().to_string().contains("undirected"));
        let result = mst::run_with(algorithm, &edges.build(&memory, Undirected), nan);
        assert!(
            matches!(result, Err(Error::InvalidWeight { from: 2, to: 4, reason: "NaN" })),
            "{algorithm:?}"
        );
    }
    let graph = edges.build(&counting(1, 10), Undirected);
    assert!(matches!(mst::prim_phased(&graph), Err(Error::SmallMemoryTooSmall { least: 16, .. })));
    assert!(matches!(mst::prim_fibonacci(&graph), Err(Error::SmallMemoryTooSmall { least: 24, .. })));
    assert_eq!(mst::auto(&graph).unwrap().edge_count(), 5);
}

#[test]
fn uses_no_uncounted_memory() {
    for &algorithm in Algorithm::ALL {
        audit(Undirected, |graph| mst::run(algorithm, graph));
    }
}
