//! Biconnected components. `--output` has `edge,label,label,component` for each line of data but
//! loops, then `articulation,label` and `bridge,label,label` records.

use anyhow::Result;
use aram::bcc;
use serde_json::json;

use super::graphs::{self, Undirected};
use crate::problem::{Glossary, Problem, algorithms_of};
use crate::run::{Run, Solution};

pub struct Biconnectivity;

impl Problem for Biconnectivity {
    const NAME: &str = "bcc";
    const SUMMARY: &str = "Biconnected components, articulation points and bridges";
    const ALGORITHMS: Glossary = algorithms_of!(bcc);
    const CONVENTIONAL: &[&str] = &["deferred"];

    type Input = Undirected;

    fn solve(Undirected(arcs): &Undirected, algorithm: &str, run: &Run) -> Result<Solution> {
        let graph = &graphs::place_unweighted(arcs, run.memory())?;
        let (algorithm, found) =
            run.measure_named(algorithm, |it| bcc::run(it, graph), || bcc::auto_with_choice(graph))?;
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
        Ok(Solution::new(algorithm.name(), answer))
    }
}
