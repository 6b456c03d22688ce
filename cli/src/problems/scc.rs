//! Strongly connected components. `--output` has `label,component` for each vertex.

use super::graphs;
use super::prelude::*;

pub struct StrongComponents;

impl Problem for StrongComponents {
    const NAME: &str = "scc";
    const SUMMARY: &str = "Strongly connected components";
    const ALGORITHMS: Glossary = algorithms_of!(scc);
    const CONVENTIONAL: &[&str] = &["deferred"];

    type Input = ArcList;

    fn solve(arcs: &ArcList, algorithm: &str, run: &Run) -> Result<Solution> {
        let graph = &graphs::place_unweighted(arcs, run.memory())?;
        let (algorithm, found) = measure!(run, algorithm, scc(graph))?;
        graphs::output_components(run, arcs, found.iter())?;
        let answer = json!({ "scc_count": found.count(), "largest_scc": found.largest() });
        Ok(Solution::new(algorithm.name(), answer))
    }
}
