//! Minimum spanning forests. `--output` has `label,label,weight` for each edge.

use std::fmt::Display;

use anyhow::Result;
use aram::{
    Memory,
    graph::{Graph, Weight},
    mst::{self, Forest},
};
use serde_json::{Value, json};

use super::graphs::{self, Undirected};
use crate::{
    input::{graph::ArcList, numbers::NumberType},
    problem::{Glossary, Problem},
    run::{Run, Solution},
};

pub struct SpanningForest;

impl Problem for SpanningForest {
    const NAME: &str = "mst";
    const SUMMARY: &str = "A minimum spanning forest";
    const ALGORITHMS: Glossary = &[
        ("textbook", "O(ωm log n)"),
        ("prim-fibonacci", "O(ω(m + n log n))"),
        ("prim-tree", "O(m(ω + log n))"),
        ("prim-phased", "O(m + n(ω + m/M))"),
        ("kruskal", "O(m(ω + log n))"),
        ("boruvka", "O(ωn + m log n)"),
        ("hybrid", "O(ωn + m log n)"),
        ("prim-buffered", "O(ωm log_M m)"),
        ("filter-kruskal", "O(ωn log_M n + m log n)"),
    ];

    type Input = Undirected;

    fn solve<M: Memory>(Undirected(arcs): &Undirected, algorithm: &str, run: &Run<M>) -> Result<Solution> {
        let memory = run.memory();
        match arcs.weights.number_type() {
            NumberType::F64 => {
                let graph = graphs::place(arcs, memory, &f64::from_bits)?;
                solve(arcs, &graph, algorithm, run, |weight| weight, |forest| Ok(json!(forest.weight()?)))
            }
            _ if arcs.weights.bits().items().iter().all(|bits| bits <= u32::MAX.into()) => {
                solve_whole(arcs, &graphs::place(arcs, memory, &|bits| bits as u32)?, algorithm, run, 0)
            }
            // Signed weights are shifted into `u64`, which keeps their order and so the forest.
            number_type => {
                let shift = u64::from(number_type == NumberType::I64) << 63;
                solve_whole(arcs, &graphs::place(arcs, memory, &|bits| bits ^ shift)?, algorithm, run, shift)
            }
        }
    }
}

/// For integers that are stored with `shift` added. Their total may exceed `W`.
fn solve_whole<W: Weight + Into<i128>, M: Memory>(
    arcs: &ArcList,
    graph: &Graph<W, M>,
    algorithm: &str,
    run: &Run<M>,
    shift: u64,
) -> Result<Solution> {
    let unshift = |weight: W| weight.into() - i128::from(shift);
    solve(arcs, graph, algorithm, run, unshift, |forest| {
        Ok(json!(weighted_edges(graph, forest).map(|(.., weight)| unshift(weight)).sum::<i128>()))
    })
}

fn solve<W: Weight, M: Memory, Shown: Display>(
    arcs: &ArcList,
    graph: &Graph<W, M>,
    algorithm: &str,
    run: &Run<M>,
    show: impl Fn(W) -> Shown,
    total: impl Fn(&Forest<W, M>) -> Result<Value>,
) -> Result<Solution> {
    let algorithm = algorithm.parse().unwrap_or_else(|_| mst::choose(graph));
    let forest = run.measure(|| mst::run(algorithm, graph))?;
    run.output(|records| {
        weighted_edges(graph, &forest).try_for_each(|(u, v, weight)| {
            records.write(&[&arcs.labels.of(u), &arcs.labels.of(v), &show(weight)])
        })
    })?;
    let answer = json!({ "msf_weight": total(&forest)?, "msf_edges": forest.edge_count() });
    Ok(Solution::new(algorithm.name(), answer))
}

fn weighted_edges<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    forest: &Forest<W, M>,
) -> impl Iterator<Item = (usize, usize, W)> {
    forest.edges().map(|(u, v)| (u, v, graph.weight(u, v).expect("a forest's edges are in its graph")))
}
