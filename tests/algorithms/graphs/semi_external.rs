//! Graphs whose vertices fit in small memory, and whose arcs do not.

use aram::{
    Ram, bfs,
    graph::{
        Direction::{Directed, Undirected},
        Graph,
    },
    mst, sssp, toposort,
};

use super::{
    choice::runs,
    inputs::{self, Edges, adversaries, measure, paged, size},
};
use crate::support::{
    memory::{TestMemory, counting},
    model,
};

/// 32 bits for each of these vertices are two thirds of M.
const VERTICES: usize = 1 << 14;
const WORDS: usize = 3 * VERTICES / 4;
const RESULT_PAGES: u64 = (8 * VERTICES / 4096) as u64;

#[test]
fn with_pages_they_write_about_their_result() {
    let mut edges = inputs::random(VERTICES, 6 * VERTICES);
    for (problem, mut runs) in runs(&edges.build(&paged(WORDS, 10, 4096), Undirected), false) {
        let writes = runs.remove(0).1.unwrap().0.writes;
        let tenths = match problem {
            "dfs" | "scc" | "bcc" => 80,
            "mst" => 20,
            _ => 11,
        };
        assert!(10 * writes <= tenths * RESULT_PAGES, "{problem} wrote {writes} pages");
    }
    edges.list.retain(|&(from, to, _)| from.reverse_bits() < to.reverse_bits());
    let dag = edges.build(&paged(WORDS, 10, 4096), Directed);
    assert!(dag.memory().measure(|| toposort::auto(&dag).unwrap()).1.writes <= RESULT_PAGES);
}

#[test]
fn in_words_a_search_reads_each_arc_once() {
    for (name, edges) in adversaries() {
        let graph = edges.build(&counting(1400, 10), Undirected);
        let (n, m) = size(&graph);
        let (distances, counts) = measure(&graph, |graph| sssp::semi_external(graph, 0));
        assert!(
            counts.reads <= n + 2 * m && counts.writes == distances.reached().count() as u64,
            "{name}: {counts:?}"
        );
        assert!(measure(&graph, |graph| bfs::semi_external(graph, 0)).1.reads <= n + m, "{name}");
    }
}

#[test]
fn distances_that_outgrow_their_labels_are_found_all_the_same() {
    for (words, page) in (100..420).step_by(20).flat_map(|words| [(words, 8), (words, 64)]) {
        let memory = TestMemory::new(Ram::new(model(words, 10).with_page_bytes(page).unwrap()));
        let graph = inputs::grid(30).reweighted(|index| index as u64 % 5).build(&memory, Undirected);
        let paths = sssp::run_with_paths(sssp::Algorithm::SemiExternal, &graph, 7).unwrap();
        let expected: Vec<_> = sssp::textbook(&graph, 7).unwrap().iter().collect();
        assert!(paths.distances().iter().eq(expected.iter().copied()), "M = {words}");
        assert!((0..900).all(|vertex| paths.path_back_from(vertex).take(900).last() == Some(7)));
        assert!(sssp::semi_external(&graph, 7).unwrap().iter().eq(expected), "M = {words}");
        assert!(bfs::semi_external(&graph, 7).unwrap().iter().eq(bfs::textbook(&graph, 7).unwrap().iter()));
    }
}

#[test]
fn relaxing_early_changes_no_real_distance() {
    let memory = TestMemory::new(Ram::new(model(900, 10).with_page_bytes(512).unwrap()));
    let arcs =
        inputs::random(1000, 5000).list.into_iter().map(|(u, v, weight)| (u, v, (weight % 50) as f32 / 7.0));
    let graph = Graph::directed(&memory, 1000, arcs).unwrap();
    assert!(sssp::semi_external(&graph, 0).unwrap().iter().eq(sssp::textbook(&graph, 0).unwrap().iter()));
}

#[test]
fn light_edges_that_join_nothing_do_not_take_a_scan_each() {
    // A path of pairs, in which each link is doubled 60 times over.
    let links = (1..400).flat_map(|v| {
        (0..if v % 2 == 1 { 1 } else { 60 }).map(move |_| (v - 1, v, (v * (1 - v % 2)) as u64))
    });
    let graph = Edges { n: 400, list: links.collect() }.build(&counting(100, 3), Undirected);
    let ((n, m), (forest, counts)) = (size(&graph), measure(&graph, mst::semi_external));
    assert_eq!(forest.weight().unwrap(), (1..200).map(|pair| 2 * pair).sum::<u64>());
    assert!(counts.reads <= 12 * (n + 2 * m), "{counts:?}");
}

#[test]
fn a_topological_sort_makes_do_with_narrow_counts_and_notices_if_they_overflow() {
    let (memory, n) = (counting(1024, 10), 10_000);
    let path = inputs::path(n).build(&memory, Directed);
    let (order, counts) = measure(&path, toposort::auto);
    assert!(order.iter().eq(0..n) && counts.writes == n as u64, "{counts:?}");

    let mut edges = inputs::path(n);
    edges.list.extend((0..100).map(|from| (from, n - 1, 1)));
    assert!(toposort::semi_external(&edges.build(&memory, Directed)).unwrap().iter().eq(0..n));
}
