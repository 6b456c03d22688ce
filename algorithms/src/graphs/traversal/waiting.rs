//! The vertices that a walk has entered, and that await their component: the second stack of Tarjan's algorithms.
//!
//! As in Pearce's variant, a waiting vertex's *number* is its height on the stack, which orders them as preorder does.
//! One that has left has n less its component. Each component takes a vertex off the stack for good, so that is above
//! any height that is still in use, and lowers no low point.

use super::{Room, Stack};
use crate::graphs::{Packed, bits_for, packed};
use crate::prelude::*;

/// Neither field of a [`Node`] needs its highest bit, so a problem may keep a flag there.
pub(super) const FLAG: u32 = 1 << 31;

#[derive(Clone, Copy, Element)]
#[repr(C)]
pub(super) struct Node {
    /// Zero until the vertex is entered.
    pub number: u32,
    /// While it waits, the vertex below it.
    pub link: u32,
}

pub(super) enum Waiting<M: Memory, B = ()> {
    /// A word for each vertex, through which the stack is linked.
    Linked { nodes: Scratch<Node, M>, top: usize, len: usize },
    /// The numbers alone, in small memory, and what a problem keeps `beside` them.
    Packed { numbers: Packed<M>, stack: Stack<u32, M>, beside: B },
}

/// The small memory of the numbers.
pub(crate) fn packed_bytes(vertices: usize) -> usize {
    packed::bytes(vertices, bits_for(vertices as u64))
}

impl<M: Memory, B> Waiting<M, B> {
    /// The nodes are in small memory if that `is_wanted`, and they fit. Returns the room for the walk, too.
    pub fn linked(memory: &M, vertices: usize, is_wanted: bool) -> Result<(Self, Room)> {
        let room = Room::new(memory, is_wanted);
        let nodes = Scratch::new(memory, "components", vertices, room.vertices)?;
        Ok((Self::Linked { nodes, top: 0, len: 0 }, room))
    }

    /// The tops of the stacks take shares of the small memory that is left. With what is beside, so many `frames` of
    /// cache are in use.
    pub fn packed(
        memory: &M,
        vertices: usize,
        frames: usize,
        beside: impl FnOnce() -> Result<B>,
    ) -> Result<(Self, Room)> {
        let (numbers, beside) = (Packed::new(memory, vertices, bits_for(vertices as u64))?, beside()?);
        let stack = Stack::new(memory, vertices, Room::for_second_stack(Machine::of(memory)))?;
        Ok((Self::Packed { numbers, stack, beside }, Room::for_stack(memory, frames)))
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        match self {
            Self::Linked { len, .. } => *len,
            Self::Packed { stack, .. } => stack.len(),
        }
    }

    /// The node of a vertex. Its link is zero if only the numbers are kept.
    #[inline(always)]
    pub fn node(&self, vertex: usize) -> Node {
        match self {
            Self::Linked { nodes, .. } => nodes.get(vertex),
            Self::Packed { numbers, .. } => Node { number: numbers.get(vertex) as u32, link: 0 },
        }
    }

    /// Returns the number of the vertex.
    #[inline(always)]
    pub fn push(&mut self, vertex: usize) -> u32 {
        let number = self.len() as u32 + 1;
        match self {
            Self::Linked { nodes, top, len } => {
                nodes.set(vertex, Node { number, link: *top as u32 });
                (*top, *len) = (vertex, *len + 1);
            }
            Self::Packed { numbers, stack, .. } => {
                stack.push(vertex as u32);
                numbers.set(vertex, number.into());
            }
        }
        number
    }

    pub fn is_top(&self, vertex: usize) -> bool {
        match self {
            Self::Linked { top, .. } => *top == vertex,
            Self::Packed { numbers, stack, .. } => numbers.get(vertex) == stack.len() as u64,
        }
    }

    /// Takes the top vertex off, and gives it the node `last`. Its link keeps its flag.
    #[inline]
    pub fn pop(&mut self, last: Node) -> usize {
        match self {
            Self::Linked { nodes, top, len } => {
                let (vertex, below) = (*top, nodes.get(*top).link);
                nodes.set(vertex, Node { link: last.link | below & FLAG, ..last });
                (*top, *len) = ((below & !FLAG) as usize, *len - 1);
                vertex
            }
            Self::Packed { numbers, stack, .. } => {
                let vertex = stack.pop().expect("a vertex waits") as usize;
                numbers.set(vertex, (last.number & !FLAG).into());
                vertex
            }
        }
    }
}
