//! Biconnected components. `--output` has `edge,label,label,component` for each line of data but
//! loops, then `articulation,label` and `bridge,label,label` records.

use anyhow::Result;
use aram::{
    Memory,
    bcc::{self},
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

pub struct Biconnectivity;

impl Problem for Biconnectivity {
    const ABOUT: About = About {
        name: "bcc",
        summary: "Biconnected components, articulation points and bridges",
        algorithms: &[("textbook", "O(ω(n + m))"), ("deferred", "O(ωn + m)")],
        generators: generate::GRAPHS,
        settings: &[],
    };

    type Input = ArcList;

    fn load(request: &Request) -> Result<ArcList> {
        graphs::load_undirected(request)
    }

    fn describe(arcs: &ArcList) -> Value {
        graphs::describe(arcs)
    }

    fn solve<M: Memory>(arcs: &ArcList, algorithm: &str, run: &Run<M>) -> Result<Solution> {
        let graph = graphs::place_unweighted(arcs, run.memory())?;
        let algorithm = algorithm.parse().unwrap_or_else(|_| bcc::choose(&graph));
        let found = run.measure(|| bcc::run(algorithm, &graph))?;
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
