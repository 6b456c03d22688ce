//! Strongly connected components. `--output` has `label,component` for each vertex.

use anyhow::Result;
use aram::{Memory, scc};
use serde_json::json;

use super::graphs;
use crate::{
    input::graph::ArcList,
    problem::{Glossary, Problem},
    run::{Run, Solution},
};

pub struct StrongComponents;

impl Problem for StrongComponents {
    const NAME: &str = "scc";
    const SUMMARY: &str = "Strongly connected components";
    const ALGORITHMS: Glossary =
        &[("textbook", "O(ωn + m)"), ("deferred", "O(ωn + m), with the top of the stack in small memory")];

    type Input = ArcList;

    fn solve<M: Memory>(arcs: &ArcList, algorithm: &str, run: &Run<M>) -> Result<Solution> {
        let graph = &graphs::place_unweighted(arcs, run.memory())?;
        let algorithm = algorithm.parse().unwrap_or_else(|_| scc::choose(graph));
        let found = run.measure(|| scc::run(algorithm, graph))?;
        run.output(|records| {
            found
                .iter()
                .enumerate()
                .try_for_each(|(vertex, component)| records.write(&[&arcs.labels.of(vertex), &component]))
        })?;
        let answer = json!({ "scc_count": found.count(), "largest_scc": found.largest() });
        Ok(Solution::new(algorithm.name(), answer))
    }
}
