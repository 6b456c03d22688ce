//! The reverse of the order in which a depth-first search finishes the vertices.

use super::{Order, Sequence, link};
use crate::graphs::traversal::{HIGH, Head, Room, Visitor, Walk};
use crate::graphs::{Packed, packed};
use crate::prelude::*;

/// The state of a vertex that is on the path of the search. One that is not yet seen has 0, and any other is finished.
const OPEN: u32 = u32::MAX;
const STATE_BITS: u32 = 2;

/// The small memory that the states take, if they fit in half of it.
pub(crate) fn bytes(machine: Machine, vertices: usize) -> Option<usize> {
    Some(packed::bytes(vertices, STATE_BITS)).filter(|&bytes| bytes <= machine.free_bytes / 2)
}

pub(super) fn order<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Order<M>> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let states = bytes(Machine::of(memory), vertices)
        .map(|_| Packed::new(memory, vertices, STATE_BITS))
        .transpose()?;
    let room = if states.is_some() { Room::for_stack(memory, 1) } else { Room::new(memory, true) };
    let order = memory.zeroed(vertices)?.named("order");
    let mut search = Search { order, states, first: vertices };
    Walk::new(graph, room)?.cover(&mut search)?;
    Ok(Order(match search.states {
        Some(_) => Sequence::Listed(search.order),
        None => Sequence::Linked { links: search.order, first: search.first },
    }))
}

/// With `states` in small memory, `order` lists the finished vertices from `first` on. Without, it holds the state
/// of each vertex, which for a finished one is its link, and `first` is the vertex that finished last.
struct Search<M: Memory> {
    order: Array<u32, M>,
    states: Option<Packed<M>>,
    first: usize,
}

impl<M: Memory> Visitor for Search<M> {
    const HAS_LOW_POINTS: bool = false;

    #[inline(always)]
    fn enter(&mut self, vertex: usize, _: usize) -> Result<u32> {
        match &mut self.states {
            Some(states) => states.set(vertex, states.greatest()),
            None => self.order.set(vertex, OPEN),
        }
        Ok(HIGH)
    }

    #[inline(always)]
    fn classify(&self, head: usize) -> Head {
        let (state, open) = match &self.states {
            Some(states) => (states.get(head), states.greatest()),
            None => (self.order[head].into(), OPEN.into()),
        };
        match state {
            0 => Head::New,
            _ if state == open => Head::Forbidden,
            _ => Head::Seen(HIGH),
        }
    }

    #[inline(always)]
    fn leave(&mut self, vertex: usize, _: usize, _: u32) -> Result<()> {
        if let Some(states) = &mut self.states {
            states.set(vertex, 1);
            self.first -= 1;
            self.order.set(self.first, vertex as u32);
        } else {
            self.order.set(vertex, link(self.first));
            self.first = vertex;
        }
        Ok(())
    }
}
