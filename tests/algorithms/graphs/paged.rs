//! What building and searching cost in pages.

use aram::{
    Counts, bfs,
    graph::{Direction::Undirected, Graph},
    mst, sssp,
};

use super::inputs::{self, paged};
use crate::support::memory::TestMemory;

/// The counts of `auto` and of `textbook`, for each problem.
fn costs(graph: &Graph<u64, TestMemory>) -> [(&'static str, [Counts; 2]); 3] {
    let pages = |work: &dyn Fn() -> Box<dyn std::any::Any>| graph.memory().measure(work).1;
    [
        (
            "bfs",
            [bfs::choose(graph), bfs::Algorithm::Textbook]
                .map(|it| pages(&|| Box::new(bfs::run(it, graph, 0).unwrap()))),
        ),
        (
            "sssp",
            [sssp::choose(graph), sssp::Algorithm::Textbook]
                .map(|it| pages(&|| Box::new(sssp::run(it, graph, 0).unwrap()))),
        ),
        (
            "mst",
            [mst::choose(graph), mst::Algorithm::Textbook]
                .map(|it| pages(&|| Box::new(mst::run(it, graph).unwrap()))),
        ),
    ]
}

#[test]
fn searches_write_a_few_times_their_result() {
    for (edges, most) in [(inputs::random(12_000, 96_000), [4, 12, 12]), (inputs::grid(150), [4, 4, 5])] {
        let graph = edges.build(&paged(4096, 10, 1024), Undirected);
        for ((name, [ours, theirs]), most) in costs(&graph).into_iter().zip(most) {
            assert!(ours.writes as usize * 1024 <= most * 8 * edges.n, "{name}: {ours:?}");
            assert!(3 * ours.cost(10) <= theirs.cost(10), "{name}: {ours:?} against {theirs:?}");
        }
    }
}

#[test]
fn auto_is_no_dearer_than_the_textbook() {
    for edges in [inputs::path(9000), inputs::grid(60), inputs::random(9000, 14_000), inputs::complete(100)] {
        for (words, page) in [(64, 64), (256, 64), (2048, 256), (30_000, 4096)] {
            for (name, [ours, theirs]) in costs(&edges.build(&paged(words, 30, page), Undirected)) {
                let (ours, theirs) = (ours.cost(30), theirs.cost(30));
                assert!(
                    10 * ours <= 11 * theirs,
                    "{name}, n = {}, M = {words}: {ours} against {theirs}",
                    edges.n
                );
            }
        }
    }
}

#[test]
fn building_writes_at_most_six_times_the_graph() {
    for edges in
        [inputs::random(9000, 60_000), inputs::star(30_000), inputs::random(40_000, 900), inputs::grid(40)]
    {
        let expected: Vec<_> = edges.build(&paged(1, 1, 8), Undirected).arcs().collect();
        for (words, page) in [(400, 64), (1024, 256), (4096, 4096), (32_768, 4096)] {
            let memory = paged(words, 10, page);
            let (graph, counts) = memory.measure(|| edges.build(&memory, Undirected));
            assert!(graph.arcs().eq(expected.iter().copied()));
            let size = 8 * edges.n + 12 * expected.len();
            assert!(counts.writes as usize * page <= 6 * size, "{graph:?}, M = {words}: {counts:?}");
        }
    }
}
