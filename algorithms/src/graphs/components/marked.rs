//! Most of one component, found by scans with a bit for each vertex.
//!
//! A scan marks the ends of every arc that has a marked end. A marked vertex is spared a few scattered
//! accesses later, so the scans go on while each marks enough vertices to pay for itself.

use crate::graphs::{Known, bit_bytes};
use crate::planner::graph::{Shape, sampled};
use crate::prelude::*;

/// With so many frames of cache left, those that the marks take are not missed.
const AMPLE_FRAMES: usize = 16;

/// Vertices that are all in one component, if the bits fit, there is an arc, and they are worth keeping.
pub(super) fn component<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Option<Known<M>>> {
    let (memory, vertices, shape) = (graph.memory(), graph.vertex_count(), Shape::of(graph));
    if graph.arc_count() == 0 || bit_bytes(vertices) > free_bytes(memory) {
        return Ok(None);
    }
    let mut marks = Known::within(memory, vertices, usize::MAX)?;
    // The end of an arc is the likelier to be in a component the more arcs that has.
    marks.add(graph.head(graph.arc_count() / 2));
    let (shape, frames) = (sampled(graph, shape), shape.frames(bit_bytes(vertices)));
    let (scan, saving, mut marked) =
        (shape.scan(frames), shape.at_heads(shape.m, shape.n, size_of::<u32>(), frames) / shape.n, 1);
    let mut scans = 0.0;
    loop {
        let before = marked;
        for (tail, positions) in graph.rows() {
            let mut mark = |marks: &mut Known<M>, vertex| {
                marked += usize::from(!marks.has(vertex));
                marks.add(vertex);
            };
            for head in positions.map(|position| graph.head(position)) {
                if marks.has(tail) != marks.has(head) {
                    mark(&mut marks, tail);
                    mark(&mut marks, head);
                }
            }
        }
        // While the marks multiply, the next scan will find more than this one did.
        let expected = ((marked - before) as f64 * (marked / before) as f64).min((vertices - marked) as f64);
        scans += 1.0;
        // The saving is only a guess, so each scan must promise more than the last.
        if expected * saving <= scans * scan {
            // Marks that cover too little are not worth a cache.
            let costs_cache = frames < shape.cache_frames() && frames < AMPLE_FRAMES;
            return Ok((!costs_cache || marked >= vertices - vertices / 3).then_some(marks));
        }
    }
}
