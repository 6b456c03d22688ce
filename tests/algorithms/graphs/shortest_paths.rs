use aram::{
    Cached, Error, Memory, Ram,
    graph::{
        Direction::{Directed, Undirected},
        Graph,
    },
    sssp::{self, Algorithm},
};
use proptest::prelude::*;

use super::inputs::{self, Counted, Edges, adversaries, audit, measure, size, small_graphs};
use crate::support::{
    memory::{TestMemory, counting},
    model, seeded,
};

fn oracle(edges: &Edges) -> Vec<Option<u64>> {
    let graph = edges.petgraph::<petgraph::Directed>();
    let distances = petgraph::algo::dijkstra(&graph, 0.into(), None, |edge| *edge.weight());
    graph.node_indices().map(|node| distances.get(&node).copied()).collect()
}

fn assert_all_agree_with_petgraph(edges: &Edges, memory: &TestMemory) {
    let (graph, expected) = (edges.build(memory, Directed), oracle(edges));
    for &algorithm in Algorithm::ALL {
        let distances = sssp::run(algorithm, &graph, 0).unwrap();
        assert_eq!(distances.iter().collect::<Vec<_>>(), expected, "{algorithm:?}");
        let paths = sssp::run_with_paths(algorithm, &graph, 0).unwrap();
        for (vertex, &distance) in expected.iter().enumerate() {
            assert_eq!(paths.distances().get(vertex), distance, "{algorithm:?}");
            assert_eq!(paths.path_back_from(vertex).take(edges.n).last(), distance.map(|_| 0));
            if let Some(parent) = paths.parent(vertex) {
                let length = expected[parent].unwrap() + graph.weight(parent, vertex).unwrap();
                assert_eq!(Some(length), distance, "{algorithm:?}");
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn agrees_with_petgraph(edges in small_graphs(), small_words in 24..60usize, omega in 1..30u64) {
        assert_all_agree_with_petgraph(&edges, &counting(small_words, omega));
    }

    #[test]
    fn floats_agree_with_integers(edges in small_graphs()) {
        let quarters = edges.list.iter().map(|&(from, to, weight)| (from, to, weight as f32 / 4.0));
        let graph = Graph::directed(&TestMemory::new(Ram::new(model(24, 10))), edges.n, quarters).unwrap();
        for &algorithm in Algorithm::ALL {
            let distances = sssp::run(algorithm, &graph, 0).unwrap();
            let scaled = distances.iter().map(|distance| distance.map(|distance| (4.0 * distance) as u64));
            prop_assert_eq!(scaled.collect::<Vec<_>>(), oracle(&edges));
        }
    }
}

#[test]
fn agrees_with_petgraph_on_adversaries() {
    for (_, edges) in adversaries() {
        inputs::memories().for_each(|memory| assert_all_agree_with_petgraph(&edges, &memory));
    }
}

#[test]
fn small_queues_keep_their_bounds() {
    for (name, edges) in adversaries() {
        for small_words in [32, 256, 8192] {
            let graph = edges.build(&counting(small_words, 10), Undirected);
            let ((n, m), kept) = (size(&graph), small_words as u64 / 6);

            let (distances, counts) = measure(&graph, |graph| sssp::phased(graph, 0));
            let reached = distances.reached().count() as u64;
            assert_eq!(counts.writes, reached, "{name}");
            let limit = if kept > n { n + 3 * m } else { (2 * n + 3 * m) * (1 + n / kept) };
            assert!(counts.reads <= limit, "{name}: {counts:?}");

            let (_, counts) = measure(&graph, |graph| sssp::run_with_paths(Algorithm::Phased, graph, 0));
            assert_eq!(counts.writes, 2 * reached, "{name}");

            let (_, counts) = measure(&graph, |graph| sssp::spilling(graph, 0));
            let never_spills = kept > n;
            assert!(counts.writes <= if never_spills { reached } else { 2 * n + m }, "{name}: {counts:?}");
            assert!(counts.reads <= 3 * n + 4 * m + n * n / kept, "{name}: {counts:?}");
        }
    }
}

fn phased_reads_per_arc(graph: &Counted, source: usize) -> f64 {
    measure(graph, |graph| sssp::phased(graph, source)).1.reads as f64 / graph.arc_count() as f64
}

#[test]
fn phased_reads_little_on_a_large_grid() {
    let graph = inputs::grid(512).build(&counting(4096, 10), Undirected);
    let reads = phased_reads_per_arc(&graph, 0);
    assert!(reads <= 7.0, "{reads}");
}

#[test]
fn phased_reads_little_on_a_large_random_graph() {
    let graph = inputs::random(1 << 16, 1 << 20).build(&counting(4096, 10), Directed);
    let reads = phased_reads_per_arc(&graph, 0);
    assert!(reads <= 60.0, "{reads}");
}

#[test]
fn auto_beats_the_cached_textbook_on_a_large_random_graph() {
    let edges = inputs::random(1 << 16, 1 << 20);
    let (_, ours) = measure(&edges.build(&counting(4096, 10), Directed), |graph| sssp::auto(graph, 0));
    let cached = Cached::new(Ram::new(model(4096, 10)));
    let graph = edges.build(&cached, Directed);
    let (_, theirs) = cached.measure(|| sssp::textbook(&graph, 0).unwrap());
    assert!(10 * ours.cost(10) <= 7 * theirs.cost(10), "{ours:?} against {theirs:?}");
}

#[test]
fn auto_is_near_the_best_on_random_graphs() {
    for (m, small_words, omega) in
        [(16_000, 8, 10), (16_000, 32, 1), (16_000, 32, 100), (64_000, 1024, 1), (64_000, 1024, 1000)]
    {
        let graph = inputs::random(4000, m).build(&counting(small_words, omega), Directed);
        let cost = |algorithm| {
            let (result, counts) = graph.memory().measure(|| sssp::run(algorithm, &graph, 0));
            result.map_or(u64::MAX, |_| counts.cost(omega))
        };
        let best = Algorithm::ALL.iter().copied().map(cost).min().unwrap();
        assert!(cost(sssp::choose(&graph)) <= best + best / 4, "m = {m}, M = {small_words}, ω = {omega}");
    }
}

#[test]
fn auto_finds_out_whether_a_sparse_graph_has_a_narrow_frontier() {
    let memory = counting(32, 10);
    let narrow = inputs::path(10_000).build(&memory, Undirected);
    assert_eq!(sssp::choose(&narrow), Algorithm::Hybrid);
    assert_eq!(measure(&narrow, |graph| sssp::auto(graph, 0)).1.writes, 10_000);

    let edges = inputs::random(10_000, 40_000);
    let wide = edges.build(&memory, Directed);
    let cost = |algorithm| measure(&wide, |graph| sssp::run(algorithm, graph, 0)).1.cost(10);
    assert!(sssp::hybrid(&wide, 0).unwrap().iter().eq(oracle(&edges)));
    assert!(3 * cost(Algorithm::Hybrid) < cost(Algorithm::Spilling));
}

#[test]
fn auto_adapts_to_keys_that_every_arc_lowers() {
    let wide = || inputs::random(3000, 24_000);
    for edges in [inputs::complete(600), inputs::chained(wide(), inputs::complete(600)), wide()] {
        for omega in [3, 100, 1000] {
            let graph = edges.build(&counting(512, omega), Directed);
            let cost = |algorithm| measure(&graph, |graph| sssp::run(algorithm, graph, 0)).1.cost(omega);
            let best =
                [Algorithm::Phased, Algorithm::Spilling, Algorithm::Buffered].map(cost).into_iter().min();
            let auto = cost(sssp::choose(&graph));
            assert!(auto <= 2 * best.unwrap(), "{graph:?}, ω = {omega}: {auto} against {best:?}");
        }
    }
}

#[test]
fn the_fibonacci_queue_lowers_a_key_in_constant_time() {
    // Every arc lowers a key below all others.
    let steps_an_arc = |n: usize| {
        let weight = |u: usize, v: usize| if v == u + 1 { 1 } else { (2 * n * (n - u) - v) as u64 };
        let list = (0..n).flat_map(|u| (u + 1..n).map(move |v| (u, v, weight(u, v)))).collect();
        let graph = Edges { n, list }.build(&counting(16 * n, 1), Directed);
        let (distances, counts) = measure(&graph, |graph| sssp::phased_fibonacci(graph, 0));
        assert_eq!((distances.get(n - 1), counts.writes), (Some(n as u64 - 1), n as u64));
        counts.small_accesses as f64 / graph.arc_count() as f64
    };
    let (few, many) = (steps_an_arc(64), steps_an_arc(1024));
    assert!(many <= 1.1 * few, "{few}, then {many}");
}

#[test]
fn large_queues_keep_their_bounds() {
    for (name, edges) in adversaries() {
        let graph = edges.build(&counting(24, 10), Directed);
        let ((n, m), log_n) = (size(&graph), u64::from(edges.n.ilog2()));
        let (_, heap) = measure(&graph, |graph| sssp::textbook(graph, 0));
        assert!(heap.reads + heap.writes <= 10 * (m + 1) * u64::from(m.ilog2()), "{name}: {heap:?}");
        let (_, fibonacci) = measure(&graph, |graph| sssp::fibonacci(graph, 0));
        assert!(fibonacci.reads + fibonacci.writes <= 12 * (m + n * log_n), "{name}: {fibonacci:?}");
        let (_, tree) = measure(&graph, |graph| sssp::tree(graph, 0));
        assert!(tree.reads <= 12 * (m + 1) * log_n && tree.writes <= 20 * (m + 1), "{name}: {tree:?}");
    }
}

#[test]
fn bad_input_is_an_error() {
    let memory = TestMemory::new(Ram::default());
    for &algorithm in Algorithm::ALL {
        let run = |weights: [f32; 2], source| {
            let graph = Graph::directed(&memory, 3, [(0, 1, weights[0]), (1, 2, weights[1])]).unwrap();
            sssp::run(algorithm, &graph, source).unwrap_err()
        };
        assert!(matches!(run([1.0, 1.0], 3), Error::UnknownVertex { vertex: 3, vertices: 3 }));
        assert!(matches!(run([1.0, -1.0], 0), Error::InvalidWeight { from: 1, to: 2, reason: "negative" }));
        assert!(matches!(run([3e38, 3e38], 0), Error::Overflow { .. }));
        assert!(matches!(run([1.0, f32::INFINITY], 0), Error::Overflow { .. }));
    }
}

#[test]
fn only_a_shortest_path_can_overflow() {
    let (memory, huge) = (counting(24, 10), u64::MAX - 1);
    for &algorithm in Algorithm::ALL {
        let run = |list| sssp::run(algorithm, &Edges { n: 3, list }.build(&memory, Directed), 0);
        assert!(matches!(run(vec![(0, 1, huge), (1, 2, 9)]), Err(Error::Overflow { .. })));
        assert!(matches!(run(vec![(0, 1, u64::MAX)]), Err(Error::Overflow { .. })));
        assert_eq!(run(vec![(0, 1, 9), (1, 2, huge), (0, 2, huge)]).unwrap().get(2), Some(huge));
    }
}

#[test]
fn too_little_small_memory_is_an_error_that_auto_avoids() {
    let graph = inputs::star(50).build(&counting(20, 10), Directed);
    let _held = graph.memory().small::<u64>(5).unwrap();
    for result in [sssp::phased(&graph, 0), sssp::spilling(&graph, 0)] {
        assert!(matches!(result, Err(Error::SmallMemoryTooSmall { least: 21, actual: 20, .. })));
    }
    assert_eq!(sssp::auto(&graph, 0).unwrap().reached().count(), 50);
}

#[test]
fn uses_no_uncounted_memory() {
    for &algorithm in Algorithm::ALL {
        audit(Undirected, |graph| sssp::run_with_paths(algorithm, graph, 0));
    }
}
