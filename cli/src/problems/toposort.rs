//! Topological sorting. `--output` has the labels in order.

use anyhow::Result;
use aram::{
    Memory,
    toposort::{self},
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

pub struct TopologicalSort;

impl Problem for TopologicalSort {
    const ABOUT: About = About {
        name: "toposort",
        summary: "An order of the vertices in which every arc leads forwards",
        algorithms: &[("textbook", "O(ω(n + m))"), ("depth-first", "O(ωn + m)")],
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
        let algorithm = algorithm.parse().unwrap_or_else(|_| toposort::choose(&graph));
        let order = run
            .measure(|| toposort::run(algorithm, &graph))
            .map_err(|error| graphs::labelled(error, arcs))?;
        run.output(|records| order.iter().try_for_each(|vertex| records.write(&[&arcs.labels.of(vertex)])))?;
        let answer = json!({ "ordered": order.iter().count() });
        Ok(Solution { algorithm: algorithm.name(), answer, ..Solution::default() })
    }
}
