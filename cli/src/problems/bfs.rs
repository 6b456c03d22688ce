//! Breadth-first search. `--output` has `label,depth` for each vertex reached.

use anyhow::Result;
use aram::bfs;
use serde_json::json;

use super::conventional::{SCANS, sweeps};
use super::graphs::{self, Rooted};
use crate::problem::{Glossary, Problem, algorithms_of};
use crate::run::{Run, Solution};

pub struct BreadthFirst;

impl Problem for BreadthFirst {
    const NAME: &str = "bfs";
    const SUMMARY: &str = "Breadth-first search";
    const ALGORITHMS: Glossary = algorithms_of!(bfs);
    const CONVENTIONAL: &[&str] = &[SCANS];

    type Input = Rooted;

    fn solve(Rooted { arcs, source }: &Rooted, algorithm: &str, run: &Run) -> Result<Solution> {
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
            let levels = if is_shallow { sweeps::levels::<u8, _> } else { sweeps::levels::<u32, _> };
            let labels = run.measure(|| levels(&graph, *source))?;
            return report(SCANS, &|vertex| (labels[vertex] as u32).checked_sub(1));
        }
        let (algorithm, depths) = run.measure_named(
            algorithm,
            |it| bfs::run(it, &graph, *source),
            || bfs::auto_with_choice(&graph, *source),
        )?;
        report(algorithm.name(), &|vertex| depths.get(vertex))
    }
}
