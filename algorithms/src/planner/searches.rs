//! The predicted Q of whole searches, and the choices of `sssp` and `bfs`.

use super::Shape;
use super::fitted::*;
use super::frontier::Forecast;
use super::graph::cheapest;
use crate::graphs::runs::{QueuePlan, bits_for};
use crate::graphs::search::buffered::{LEAST_WORDS, has_bits, queue_words};
use crate::graphs::search::queues::small_queue;
use crate::graphs::search::semi_external::Layout;
use crate::graphs::{known, results};
use crate::prelude::*;
use crate::{bfs, sssp};

/// A small queue of so many vertices is too large for the processor's caches.
const UNCACHED_FRONTIER: f64 = 300_000.0;

/// The algorithm of least predicted Q. It may read a few hundred arcs, to see how far apart their heads lie.
///
/// That is as a rule [`semi_external`](sssp::semi_external) if a few bits for each vertex fit. Otherwise it is
/// [`buffered`](sssp::buffered) if there is room to cache pages, and else [`hybrid`](sssp::hybrid()). Without
/// pages it is also `hybrid` if the frontier is likely to fit, which is as cheap and faster.
pub fn shortest_paths<W: Weight, M: Memory>(graph: &Graph<W, M>) -> sssp::Algorithm {
    shortest_paths_given(graph, sssp::layout(graph, false))
}

/// The cheapest algorithm, of which the semi-external one is a candidate if it has a `layout`.
pub fn shortest_paths_given<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    layout: Option<Layout>,
) -> sssp::Algorithm {
    let widths = sssp::codec(graph, false).widths;
    cheapest(graph, &|shape| {
        let shape = &shape.by_weight();
        let (hybrid, heap) = (hybrid(shape, widths, true), binary_heap(shape));
        // With no cache to gain by, the buffered search is one of the strategies of the hybrid one.
        let buffered = match shape.cache_frames() {
            // On plain RAM only time counts, and its packed heap is the fastest for a wide frontier. A cost of 0 picks it.
            0 if shape.frontier() >= UNCACHED_FRONTIER
                && shape.machine.is_plain_ram(shape.edges.saturating_mul(shape.arc_bytes)) =>
            {
                0.0
            }
            0 => f64::INFINITY,
            _ => buffered(shape, widths, shape.n * shape.offers(), f64::INFINITY),
        };
        // Labels that fall short cost little, and one of those two then does the rest. It also suffers least from far
        // arcs that the samples miss. So only on a grid is it priced above them, and it is listed first to win a tie.
        let labelled =
            layout.filter(|_| !suits_small_queue(shape) && buffered > 0.0).map_or(f64::INFINITY, |layout| {
                let reaches =
                    layout.reach as f64 >= shape.depth() * graph.heaviest().magnitude() as f64 / 4.0;
                match semi_external(shape, layout.bytes) {
                    cost if shape.rows.is_finite() => cost,
                    cost => hybrid.min(buffered).min(if reaches { cost } else { f64::INFINITY }),
                }
            });
        [
            (sssp::Algorithm::SemiExternal, labelled),
            (sssp::Algorithm::Hybrid, hybrid),
            (sssp::Algorithm::Buffered, buffered),
            (sssp::Algorithm::Textbook, heap),
            (sssp::Algorithm::Tree, shape.search_tree()),
        ]
    })
}

/// The algorithm of least predicted Q. It may read a few hundred arcs, to see how far apart their heads lie.
pub fn breadth_first<W: Weight, M: Memory>(graph: &Graph<W, M>) -> bfs::Algorithm {
    let (layout, bits) = (bfs::layout(graph, false), bits_for(graph.vertex_count() as u64));
    cheapest(graph, &|shape| {
        let (frames, has_bits) = (shape.cache_frames(), has_bits(shape.machine, shape.vertices));
        // `marked` takes all of small memory, which is worth it only if that could not be a cache.
        // It reads a link for each vertex that its ring cannot hold.
        let heads =
            if shape.vertices.div_ceil(64) <= shape.machine.free_words() * 3 / 4 { 0.0 } else { shape.m };
        let links = (shape.frontier() / 2.0 - shape.machine.free_words() as f64).max(0.0);
        let marked = shape.cost(shape.vertices as f64 + shape.m + heads + links, shape.n);
        let run = if matches!(frames, 1 | 2) { shape.run_of_heads() } else { 1.0 };
        let linked = shape.visits(frames.saturating_sub(1).max(frames.min(2)))
            + shape.wandering().at_frontier((shape.n + shape.m) / run, shape.n / run, frames);
        let buffered = if has_bits && frames > 0 {
            buffered(shape, [bits, bits, 0], shape.n, SWEEPS)
        } else {
            f64::INFINITY
        };
        // Labels that fall short cost little, and the buffered search then does the rest.
        let labelled =
            layout.map_or(f64::INFINITY, |layout| match layout.reach as f64 >= shape.depth() / 4.0 {
                true => buffered.min(semi_external(shape, layout.bytes)),
                false => buffered,
            });
        [
            (bfs::Algorithm::Marked, if frames > 0 { f64::INFINITY } else { marked }),
            (bfs::Algorithm::SemiExternal, labelled),
            (bfs::Algorithm::Buffered, buffered),
            (bfs::Algorithm::Linked, linked),
        ]
    })
}

/// A search on a binary heap, whose levels below those in the cache cost a transfer each.
fn binary_heap(shape: &Shape) -> f64 {
    let frames = shape.cache_frames();
    if frames == 0 {
        return shape.binary_heap();
    }
    let heap_pages = shape.pages(shape.frontier() * shape.arc_bytes as f64);
    let levels = bits_for((HEAP_CACHE_SHARE * heap_pages / frames as f64) as u64).max(u32::from(frames < 4));
    let sifting = (f64::from(levels) / shape.log_n()).min(1.0) * (shape.binary_heap() - shape.base_cost());
    shape.visits(frames / 2)
        + shape.at_frontier(shape.m, shape.n * (1.0 + shape.lowerings()), frames - 1)
        + sifting
}

/// A search that takes all of small memory for its frontier, and adapts if that is not enough. Its entries have these
/// `widths`.
pub fn hybrid(shape: &Shape, widths: [u32; 3], is_monotone: bool) -> f64 {
    if shape.machine.free_words() < small_queue::LEAST_WORDS {
        return f64::INFINITY;
    }
    let has_bits = known::bits_fit(shape.machine, shape.vertices, 0);
    let if_it_fits = shape.cost(shape.n + shape.m + if has_bits { 0.0 } else { shape.m }, shape.n);
    // With no cache to lose, it is as cheap as any strategy that it could take, and so is never judged by a forecast.
    let forecast = Forecast::new(*shape, widths, has_bits, 1, is_monotone);
    let is_free = shape.cache_frames() == 0 || shape.frontier() <= forecast.kept;
    if_it_fits + if is_free { 0.0 } else { forecast.expected() }
}

/// Whether the frontier is likely to fit in a small queue, with no cache to lose by it. A search on that is then as
/// cheap as any, and the fastest.
fn suits_small_queue(shape: &Shape) -> bool {
    let kept =
        small_queue::kept(small_queue::slots(shape.machine.free_words(), shape.vertices + 2, true)) as f64;
    // A road map's frontier is narrow even if its vertices are numbered with little care.
    let is_map = shape.m <= MAP_DEGREE * shape.n && shape.scatter < MAP_SCATTER;
    let widest =
        MAP_FRONTIER * if is_map { shape.hub } else { shape.frontier() }.max(shape.vertices.isqrt() as f64);
    !shape.machine.has_pages() && widest.min(RANDOM_FRONTIER * shape.n) <= kept
}

/// A buffered search, whose entries have these `widths`, and of which so many pass through its queue. With
/// `sweeps`, it reads the graph in order that many times at most.
pub fn buffered(shape: &Shape, widths: [u32; 3], entries: f64, sweeps: f64) -> f64 {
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
    let runs = shape.through_queue(plan, entries, waiting);

    let direct = shape.at_frontier(if has_bits { 0.0 } else { shape.m }, shape.n, frames);
    let deferred = results::plan(left, shape.vertices, [widths[0], widths[2]])
        .filter(|_| has_bits)
        .map_or(f64::INFINITY, |plan| shape.deferred_results(plan));
    shape.visits(frames).min(sweeps * shape.scan(frames)) + runs + direct.min(deferred)
}

/// A semi-external search whose labels reach every vertex. No search reads or writes less in words. With pages it
/// fetches what Dijkstra's algorithm would, or less.
fn semi_external(shape: &Shape, label_bytes: usize) -> f64 {
    let frames = shape.frames(label_bytes);
    // In a long row a block of vertices is a thin strip, which the search keeps coming back to. It counts on half of
    // the cache for its blocks.
    let reads = match shape.rows.is_finite() {
        true => shape.visits(frames / 2),
        false => shape.visits(frames).min(SWEEPS * shape.scan(frames)),
    };
    reads + shape.written_in_order(WORD_BYTES, frames)
}
