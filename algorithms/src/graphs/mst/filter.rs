//! Kruskal's algorithm on the lightest edges alone, which as a rule join most vertices in one component.
//! Borůvka's finishes the forest: it never walks the largest component, so it reads few of the heavy edges.

use super::{Forest, Growth, Weights, boruvka};
use crate::graphs::search::buffered::queue_words;
use crate::graphs::{Codec, Offer, QueuePlan, RunQueue};
use crate::layer::mix::below;
use crate::layer::spread;
use crate::prelude::*;

pub(crate) const LEAST_WORDS: usize = 24;

/// The edges to sort for each component. Of a random graph they leave a twelfth outside the largest.
pub(crate) const EDGES_EACH: f64 = 1.3;
/// The threshold is the greatest of this many lightest samples, so it is off by about an eighth.
const MOST_KEPT: usize = 64;
/// The edges whose components are on their way from memory.
const AHEAD: usize = 8;

/// Completes a forest.
pub(super) fn forest<W: Weight, M: Memory, S: Weights<W>>(
    graph: &Graph<W, M>,
    weights: &mut S,
    mut growth: Growth<S::Value, M>,
) -> Result<Forest<S::Value, M>> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let wanted = (EDGES_EACH * vertices as f64) as usize;
    let Some((threshold, mut ties)) = threshold(graph, weights, wanted)? else {
        return boruvka::forest(graph, weights, growth);
    };
    let codec = Codec::new(weights.ranks(graph), vertices, true);
    let plan =
        QueuePlan::new(memory.model(), queue_words(Machine::of(memory)), codec.widths, graph.edge_count());
    let (mut light, mut complete) = (RunQueue::new(memory, plan)?, true);
    for (tail, positions) in graph.rows() {
        for position in positions {
            let arc = graph.arc(position);
            let Some(weight) = weights.of(tail, &arc) else { continue };
            if weight.rank() > threshold || weight.rank() == threshold && ties == 0 {
                complete = false;
            } else if let head = arc.head()
                && tail < head
            {
                ties -= usize::from(weight.rank() == threshold);
                light.push(codec.encode(Offer { vertex: tail, key: weight, parent: head }), &mut [])?;
            }
        }
    }

    memory.phase("lightest edges", || {
        while growth.live > 1 {
            let mut batch = [None; AHEAD];
            for edge in &mut batch {
                *edge = light.pop(&mut [])?.map(|fields| codec.decode::<S::Value>(fields));
                edge.iter()
                    .flat_map(|edge| [edge.vertex, edge.parent])
                    .for_each(|end| growth.components.prefetch(end));
            }
            batch.iter().flatten().for_each(|edge| growth.try_edge((edge.vertex, edge.parent), || edge.key));
            if batch[AHEAD - 1].is_none() {
                break;
            }
        }
        Ok::<(), Error>(())
    })?;
    drop(light);
    if complete || growth.live <= 1 { Ok(growth.forest) } else { boruvka::forest(graph, weights, growth) }
}

/// A rank, and how many edges of that rank make up about `wanted` with all lighter ones. There is none
/// if the lightest edges all tie, and so need no sorting.
#[aram]
fn threshold<W: Weight, M: Memory, S: Weights<W>>(
    graph: &Graph<W, M>,
    weights: &mut S,
    wanted: usize,
) -> Result<Option<(u64, usize)>> {
    let (memory, edges, arcs) = (graph.memory(), graph.edge_count(), graph.arc_count());
    if edges <= wanted + wanted / 8 {
        return Ok(Some((u64::MAX, usize::MAX)));
    }
    // Only the lightest samples matter, so those alone are kept, in order.
    let kept = memory.small_free().min(MOST_KEPT).min(wanted.div_ceil(16));
    let (mut lightest, samples) = (memory.small::<u64>(kept)?, kept as u64 * edges as u64 / wanted as u64);
    lightest.fill(u64::MAX);
    for sample in 0..samples {
        // Multiples of the golden ratio spread evenly, and follow no period that the rows may have.
        let position = below(spread(sample + 1), arcs);
        let rank = weights.at(graph, position).map_or(u64::MAX, Ranked::rank);
        let place = lightest.partition_point(|&other| other <= rank);
        for index in (place..kept).rev() {
            lightest[index] = if index == place { rank } else { lightest[index - 1] };
        }
    }
    let rank = lightest[kept - 1];
    let lighter = lightest.partition_point(|&other| other < rank);
    Ok((lighter > 0).then(|| (rank, wanted / kept * (kept - lighter))))
}
