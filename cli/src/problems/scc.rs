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
    const ALGORITHMS: Glossary = &[
        ("textbook", "O(ωn + m)"),
        ("deferred", "O(ωn + m), with the top of the stack in small memory"),
        ("semi-external", "O(ωn + m), with log n bits a vertex in small memory"),
    ];
    const CONVENTIONAL: &[&str] = &["deferred"];

    type Input = ArcList;

    fn solve<M: Memory>(arcs: &ArcList, algorithm: &str, run: &Run<M>) -> Result<Solution> {
        let graph = &graphs::place_unweighted(arcs, run.memory())?;
        let (algorithm, found) = run.choosing(algorithm, || scc::choose(graph), |it| scc::run(it, graph))?;
        graphs::output_by_vertex(run, arcs, &mut found.iter().enumerate())?;
        let answer = json!({ "scc_count": found.count(), "largest_scc": found.largest() });
        Ok(Solution::new(algorithm.name(), answer))
    }
}
