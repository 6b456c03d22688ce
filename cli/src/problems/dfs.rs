//! Depth-first search. `--output` has `label,preorder,parent` for each vertex reached.

use super::conventional::logged;
use super::graphs::{self, Rooted};
use super::prelude::*;

pub struct DepthFirst;

impl Problem for DepthFirst {
    const NAME: &str = "dfs";
    const SUMMARY: &str = "Depth-first search";
    const ALGORITHMS: Glossary = algorithms_of!(dfs);
    const CONVENTIONAL: &[&str] = &["deferred", logged::NAME];

    type Input = Rooted;

    fn solve(Rooted { arcs, source }: &Rooted, algorithm: &str, run: &Run) -> Result<Solution> {
        let graph = graphs::place_unweighted(arcs, run.memory())?;
        let report = |name, node: &dyn Fn(usize) -> Option<(usize, Option<usize>)>| {
            let nodes = || (0..graph.vertex_count()).map(node);
            graphs::output_by_vertex(run, arcs, &["label", "preorder", "parent"], &mut nodes())?;
            Ok(Solution::new(name, json!({ "reached": nodes().flatten().count() })))
        };
        if algorithm == logged::NAME {
            let tree = run.measure(|| logged::search(&graph, *source))?;
            return report(logged::NAME, &|vertex| {
                let [number, parent] = tree[vertex].map(|field| field as usize);
                Some((number.checked_sub(1)?, (parent != vertex).then_some(parent)))
            });
        }
        let (algorithm, tree) = measure!(run, algorithm, dfs(&graph, *source))?;
        report(algorithm.name(), &|vertex| Some((tree.preorder(vertex)?, tree.parent(vertex))))
    }
}
