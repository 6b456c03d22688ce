//! The choice among the algorithms for connected components.

use super::Shape;
use super::fitted::*;
use super::graph::cheapest;
use crate::components::Algorithm;
use crate::graphs::{known, sets};
use crate::prelude::*;

/// The algorithm of least predicted Q. It may read a few hundred arcs, to see how far apart their heads lie.
pub fn choose<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Algorithm {
    cheapest(graph, &|shape: &Shape| {
        let labels = |frames| shape.written_in_order(size_of::<u32>(), frames);
        let small = shape.frames_beside(sets::bytes(shape.vertices));
        let bits = shape.frames_beside(known::bit_bytes(shape.vertices));
        let frames = shape.cache_frames();
        // An arc reads a cell, and a vertex is linked once. With no cache, the walk to the root costs too.
        let walks = if frames == 0 { 1.0 + UNCACHED_WALK * shape.scatter } else { 1.0 };
        let cells = |frames| shape.at_heads(walks * shape.m, shape.n, size_of::<u32>(), frames);
        // Marks spread slowly through a graph that is not random, and then pay only if the cache is next to none.
        let unmarked = ((MARKED_SCATTER - shape.scatter) / MARKED_SCATTER_RANGE)
            .max(0.0)
            .min(if frames < 3 { 0.5 } else { 1.0 });
        [
            (
                Algorithm::SemiExternal,
                small.map_or(f64::INFINITY, |frames| shape.scan(frames) + labels(frames)),
            ),
            (
                Algorithm::Marked,
                bits.map_or(f64::INFINITY, |frames| {
                    MARKING_SCANS * shape.scan(frames) + labels(frames) + unmarked * cells(frames)
                }),
            ),
            (Algorithm::Textbook, shape.scan(frames) + cells(frames) + labels(frames)),
        ]
    })
}
