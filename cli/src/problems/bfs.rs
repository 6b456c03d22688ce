//! Breadth-first search. `--output` has `label,depth` for each vertex reached.

use anyhow::Result;
use aram::{Memory, bfs};
use serde_json::json;

use super::{
    conventional::{SCANS, sweeps},
    graphs::{self, Rooted},
};
use crate::{
    problem::{Glossary, Problem},
    run::{Run, Solution},
};

pub struct BreadthFirst;

impl Problem for BreadthFirst {
    const NAME: &str = "bfs";
    const SUMMARY: &str = "Breadth-first search";
    const ALGORITHMS: Glossary = &[
        ("textbook", "O(ωn + m)"),
        ("linked", "O(ωn + m)"),
        ("marked", "O(ωn + m)"),
        ("buffered", "O(ωn + m)"),
        ("semi-external", "O(ωn + m), with the depths in small memory"),
    ];
    const CONVENTIONAL: &[&str] = &[SCANS];

    type Input = Rooted;

    fn solve<M: Memory>(Rooted { arcs, source }: &Rooted, algorithm: &str, run: &Run<M>) -> Result<Solution> {
        let graph = graphs::place_unweighted(arcs, run.memory())?;
        let report = |name, depth: &dyn Fn(usize) -> Option<u32>| {
            let reached = || (0..graph.vertex_count()).filter_map(|vertex| Some((vertex, depth(vertex)?)));
            graphs::output_by_vertex(run, arcs, &mut reached())?;
            let deepest = reached().map(|(_, depth)| depth).max();
            Ok(Solution::new(name, json!({ "reached": reached().count(), "bfs_depth": deepest })))
        };
        if algorithm == SCANS {
            // An expert knows whether a byte holds the depths.
            let is_shallow = bfs::linked(&graph, *source)?.iter().flatten().all(|depth| depth < 250);
            let levels = if is_shallow { sweeps::levels::<u8, M> } else { sweeps::levels::<u32, M> };
            let labels = run.measure(|| levels(&graph, *source))?;
            return report(SCANS, &|vertex| (labels[vertex] as u32).checked_sub(1));
        }
        let (algorithm, depths) =
            run.choosing(algorithm, || bfs::choose(&graph), |it| bfs::run(it, &graph, *source))?;
        report(algorithm.name(), &|vertex| depths.get(vertex))
    }
}
