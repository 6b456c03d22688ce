//! Breadth-first search. `--output` has `label,depth` for each vertex reached.

use anyhow::Result;
use aram::{Memory, bfs};
use serde_json::{Value, json};

use super::graphs::{self, Rooted};
use crate::{
    generate,
    problem::{About, Problem},
    request::Request,
    run::{Run, Solution},
};

pub struct BreadthFirst;

impl Problem for BreadthFirst {
    const ABOUT: About = About {
        name: "bfs",
        summary: "Breadth-first search",
        algorithms: &[
            ("textbook", "O(ωn + m)"),
            ("linked", "O(ωn + m)"),
            ("marked", "O(ωn + m)"),
            ("buffered", "O(ωn + m)"),
        ],
        generators: generate::GRAPHS,
        settings: &[],
    };

    type Input = Rooted;

    fn load(request: &Request) -> Result<Rooted> {
        Rooted::load(request)
    }

    fn describe(input: &Rooted) -> Value {
        graphs::describe(&input.arcs)
    }

    fn solve<M: Memory>(Rooted { arcs, source }: &Rooted, algorithm: &str, run: &Run<M>) -> Result<Solution> {
        let graph = graphs::place_unweighted(arcs, run.memory())?;
        let algorithm = algorithm.parse().unwrap_or_else(|_| bfs::choose(&graph));
        let depths = run.measure(|| bfs::run(algorithm, &graph, *source))?;
        run.output(|records| {
            depths.reached().try_for_each(|(vertex, depth)| records.write(&[&arcs.labels.of(vertex), &depth]))
        })?;
        let answer =
            json!({ "reached": depths.reached().count(), "bfs_depth": depths.iter().flatten().max() });
        Ok(Solution { algorithm: algorithm.name(), answer, ..Solution::default() })
    }
}
