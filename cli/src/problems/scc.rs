//! Strongly connected components. `--output` has `label,component` for each vertex.

use anyhow::Result;
use aram::{
    Memory,
    scc::{self},
};
use serde_json::{Value, json};

use super::graphs;
use crate::{
    generate,
    input::graph::ArcList,
    problem::{About, Problem, Solution},
    request::Request,
    run::Run,
};

pub struct StrongComponents;

impl Problem for StrongComponents {
    const ABOUT: About = About {
        name: "scc",
        summary: "Strongly connected components",
        algorithms: &[("textbook", "O(ω(n + m))"), ("deferred", "O(ωn + m)")],
        generators: generate::GRAPHS,
        settings: &[],
    };

    type Input = ArcList;

    fn load(request: &Request) -> Result<ArcList> {
        request.graph()
    }

    fn describe(arcs: &ArcList) -> Value {
        graphs::describe(arcs)
    }

    fn solve<M: Memory>(arcs: &ArcList, algorithm: &str, run: &Run<M>) -> Result<Solution> {
        let graph = graphs::place_unweighted(arcs, run.memory())?;
        let algorithm = algorithm.parse().unwrap_or_else(|_| scc::choose(&graph));
        let found = run.measure(|| scc::run(algorithm, &graph))?;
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
