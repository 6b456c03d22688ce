//! Connected components, whatever the direction of the arcs. `--output` has `label,component` for each vertex.

use anyhow::Result;
use aram::{Memory, components};
use serde_json::json;

use super::graphs;
use crate::{
    input::graph::ArcList,
    problem::{Glossary, Problem},
    run::{Run, Solution},
};

pub struct ConnectedComponents;

impl Problem for ConnectedComponents {
    const NAME: &str = "components";
    const SUMMARY: &str = "Connected components, ignoring direction";
    const ALGORITHMS: Glossary = &[
        ("textbook", "O(ω(n + m log n))"),
        ("marked", "as textbook, for what lies outside one component"),
        ("semi-external", "O(ωn + m) if log n bits a vertex fit, else as marked"),
    ];
    const CONVENTIONAL: &[&str] = &["semi-external"];

    type Input = ArcList;

    fn solve<M: Memory>(arcs: &ArcList, name: &str, run: &Run<M>) -> Result<Solution> {
        let graph = &graphs::place_unweighted(arcs, run.memory())?;
        let (algorithm, found) =
            run.choosing(name, || components::choose(graph), |it| components::run(it, graph))?;
        graphs::output_by_vertex(run, arcs, &mut found.iter().enumerate())?;
        let answer = json!({ "connected_components": found.count(), "largest_component": found.largest() });
        Ok(Solution::new(algorithm.name(), answer))
    }
}
