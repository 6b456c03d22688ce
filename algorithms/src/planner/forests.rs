//! The predicted Q of the spanning forests, and the choice among them.

use super::fitted::*;
use super::graph::{cheapest, sampled};
use super::{MOST_BYTES_AT_ONCE, Shape, TOO_SLOW, searches};
use crate::graphs::runs::QueuePlan;
use crate::graphs::search::Codec;
use crate::graphs::search::buffered::{has_bits, queue_words};
use crate::graphs::sets;
use crate::mst::semi_external::{capacity, room};
use crate::mst::{Algorithm, filter};
use crate::prelude::*;

/// With a larger cache than this, Borůvka's algorithm seldom wins by much, and it loses by much on long, thin graphs.
const BORUVKA_MOST_FRAMES: usize = 16;
/// Prim's search queues half of the arcs, and the filter sorts about an edge a vertex. From so many arcs a vertex on, the
/// search takes three times as long on RAM, and from so many in all that is over a hundredth of a second.
const SLOW_SEARCH_DEGREE: f64 = 12.0;
const NOTICED_ARCS: f64 = 500_000.0;
/// Without a bit for each vertex, the search looks each head up in the forest. From this [`Shape::scatter`] on, a large
/// forest misses the processor's cache, and the search is as slow on a sparse graph.
const SLOW_SEARCH_SCATTER: f64 = 0.5;

/// The algorithm of least predicted Q. It may read a few hundred arcs, to see how far apart their heads lie.
///
/// That is as a rule [`semi_external`](crate::mst::semi_external()) if log n bits for each vertex fit. Otherwise it is
/// [`prim_buffered`](crate::mst::prim_buffered) if there is room to cache pages, and else [`hybrid`](crate::mst::hybrid()).
/// On a large, dense graph, or a random one of over a million vertices, those can take three times as long as
/// [`filter_kruskal`](crate::mst::filter_kruskal), and must save a third of its Q.
pub fn choose<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Algorithm {
    let widths = Codec::new(graph.ranks(), graph.vertex_count(), true).widths;
    if let Some(algorithm) = for_its_time(graph, widths) {
        return algorithm;
    }
    cheapest(graph, &|shape| {
        let hybrid = searches::hybrid(shape, widths, false);
        // With no cache to gain by, these are strategies of the hybrid search, which finds out what they cost.
        let is_rival = |cost| {
            if shape.cache_frames() > 0 || hybrid.is_infinite() { cost } else { f64::INFINITY }
        };
        // If all weights tie, Prim's search goes in order of vertex.
        let prim = if graph.heaviest() == W::one() { *shape } else { shape.wandering().by_weight() };
        let has_buffers = shape.cache_frames() > BORUVKA_MOST_FRAMES && hybrid.is_finite();
        [
            (Algorithm::SemiExternal, semi_external(shape)),
            (Algorithm::Hybrid, hybrid),
            (
                Algorithm::PrimBuffered,
                is_rival(searches::buffered(&prim, widths, shape.m / 2.0, f64::INFINITY)),
            ),
            (Algorithm::FilterKruskal, is_rival(filter_kruskal(shape, widths))),
            (
                Algorithm::Boruvka,
                if has_buffers { f64::INFINITY } else { is_rival(boruvka(&shape.wandering())) },
            ),
        ]
    })
}

/// An algorithm that is so much faster on a large graph that Q does not decide.
fn for_its_time<W: Weight, M: Memory>(graph: &Graph<W, M>, widths: [u32; 3]) -> Option<Algorithm> {
    let shape = &Shape::of(graph);
    if shape.m < NOTICED_ARCS || shape.machine.has_pages() {
        return None;
    }
    let is_plain_ram = shape.machine.is_plain_ram(
        shape.edges.saturating_mul(2 * shape.arc_bytes).saturating_add(sets::bytes(shape.vertices)),
    );
    let slower = searches::buffered(shape, widths, shape.m / 2.0, f64::INFINITY).min(semi_external(shape));
    let saves_little = TOO_SLOW * slower > (TOO_SLOW - 1.0) * filter_kruskal(shape, widths);
    let is_slow = || {
        shape.m >= SLOW_SEARCH_DEGREE * shape.n
            || WORD_BYTES * shape.vertices > MOST_BYTES_AT_ONCE
                && !has_bits(shape.machine, shape.vertices)
                && sampled(graph, *shape).scatter >= SLOW_SEARCH_SCATTER
    };
    if (is_plain_ram || saves_little) && is_slow() {
        return Some(Algorithm::FilterKruskal);
    }
    is_plain_ram.then_some(Algorithm::SemiExternal)
}

pub fn boruvka(shape: &Shape) -> f64 {
    let (rounds, frames) = (BORUVKA_ROUND_SHARE * shape.log_n(), shape.cache_frames());
    let nodes = shape.at_frontier(
        rounds * BORUVKA_NODE_READS * shape.n,
        BORUVKA_NODE_WRITES * shape.n,
        frames.saturating_sub(2),
    );
    rounds * shape.visits(frames) + nodes + shape.written_in_order(WORD_BYTES, frames.saturating_sub(3))
}

/// Its edges have fields of these `widths`.
pub fn filter_kruskal(shape: &Shape, widths: [u32; 3]) -> f64 {
    if shape.machine.free_words() < filter::LEAST_WORDS {
        return f64::INFINITY;
    }
    let plan = QueuePlan::new(shape.machine.model, queue_words(shape.machine), widths, shape.m as usize);
    let edges = (filter::EDGES_EACH * shape.n).min(shape.m / 2.0);
    let sorting = shape.through_queue(plan, edges, edges);
    let frames = shape.frames(WORD_BYTES * plan.entry_words * plan.capacity.min(edges as usize));
    // In order of weight, the ends of edges lie anywhere.
    let nodes = Shape { scatter: 1.0, ..*shape }.at_heads(
        FILTER_NODE_READS * shape.n,
        FILTER_NODE_WRITES * shape.n,
        WORD_BYTES,
        frames,
    );
    FILTER_SCANS * shape.scan(frames)
        + sorting
        + nodes
        + shape.written_in_order(WORD_BYTES, frames.saturating_sub(3))
}

pub fn semi_external(shape: &Shape) -> f64 {
    let Some(room) = room(shape.machine, shape.vertices) else { return f64::INFINITY };
    let ((held, has_copy), frames) = (
        capacity(shape, room, shape.arc_bytes + size_of::<u32>()),
        shape.frames(sets::bytes(shape.vertices) + room),
    );
    let scans = match held as f64 {
        held if shape.m / 2.0 <= held || has_copy && shape.n <= 0.75 * held => 1.0,
        _ if has_copy => FOREST_SCANS,
        held => FOREST_SCANS + FOREST_EDGES_EACH * shape.n / held,
    };
    // With no cache, a wide weight and its head are two reads, where Prim's search skips half of the weights.
    let heads = if frames == 0 && shape.arc_bytes > WORD_BYTES { shape.m / 2.0 } else { 0.0 };
    scans * (shape.scan(frames) + heads) + shape.written_in_order(WORD_BYTES, frames.saturating_sub(2))
}
