//! The predicted Q of a depth-first walk, and the choices of `dfs`, `scc`, `bcc` and `toposort`.

use super::Shape;
use super::fitted::*;
use super::graph::cheapest;
use crate::graphs::runs::bits_for;
use crate::graphs::traversal::waiting;
use crate::graphs::traversal::walk::{Room, WALK_FRAMES};
use crate::graphs::{known, results};
use crate::prelude::*;
use crate::toposort::semi_external::{bytes, count_bits};
use crate::{bcc, dfs, scc, toposort};

/// A smaller ring spills so often that the stack still takes a frame.
const LEAST_RING_BYTES: usize = 128;

/// What a problem does beside the walk, for each vertex.
#[derive(Clone, Copy)]
struct Work {
    /// The size of a vertex's state, if that is the result, and how often it is then written.
    state_bytes: usize,
    state_writes: f64,
    is_acyclic: bool,
    /// If the state is packed in small memory: whether vertices wait on a second stack, and whether the result comes in
    /// the order of the walk.
    has_second_stack: bool,
    is_scattered: bool,
}

const TREE: Work = Work {
    state_bytes: WORD_BYTES,
    state_writes: 1.0,
    is_acyclic: false,
    has_second_stack: false,
    is_scattered: true,
};
const BICONNECTED: Work = Work { state_writes: 2.0, has_second_stack: true, ..TREE };
const STRONG: Work = Work { is_scattered: false, ..BICONNECTED };
const ORDER: Work =
    Work { state_bytes: size_of::<u32>(), is_acyclic: true, has_second_stack: false, ..STRONG };

/// The algorithm of least predicted Q. It may read a few hundred arcs, to see how far apart their heads lie.
pub fn depth_first<W: Weight, M: Memory>(graph: &Graph<W, M>) -> dfs::Algorithm {
    dfs::Algorithm::ALL[TREE.cheapest(graph, known::bit_bytes(graph.vertex_count()))]
}

/// The algorithm of least predicted Q. It may read a few hundred arcs, to see how far apart their heads lie.
pub fn strong_components<W: Weight, M: Memory>(graph: &Graph<W, M>) -> scc::Algorithm {
    scc::Algorithm::ALL[STRONG.cheapest(graph, waiting::packed_bytes(graph.vertex_count()))]
}

/// The algorithm of least predicted Q. It may read a few hundred arcs, to see how far apart their heads lie.
pub fn biconnected_components<W: Weight, M: Memory>(graph: &Graph<W, M>) -> bcc::Algorithm {
    bcc::Algorithm::ALL[BICONNECTED.cheapest(graph, bcc::packed_bytes(graph.vertex_count()))]
}

/// The algorithm of least predicted Q. [`depth_first`](toposort::depth_first()) reads each arc once and never writes for one, but a deep
/// graph makes it write a stack. It may read a few hundred arcs, to see how far apart their heads lie.
pub fn topological_order<W: Weight, M: Memory>(graph: &Graph<W, M>) -> toposort::Algorithm {
    const CELL: usize = size_of::<u32>();
    cheapest(graph, &|shape: &Shape| {
        let Shape { machine, vertices, n, m, .. } = *shape;
        // The scan that counts is free as far as it leaves the graph in the cache.
        let counting =
            |frames| shape.scan(frames) * m / (n + m) * shape.miss_rate(shape.graph_pages(), frames);
        let order = |frames: usize| shape.written_in_order(CELL, frames);
        let frames = shape.cache_frames();
        let counts = shape.at_heads(2.0 * (n + m), 2.0 * m + (n - m).max(0.0), CELL, frames);
        let kahn =
            shape.frames_beside(vertices * CELL).filter(|_| vertices * CELL <= toposort::kahn::room(machine));
        // Counts that are too narrow cost a part of a scan, so it is enough that they are likely to do.
        let in_degree = (2.0 * m / n + if shape.is_thin() { 1.0 } else { shape.log_n() }).min(m);
        let bits =
            count_bits(machine, vertices, m as usize).filter(|&bits| bits >= bits_for(in_degree as u64));
        let sweeps = bits.and_then(|bits| shape.frames_beside(bytes(vertices, bits))).map(|frames| {
            counting(frames) + shape.visits(frames).min(SWEEPS * shape.scan(frames)) + order(frames)
        });
        let search = match toposort::depth_first::bytes(machine, vertices) {
            Some(bytes) => ORDER.semi_external(shape, bytes),
            // On a path it writes as much as the textbook does, and a cache saves it less.
            None if shape.is_thin() && shape.hub <= 2.0 => f64::INFINITY,
            None => ORDER.deferred(shape),
        };
        [
            (
                toposort::Algorithm::Kahn,
                kahn.map_or(f64::INFINITY, |frames| counting(frames) + shape.visits(frames) + order(frames)),
            ),
            (toposort::Algorithm::SemiExternal, sweeps.unwrap_or(f64::INFINITY)),
            (toposort::Algorithm::DepthFirst, search),
            (toposort::Algorithm::Textbook, counting(frames) + shape.visits(frames) + counts),
        ]
    })
}

impl Work {
    /// The cheapest of `textbook`, `deferred` and `semi_external`, which packs the state in so many `bytes`. Each of the
    /// problems lists them in that order.
    fn cheapest<W: Weight, M: Memory>(self, graph: &Graph<W, M>, bytes: usize) -> usize {
        cheapest(graph, &|shape| {
            let shape = &shape.wandering();
            [(0, self.textbook(shape)), (1, self.deferred(shape)), (2, self.semi_external(shape, bytes))]
        })
    }

    /// With the state in large memory.
    fn textbook(self, shape: &Shape) -> f64 {
        let frames = shape.cache_frames();
        // Later writes come in the order of a stack, which even a tiny cache follows in part.
        let later = (self.state_writes - 1.0) * shape.n * if frames == 0 { 1.0 } else { shape.scatter / 2.0 };
        let (reads, writes) = (shape.m + self.state_writes * shape.n, shape.n + later);
        // The fewer frames the state has, the sooner even nearby vertices are lost.
        let locality = match frames.saturating_sub(WALK_FRAMES) {
            0 => 1.0,
            own => (shape.scatter * (1.0 + 1.0 / own as f64)).clamp(LEAST_WALK_SCATTER, 1.0),
        };
        let state = locality * shape.at_frontier(reads, writes, frames.saturating_sub(1));
        let in_order = shape.written_in_order(self.state_bytes, 1);
        let again = if frames > WALK_FRAMES { (self.state_writes - locality) * in_order } else { 0.0 };
        self.walk(shape, frames.saturating_sub(1).max(frames.min(2)), 0) + state + again
    }

    /// With the state in half of small memory if it fits, and a ring for the top of the stack.
    fn deferred(self, shape: &Shape) -> f64 {
        let (bytes, ring) = (shape.vertices.saturating_mul(self.state_bytes), Room::of(shape.machine).stack);
        if bytes > shape.machine.free_bytes / 2 {
            return self.textbook(shape) - self.stack(shape, WORD_BYTES, 0, 0)
                + self.stack(shape, WORD_BYTES, 0, ring);
        }
        let frames = shape.frames(bytes);
        self.walk(shape, frames, ring)
            + shape.written_in_order(if self.is_scattered { WORD_BYTES } else { size_of::<u32>() }, frames)
    }

    /// With the state packed in so many `bytes` of small memory.
    fn semi_external(self, shape: &Shape, bytes: usize) -> f64 {
        let Some(left) = shape.machine.without(bytes) else { return f64::INFINITY };
        let others = usize::from(self.has_second_stack) + usize::from(self.is_scattered || self.is_acyclic);
        let (frames, ring) = (shape.frames(bytes), Room::ring_bytes(left, others));
        let spare = frames.saturating_sub(WALK_FRAMES);
        let waiting = match Room::for_second_stack(left) {
            _ if !self.has_second_stack => 0.0,
            _ if spare > 1 => self.evicted(shape, frames) * shape.written_in_order(size_of::<u32>(), spare),
            top if frames > 0 && top > 0 => {
                shape.cost(1.0, 1.0) * shape.n * size_of::<u32>() as f64 / top as f64
            }
            _ => self.stack(shape, size_of::<u32>(), 0, ring),
        };
        if !self.is_scattered {
            // An order is written during the walk, and components after it.
            let result =
                shape.written_in_order(size_of::<u32>(), if self.is_acyclic { spare } else { frames });
            return self.walk(shape, frames, ring) + waiting + result;
        }
        let result_frames = frames.saturating_sub(usize::from(ring < LEAST_RING_BYTES));
        let direct = self.walk(shape, frames, ring) + shape.at_frontier(0.0, shape.n, result_frames);
        let plan = results::plan(left, shape.vertices, [0; 2]);
        let logged = plan.map_or(f64::INFINITY, |plan| {
            // The log is half full on average.
            let frames = shape.frames(bytes + WORD_BYTES * plan.capacity / 2);
            self.walk(shape, frames, ring) + shape.deferred_results(plan)
        });
        waiting + direct.min(logged)
    }

    /// A vertex is visited on the way down and again on the way up, and has a frame on the stack between.
    fn walk(self, shape: &Shape, frames: usize, ring: usize) -> f64 {
        // Unless the graph is random, a walk comes back to its pages far sooner than a frontier does, and a
        // shallow one sooner still.
        let locality =
            if frames < 2 { 1.0 } else { shape.scatter * if self.is_acyclic { shape.scatter } else { 1.0 } };
        shape.scan(frames)
            + 2.0 * locality * (shape.visits(frames) - shape.scan(frames))
            + self.stack(shape, WORD_BYTES, frames.saturating_sub(WALK_FRAMES - 1), ring)
    }

    /// A stack of so many `bytes` a vertex. Its top is in a `ring` of that many bytes.
    fn stack(self, shape: &Shape, bytes: usize, frames: usize, ring: usize) -> f64 {
        // A walk goes as deep as it can, which in a graph with cycles is through most vertices.
        let depth = if self.is_acyclic { shape.n.min(shape.depth() * shape.offers()) } else { shape.n };
        let kept = if shape.machine.has_pages() {
            (frames / 3).saturating_mul(shape.machine.page_bytes())
        } else {
            ring
        };
        let is_shallow = self.is_acyclic && depth * bytes as f64 <= kept as f64;
        let written = if shape.machine.has_pages() {
            self.evicted(shape, frames)
        } else {
            (1.0 - (ring / bytes) as f64 / shape.n).max(0.0)
        };
        if is_shallow {
            0.0
        } else if shape.machine.has_pages() && frames == 0 && ring >= LEAST_RING_BYTES {
            // The ring is written whole, and read back an entry at a time.
            shape.cost(shape.n, shape.n * (bytes as f64 / ring as f64))
        } else {
            written
                * (shape.written_in_order(bytes, frames)
                    + if shape.machine.has_pages() { 0.0 } else { shape.n })
        }
    }

    /// The share of a walk's stacks that leaves the cache. The graph comes first there, and a scattered result takes
    /// all the rest.
    fn evicted(self, shape: &Shape, frames: usize) -> f64 {
        let left = if self.is_scattered { 0 } else { frames.saturating_sub(shape.graph_pages() as usize) };
        shape.miss_rate(shape.pages(shape.n * WORD_BYTES as f64), left)
    }
}
