//! Topological sorting. `--output` has the labels in order.

use anyhow::Result;
use aram::{Memory, toposort};
use serde_json::json;

use super::graphs;
use crate::{
    input::graph::ArcList,
    problem::{Glossary, Problem},
    run::{Run, Solution},
};

pub struct TopologicalSort;

impl Problem for TopologicalSort {
    const NAME: &str = "toposort";
    const SUMMARY: &str = "An order of the vertices in which every arc leads forwards";
    const ALGORITHMS: Glossary = &[
        ("textbook", "O(ω(n + m))"),
        ("depth-first", "O(ωn + m)"),
        ("kahn", "O(ωn + m) if the counts fit in small memory, else as textbook"),
        ("semi-external", "O(ωn + m), with log m bits a vertex in small memory"),
    ];
    const CONVENTIONAL: &[&str] = &["kahn"];

    type Input = ArcList;

    fn solve<M: Memory>(arcs: &ArcList, algorithm: &str, run: &Run<M>) -> Result<Solution> {
        let graph = &graphs::place_unweighted(arcs, run.memory())?;
        let ordered = run.choosing(algorithm, || toposort::choose(graph), |it| toposort::run(it, graph));
        let (algorithm, order) = ordered.map_err(|error| graphs::labelled(error, arcs))?;
        run.output(|records| order.iter().try_for_each(|vertex| records.write(&[&arcs.labels.of(vertex)])))?;
        let answer = json!({ "ordered": order.iter().count() });
        Ok(Solution::new(algorithm.name(), answer))
    }
}
