//! Biconnected components. `--output` has `edge,label,label,component` for each line of data but
//! loops, then `articulation,label` and `bridge,label,label` records.

use anyhow::Result;
use aram::{Memory, bcc, graph::Graph};
use serde_json::json;

use super::dfs::whole_graph::{Question, WholeGraph};
use crate::{
    generate,
    input::graph::ArcList,
    problem::About,
    run::{Run, Solution},
};

pub type Biconnectivity = WholeGraph<Components>;

pub struct Components;

impl Question for Components {
    const ABOUT: About = About {
        name: "bcc",
        summary: "Biconnected components, articulation points and bridges",
        algorithms: &[
            ("textbook", "O(ωn + m)"),
            ("deferred", "O(ωn + m), with the top of the stack in small memory"),
        ],
        generators: generate::GRAPHS,
        settings: &[],
    };

    const IGNORES_DIRECTION: bool = true;

    fn solve<M: Memory>(
        graph: &Graph<u8, M>,
        arcs: &ArcList,
        algorithm: &str,
        run: &Run<M>,
    ) -> Result<Solution> {
        let algorithm = algorithm.parse().unwrap_or_else(|_| bcc::choose(graph));
        let found = run.measure(|| bcc::run(algorithm, graph))?;
        run.output(|records| {
            let label = |vertex| arcs.labels.of(vertex);
            for [u, v] in arcs.ends.items().iter().map(|ends| ends.map(|end| end as usize)) {
                if let Some(component) = found.shared_by(u, v) {
                    records.write(&[&"edge", &label(u), &label(v), &component])?;
                }
            }
            found
                .articulation_points()
                .try_for_each(|vertex| records.write(&[&"articulation", &label(vertex)]))?;
            found.bridges().try_for_each(|(u, v)| records.write(&[&"bridge", &label(u), &label(v)]))
        })?;
        let answer = json!({
            "biconnected_components": found.count(),
            "articulation_points": found.articulation_points().count(),
            "bridges": found.bridges().count(),
        });
        Ok(Solution { algorithm: algorithm.name(), answer, ..Solution::default() })
    }
}
