//! Strongly connected components. `--output` has `label,component` for each vertex.

use anyhow::Result;
use aram::{Memory, graph::Graph, scc};
use serde_json::json;

use super::dfs::whole_graph::{Question, WholeGraph};
use crate::{
    generate,
    input::graph::ArcList,
    problem::About,
    run::{Run, Solution},
};

pub type StrongComponents = WholeGraph<Components>;

pub struct Components;

impl Question for Components {
    const ABOUT: About = About {
        name: "scc",
        summary: "Strongly connected components",
        algorithms: &[
            ("textbook", "O(ωn + m)"),
            ("deferred", "O(ωn + m), with the top of the stack in small memory"),
        ],
        generators: generate::GRAPHS,
        settings: &[],
    };

    fn solve<M: Memory>(
        graph: &Graph<u8, M>,
        arcs: &ArcList,
        algorithm: &str,
        run: &Run<M>,
    ) -> Result<Solution> {
        let algorithm = algorithm.parse().unwrap_or_else(|_| scc::choose(graph));
        let found = run.measure(|| scc::run(algorithm, graph))?;
        run.output(|records| {
            found
                .iter()
                .enumerate()
                .try_for_each(|(vertex, component)| records.write(&[&arcs.labels.of(vertex), &component]))
        })?;
        let answer = json!({ "scc_count": found.count(), "largest_scc": found.largest() });
        Ok(Solution { algorithm: algorithm.name(), answer, ..Solution::default() })
    }
}
