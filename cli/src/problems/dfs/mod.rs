//! Depth-first search. `--output` has `label,preorder,parent` for each vertex reached.

pub(super) mod whole_graph;

use anyhow::Result;
use aram::{Memory, dfs};
use serde_json::{Value, json};

use super::graphs::{self, Rooted};
use crate::{
    generate,
    problem::{About, Problem},
    request::Request,
    run::{Run, Solution},
};

pub struct DepthFirst;

impl Problem for DepthFirst {
    const ABOUT: About = About {
        name: "dfs",
        summary: "Depth-first search",
        algorithms: &[
            ("textbook", "O(ωn + m)"),
            ("deferred", "O(ωn + m), with the top of the stack in small memory"),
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
        let algorithm = algorithm.parse().unwrap_or_else(|_| dfs::choose(&graph));
        let tree = run.measure(|| dfs::run(algorithm, &graph, *source))?;
        run.output(|records| {
            (0..graph.vertex_count()).try_for_each(|vertex| {
                let Some(preorder) = tree.preorder(vertex) else { return Ok(()) };
                let parent = tree.parent(vertex).map(|parent| arcs.labels.of(parent)).unwrap_or_default();
                records.write(&[&arcs.labels.of(vertex), &preorder, &parent])
            })
        })?;
        let answer = json!({ "reached": tree.reached_count() });
        Ok(Solution { algorithm: algorithm.name(), answer, ..Solution::default() })
    }
}
