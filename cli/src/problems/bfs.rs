//! Breadth-first search. `--output` has `label,depth` for each vertex reached.

use aram::bfs;

use super::conventional::{SCANS, sweeps};
use super::graphs::{self, Rooted};
use super::prelude::*;
use super::route::Route;

pub struct BreadthFirst;

impl Problem for BreadthFirst {
    const NAME: &str = "bfs";
    const SUMMARY: &str = "Breadth-first search";
    const ALGORITHMS: Glossary = algorithms_of!(bfs);
    const CONVENTIONAL: &[&str] = &[SCANS];

    type Input = Route;

    fn solve(route: &Route, algorithm: &str, run: &Run) -> Result<Solution> {
        let Rooted { arcs, source } = &route.graph;
        let graph = graphs::place_unweighted(arcs, run.memory())?;
        let report = |name, depth: &dyn Fn(usize) -> Option<u32>| {
            let depths = || (0..graph.vertex_count()).map(depth);
            let mut values = depths().map(|depth| Some((depth?, None)));
            graphs::output_by_vertex(run, arcs, &["label", "depth"], &mut values)?;
            let mut answer =
                json!({ "reached": depths().flatten().count(), "bfs_depth": depths().flatten().max() });
            route.add_to(&mut answer, &graph, depth, |_| 1)?;
            Ok(Solution::new(name, answer))
        };
        if algorithm == SCANS {
            // An expert knows whether a byte holds the depths.
            let is_shallow = bfs::linked(&graph, *source)?.iter().flatten().all(|depth| depth < 250);
            let levels = if is_shallow { sweeps::levels::<u8, _> } else { sweeps::levels::<u32, _> };
            let labels = run.measure(|| levels(&graph, *source))?;
            return report(SCANS, &|vertex| (labels[vertex] as u32).checked_sub(1));
        }
        let (algorithm, depths) = measure!(run, algorithm, bfs(&graph, *source))?;
        report(algorithm.name(), &|vertex| depths.get(vertex))
    }
}
