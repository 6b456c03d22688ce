//! Minimum spanning forests. `--output` has `label,label,weight` for each edge.

use std::fmt::Display;

use super::conventional::{SCANS, boruvka};
use super::graphs::{self, Undirected};
use super::prelude::*;

pub struct SpanningForest;

impl Problem for SpanningForest {
    const NAME: &str = "mst";
    const SUMMARY: &str = "A minimum spanning forest";
    const ALGORITHMS: Glossary = algorithms_of!(mst);
    const CONVENTIONAL: &[&str] = &[SCANS];

    type Input = Undirected;

    fn solve(Undirected(arcs): &Undirected, algorithm: &str, run: &Run) -> Result<Solution> {
        let memory = run.memory();
        match arcs.weights.number_type() {
            NumberType::F64 => solve(
                arcs,
                &graphs::place(arcs, memory, &f64::from_bits)?,
                algorithm,
                run,
                |it| it,
                real_total,
            ),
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

fn real_total(weights: &mut dyn Iterator<Item = f64>) -> Result<Value> {
    // Apart, the two sums overflow or not whatever the order of the edges.
    let add = |[below, above]: [f64; 2], weight: f64| [below + weight.min(0.0), above + weight.max(0.0)];
    let total: f64 = weights.fold([0.0; 2], add).iter().sum();
    ensure!(total.is_finite(), Error::Overflow { what: "the weight of the forest" });
    Ok(json!(total))
}

/// For integers that are stored with `shift` added. Their total may exceed `W`.
fn solve_whole<W: Weight + Into<i128>>(
    arcs: &ArcList,
    graph: &Graph<W, Dynamic>,
    algorithm: &str,
    run: &Run,
    shift: u64,
) -> Result<Solution> {
    let unshift = |weight: W| weight.into() - i128::from(shift);
    solve(arcs, graph, algorithm, run, unshift, |weights| Ok(json!(weights.map(unshift).sum::<i128>())))
}

fn solve<W: Weight, Shown: Display>(
    arcs: &ArcList,
    graph: &Graph<W, Dynamic>,
    algorithm: &str,
    run: &Run,
    show: impl Fn(W) -> Shown,
    total: impl Fn(&mut dyn Iterator<Item = W>) -> Result<Value>,
) -> Result<Solution> {
    let weight = |(u, v)| graph.weight(u, v).expect("a forest's edges are in its graph");
    let report = |name,
                  count: usize,
                  edges: &mut dyn Iterator<Item = (usize, usize)>,
                  again: &mut dyn Iterator<Item = _>| {
        run.output(&["from", "to", "weight"], |records| {
            edges.map(|edge| (edge, weight(edge))).try_for_each(|((u, v), weight)| {
                records.write(&[&arcs.labels.of(u), &arcs.labels.of(v), &show(weight)])
            })
        })?;
        Ok(Solution::new(name, json!({ "msf_weight": total(&mut again.map(weight))?, "msf_edges": count })))
    };
    if algorithm == SCANS {
        let forest = run.measure(|| boruvka::forest(graph))?;
        let edges = || forest.iter().map(|[u, v]| (u as usize, v as usize));
        return report(SCANS, forest.len(), &mut edges(), &mut edges());
    }
    let (algorithm, forest) = measure!(run, algorithm, mst(graph))?;
    report(algorithm.name(), forest.edge_count(), &mut forest.edges(), &mut forest.edges())
}
