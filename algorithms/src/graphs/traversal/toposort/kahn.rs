//! Kahn's algorithm: count the arcs into each vertex, and then count them off.

use super::{Order, Sequence, link};
use crate::prelude::*;

/// The spans, the arcs and the result want a page of cache each.
const SPARE_PAGES: usize = 3;

/// The bytes that the counts may take.
pub(crate) fn room(machine: Machine) -> usize {
    machine.free_bytes.saturating_sub(machine.page_bytes().saturating_mul(SPARE_PAGES))
}

/// The order, unless there is a cycle. The counts are in small memory if they fit in `room` bytes.
pub(super) fn order<W: Weight, M: Memory>(graph: &Graph<W, M>, room: usize) -> Result<Option<Order<M>>> {
    let vertices = graph.vertex_count();
    // Once a vertex has no arcs left to wait for, its count becomes its link in the queue.
    let mut counts = Scratch::<u32, M>::new(graph.memory(), "order", vertices, room)?;
    for head in (0..graph.arc_count()).map(|position| graph.head(position)) {
        counts.set(head, counts.get(head) + 1);
    }
    let (mut first, mut last) = (vertices, vertices);
    for vertex in (0..vertices).rev() {
        if counts.get(vertex) == 0 {
            counts.set(vertex, link(first));
            (first, last) = (vertex, if last == vertices { vertex } else { last });
        }
    }
    let (mut tail, mut ordered) = (first, 0);
    while tail != vertices {
        for head in graph.span(tail).map(|position| graph.head(position)) {
            let count = counts.get(head) - 1;
            if count > 0 {
                counts.set(head, count);
            } else {
                counts.set(last, link(head));
                last = head;
            }
        }
        ordered += 1;
        if tail == last {
            counts.set(last, link(vertices));
            break;
        }
        tail = counts.get(tail) as usize - 1;
    }
    if ordered < vertices {
        return Ok(None);
    }
    Ok(Some(Order(Sequence::Linked { links: counts.into_large(graph.memory(), "order", |_| true)?, first })))
}
