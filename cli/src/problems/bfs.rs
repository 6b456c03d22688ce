//! Breadth-first search. `--output` has `label,depth` for each vertex reached.

use anyhow::Result;
use aram::{Memory, bfs};
use serde_json::json;

use super::graphs::{self, Rooted};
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
    ];

    type Input = Rooted;

    fn solve<M: Memory>(Rooted { arcs, source }: &Rooted, algorithm: &str, run: &Run<M>) -> Result<Solution> {
        let graph = graphs::place_unweighted(arcs, run.memory())?;
        let algorithm = algorithm.parse().unwrap_or_else(|_| bfs::choose(&graph));
        let depths = run.measure(|| bfs::run(algorithm, &graph, *source))?;
        run.output(|records| {
            depths.reached().try_for_each(|(vertex, depth)| records.write(&[&arcs.labels.of(vertex), &depth]))
        })?;
        let answer =
            json!({ "reached": depths.reached().count(), "bfs_depth": depths.iter().flatten().max() });
        Ok(Solution::new(algorithm.name(), answer))
    }
}
