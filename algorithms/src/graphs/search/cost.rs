//! The predicted Q of whole searches, for `choose`.

use aram_core::WORD_BYTES;

use super::{
    buffered::{LEAST_WORDS, has_bits, queue_words},
    queues::small_queue,
};
use crate::graphs::{
    known,
    predict::{MAP_FRONTIER, Shape},
    results::{self, DEFERRED_WRITES},
    runs::{QueuePlan, bits_for},
};

/// A graph with no more arcs a vertex than a grid, and well under a random graph's scatter, is taken for a map.
const MAP_DEGREE: f64 = 4.0;
const MAP_SCATTER: f64 = 0.6;

/// A search on a binary heap, whose levels below those in the cache cost a transfer each.
pub(crate) fn binary_heap(shape: &Shape) -> f64 {
    let frames = shape.cache_frames();
    if frames == 0 {
        return shape.binary_heap();
    }
    let heap_pages = shape.pages(shape.frontier() * shape.arc_bytes as f64);
    let levels = bits_for((4.0 * heap_pages / frames as f64) as u64).max(u32::from(frames < 4));
    let sifting = (f64::from(levels) / shape.log_n()).min(1.0) * (shape.binary_heap() - shape.base_cost());
    shape.visits(frames / 2)
        + shape.at_frontier(shape.m, shape.n * (1.0 + shape.lowerings()), frames - 1)
        + sifting
}

/// A search that takes all of small memory for its frontier, and adapts if that is not enough. Its entries have these
/// `widths`.
pub(crate) fn hybrid(shape: &Shape, widths: [u32; 3]) -> f64 {
    let (machine, free) = (shape.machine, shape.machine.free_words());
    if free < small_queue::LEAST_WORDS {
        return f64::INFINITY;
    }
    let heads = if known::bits_fit(machine, shape.vertices, 0) { 0.0 } else { shape.m };
    let if_it_fits = shape.cost(shape.n + shape.m + heads, shape.n);
    // With no cache to lose, it is as cheap as any way that it could take, and so is never judged by a forecast.
    let kept = small_queue::kept(small_queue::slots(free, shape.vertices, widths[2] > 0)) as f64;
    if shape.cache_frames() == 0 || shape.frontier() <= kept {
        return if_it_fits;
    }
    let (plan, offers) = (
        QueuePlan::new(machine.model, queue_words(machine), widths, shape.m as usize + 1),
        shape.n * shape.offers(),
    );
    let runs = shape.in_runs(plan, offers * plan.entry_words as f64, offers * shape.frontier() / shape.n);
    if_it_fits
        + runs
            .min(shape.frontier() / kept * (shape.n + shape.m) / 2.0)
            .min(shape.search_tree() - shape.base_cost())
}

/// Whether the frontier is likely to fit in a small queue, with no cache to lose by it. A search on that is then as
/// cheap as any, and the fastest.
pub(crate) fn suits_small_queue(shape: &Shape) -> bool {
    let kept =
        small_queue::kept(small_queue::slots(shape.machine.free_words(), shape.vertices + 2, true)) as f64;
    // A road map's frontier is narrow even if its vertices are numbered with little care.
    let is_map = shape.m <= MAP_DEGREE * shape.n && shape.scatter < MAP_SCATTER;
    let widest =
        MAP_FRONTIER * if is_map { shape.hub } else { shape.frontier() }.max(shape.vertices.isqrt() as f64);
    !shape.machine.has_pages() && widest.min(0.75 * shape.n) <= kept
}

/// A buffered search, whose entries have these `widths`, and of which so many pass through its queue. With
/// `sweeps`, it reads the graph in order that many times at most.
pub(crate) fn buffered(shape: &Shape, widths: [u32; 3], entries: f64, sweeps: f64) -> f64 {
    let (machine, has_bits) = (shape.machine, has_bits(shape.machine, shape.vertices));
    if machine.free_words() < LEAST_WORDS {
        return f64::INFINITY;
    }
    let known = WORD_BYTES * known::words(machine, shape.vertices, QueuePlan::LEAST_WORDS + 1);
    let left = machine.without(known).unwrap_or(machine);
    let plan = QueuePlan::new(machine.model, queue_words(left), widths, entries as usize + 1);
    let waiting = entries * shape.frontier() / shape.n;
    let frames =
        shape.frames(known + WORD_BYTES * plan.entry_words * plan.capacity.min(waiting as usize + 16));
    let runs = if waiting < plan.capacity as f64 {
        0.0
    } else {
        shape.in_runs(plan, entries * plan.entry_words as f64, waiting)
    };

    let direct = shape.at_frontier(if has_bits { 0.0 } else { shape.m }, shape.n, frames);
    let deferred = results::plan(left, shape.vertices, [widths[0], widths[2]]).filter(|_| has_bits).map_or(
        f64::INFINITY,
        |plan| {
            shape.in_runs(plan, shape.n, shape.n) + DEFERRED_WRITES * shape.written_in_order(WORD_BYTES, 1)
        },
    );
    shape.visits(frames).min(sweeps * shape.scan(frames)) + runs + direct.min(deferred)
}

/// A semi-external search whose labels reach every vertex. No search reads or writes less in words. With pages it
/// fetches what Dijkstra's algorithm would, or less.
pub(crate) fn semi_external(shape: &Shape, label_bytes: usize) -> f64 {
    let frames = shape.frames(label_bytes);
    shape.visits(frames).min(SWEEPS * shape.scan(frames)) + shape.written_in_order(WORD_BYTES, frames)
}

/// About how often a search in order of vertex reads a random graph.
pub(crate) const SWEEPS: f64 = 6.0;
