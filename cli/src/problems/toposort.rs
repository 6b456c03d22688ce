//! Topological sorting. `--output` has the labels in order.

use super::graphs;
use super::prelude::*;

pub struct TopologicalSort;

impl Problem for TopologicalSort {
    const NAME: &str = "toposort";
    const SUMMARY: &str = "An order of the vertices in which every arc leads forwards";
    const ALGORITHMS: Glossary = algorithms_of!(toposort);
    const CONVENTIONAL: &[&str] = &["kahn"];

    type Input = ArcList;

    fn solve(arcs: &ArcList, algorithm: &str, run: &Run) -> Result<Solution> {
        let graph = &graphs::place_unweighted(arcs, run.memory())?;
        let ordered = measure!(run, algorithm, toposort(graph));
        let (algorithm, order) = ordered.map_err(|error| graphs::labelled(error, arcs))?;
        run.output(&["label"], |records| {
            order.iter().try_for_each(|vertex| records.write(&[&arcs.labels.of(vertex)]))
        })?;
        let answer = json!({ "ordered": order.iter().count() });
        Ok(Solution::new(algorithm.name(), answer))
    }
}
