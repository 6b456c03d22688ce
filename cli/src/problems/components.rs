//! Connected components, whatever the direction of the arcs. `--output` has `label,component` for each vertex.

use super::graphs;
use super::prelude::*;

pub struct ConnectedComponents;

impl Problem for ConnectedComponents {
    const NAME: &str = "components";
    const SUMMARY: &str = "Connected components, ignoring direction";
    const ALGORITHMS: Glossary = algorithms_of!(components);
    const CONVENTIONAL: &[&str] = &["semi-external"];

    type Input = ArcList;

    fn solve(arcs: &ArcList, name: &str, run: &Run) -> Result<Solution> {
        let graph = &graphs::place_unweighted(arcs, run.memory())?;
        let (algorithm, found) = measure!(run, name, components(graph))?;
        graphs::output_components(run, arcs, found.iter())?;
        let answer = json!({ "connected_components": found.count(), "largest_component": found.largest() });
        Ok(Solution::new(algorithm.name(), answer))
    }
}
