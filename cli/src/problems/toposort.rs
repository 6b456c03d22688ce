//! Topological sorting. `--output` has the labels in order.

use anyhow::Result;
use aram::{Memory, graph::Graph, toposort};
use serde_json::json;

use super::{
    dfs::whole_graph::{Question, WholeGraph},
    graphs,
};
use crate::{
    generate,
    input::graph::ArcList,
    problem::About,
    run::{Run, Solution},
};

pub type TopologicalSort = WholeGraph<Order>;

pub struct Order;

impl Question for Order {
    const ABOUT: About = About {
        name: "toposort",
        summary: "An order of the vertices in which every arc leads forwards",
        algorithms: &[
            ("textbook", "O(ω(n + m))"),
            ("depth-first", "O(ωn + m)"),
            ("kahn", "O(ωn + m) if the counts fit in small memory, else as textbook"),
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
        let algorithm = algorithm.parse().unwrap_or_else(|_| toposort::choose(graph));
        let order =
            run.measure(|| toposort::run(algorithm, graph)).map_err(|error| graphs::labelled(error, arcs))?;
        run.output(|records| order.iter().try_for_each(|vertex| records.write(&[&arcs.labels.of(vertex)])))?;
        let answer = json!({ "ordered": order.iter().count() });
        Ok(Solution { algorithm: algorithm.name(), answer, ..Solution::default() })
    }
}
