//! Every algorithm in the least memory, and `auto` against each of them, with pages.

use aram::{
    Counts, Error, bcc, bfs, components, dfs,
    graph::{Direction::Undirected, Graph},
    mst, scc, sssp, toposort,
};

use super::inputs::{self, paged};
use crate::support::memory::TestMemory;

pub type OnPages = Graph<u64, TestMemory>;

/// An algorithm's name and cost, with a summary of its answer.
pub type Run = (&'static str, Result<(Counts, u64), Error>);

/// Each problem, with the run of `auto` and then, if `all`, that of each algorithm.
pub fn runs(graph: &OnPages, all: bool) -> Vec<(&'static str, Vec<Run>)> {
    macro_rules! problem {
        ($module:ident($($source:literal)?), $summary:expr) => {{
            let listed = $module::Algorithm::ALL.iter().filter(|_| all).map(Some);
            let run = |algorithm: Option<&$module::Algorithm>| {
                let solve = || $module::run(algorithm.copied().unwrap_or_else(|| $module::choose(graph)), graph $(, $source)?);
                let (found, counts) = graph.memory().measure(solve);
                (algorithm.map_or("auto", |algorithm| algorithm.name()), found.map(|found| (counts, $summary(&found) as u64)))
            };
            (stringify!($module), [None].into_iter().chain(listed).map(run).collect())
        }};
    }
    vec![
        problem!(sssp(0), |found: &sssp::Distances<u64, _>| found.iter().flatten().sum::<u64>()),
        problem!(bfs(0), |found: &sssp::Distances<u32, _>| found.iter().flatten().sum::<u32>()),
        problem!(mst(), |found: &mst::Forest<u64, _>| found.weight().unwrap()),
        problem!(components(), |found: &components::Components<_>| found.iter().sum::<usize>()),
        problem!(dfs(0), |found: &dfs::Tree<_>| {
            (0..graph.vertex_count())
                .filter_map(|v| Some(v * (found.parent(v)? + found.preorder(v)?)))
                .sum::<usize>()
        }),
        problem!(scc(), |found: &scc::Components<_>| found.iter().sum::<usize>()),
        problem!(bcc(), |found: &bcc::Components<_>| {
            let labels = graph.arcs().filter_map(|(u, v, _)| found.shared_by(u, v));
            labels
                .chain(found.articulation_points())
                .chain(found.bridges().map(|(u, v)| u * v))
                .sum::<usize>()
        }),
    ]
}

fn least_memory(algorithm: &str) -> usize {
    match algorithm {
        "phased" | "spilling" | "hybrid" | "prim-phased" | "semi-external" => 16,
        "fibonacci" | "phased-fibonacci" | "buffered" | "prim-fibonacci" | "prim-buffered"
        | "filter-kruskal" => 24,
        _ => 1,
    }
}

#[test]
fn every_algorithm_works_from_its_least_memory_on_with_every_page() {
    for (turn, page) in (3..=30).map(|log| 1usize << log).enumerate() {
        // The bits of these vertices are on both sides of what the least memories can spare.
        let edges = inputs::random([130, 300, 500, 700][turn % 4], 700).reweighted(|index| index as u64 % 7);
        let around_pages =
            [1, 2, 4].map(|pages| pages * page / 8 + turn % 3 * 20).into_iter().filter(|&words| words < 5000);
        for words in [1, 16, 17 + turn % 7, 24, 25 + turn, 256].into_iter().chain(around_pages) {
            let memory = paged(words, [1, 10, u64::MAX][turn % 3], page);
            for (problem, runs) in runs(&edges.build(&memory, Undirected), true) {
                let expected = runs[1].1.as_ref().unwrap().1;
                for (algorithm, run) in runs {
                    match run {
                        Err(Error::SmallMemoryTooSmall { .. }) if words < least_memory(algorithm) => {}
                        run => assert_eq!(
                            run.map(|run| run.1).ok(),
                            Some(expected),
                            "{problem} {algorithm}, M = {words}, page {page}"
                        ),
                    }
                }
            }
            let dag = inputs::complete(30).build(&memory, aram::graph::Direction::Directed);
            for &algorithm in toposort::Algorithm::ALL.iter().chain([&toposort::choose(&dag)]) {
                assert!(toposort::run(algorithm, &dag).unwrap().iter().eq(0..30));
            }
        }
    }
}

#[test]
fn auto_is_near_the_cheapest_on_pages() {
    // One arc fewer than 2n, and one word fewer than 16 pages, once made `auto` a hundred times dearer.
    for edges in [inputs::random(2048, 2047), inputs::random(1024, 6000), inputs::grid(45)] {
        for words in [511, 512, 2048, 16_384] {
            for (problem, runs) in runs(&edges.build(&paged(words, 10, 256), Undirected), true) {
                let costs: Vec<_> =
                    runs.into_iter().map(|(name, run)| (run.unwrap().0.cost(10), name)).collect();
                let (auto, best) = (costs[0].0, costs.iter().min().unwrap());
                // Choosing reads up to 20 pages.
                assert!(
                    2 * auto <= 3 * best.0 + 40,
                    "{problem}, n = {}, M = {words}: {auto} against {best:?}",
                    edges.n
                );
            }
        }
    }
}

#[test]
fn auto_leaves_the_cache_to_a_frontier_that_fits_it() {
    // Labels for all vertices fit, but leave too few pages to follow the long rows. On the short rows they are best.
    for (rows, columns, words) in [(12, 2500, 24_000), (25, 2000, 45_000), (400, 100, 24_000)] {
        let graph = inputs::rectangle(rows, columns).build(&paged(words, 10, 4096), Undirected);
        let cost = |algorithm| graph.memory().measure(|| sssp::run(algorithm, &graph, 0).unwrap()).1.cost(10);
        let [buffered, labelled] = [sssp::Algorithm::Buffered, sssp::Algorithm::SemiExternal].map(cost);
        assert!(buffered.max(labelled) > 2 * buffered.min(labelled), "the choice matters");
        assert_eq!(cost(sssp::choose(&graph)), buffered.min(labelled), "{rows} x {columns}");
    }
}
