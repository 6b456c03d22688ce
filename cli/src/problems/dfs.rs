//! Depth-first search. `--output` has `label,preorder,parent` for each vertex reached.

use anyhow::Result;
use aram::{Memory, dfs};
use serde_json::json;

use super::graphs::{self, Rooted};
use crate::{
    problem::{Glossary, Problem},
    run::{Run, Solution},
};

pub struct DepthFirst;

impl Problem for DepthFirst {
    const NAME: &str = "dfs";
    const SUMMARY: &str = "Depth-first search";
    const ALGORITHMS: Glossary =
        &[("textbook", "O(ωn + m)"), ("deferred", "O(ωn + m), with the top of the stack in small memory")];

    type Input = Rooted;

    fn solve<M: Memory>(Rooted { arcs, source }: &Rooted, algorithm: &str, run: &Run<M>) -> Result<Solution> {
        let graph = graphs::place_unweighted(arcs, run.memory())?;
        let algorithm = algorithm.parse().unwrap_or_else(|_| dfs::choose(&graph));
        let tree = run.measure(|| dfs::run(algorithm, &graph, *source))?;
        run.output(|records| {
            (0..graph.vertex_count()).try_for_each(|vertex| {
                let Some(preorder) = tree.preorder(vertex) else { return Ok(()) };
                let parent = tree.parent(vertex).map(|parent| arcs.labels.of(parent)).unwrap_or_default();
                records.write(&[&arcs.labels.of(vertex), &preorder, &parent])
            })
        })?;
        let answer = json!({ "reached": tree.reached_count() });
        Ok(Solution::new(algorithm.name(), answer))
    }
}
