//! The depth-first walk under every problem here but BFS.
//!
//! The current vertex, its place among its arcs and its low point stay in registers, and are saved
//! only on descent: one word for each arc of the tree. The vertex itself is not saved, since it is
//! the head of the arc that its parent last took. A walk reads at most 5n + m words, and a visitor
//! adds its own.

use aram_core::{Array, Error, Memory};
use aram_macros::{Element, aram};

use crate::graph::{Graph, Weight};

/// How many of a cycle's vertices an error lists.
const CYCLE_SHOWN: usize = 16;

/// Where an arc leads.
pub(super) enum Head {
    New,
    /// To a vertex seen before, which lowers the tail's low point to this.
    Seen(u32),
    /// To a vertex on the current path, in a graph that must be acyclic.
    Forbidden,
}

/// A low point that lowers no other.
pub(super) const HIGH: u32 = u32::MAX;

pub(super) trait Visitor {
    /// Marks a new vertex, and returns its first low point. A root is its own parent.
    fn enter(&mut self, vertex: usize, parent: usize) -> u32;

    fn classify(&self, tail: usize, head: usize) -> Head;

    /// All arcs of `vertex` are done. Its low point then passes to its parent.
    fn leave(&mut self, vertex: usize, parent: usize, low: u32);
}

#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Frame {
    /// The position after the arc last taken.
    cursor: u32,
    low: u32,
}

/// When the current vertex's frame is written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Saving {
    /// After every arc, as by a loop that works on the top of its stack in place.
    EachStep,
    OnDescent,
}

pub(super) struct Walk<'a, W: Weight, M: Memory> {
    graph: &'a Graph<W, M>,
    frames: Array<Frame, M>,
    saving: Saving,
}

#[aram]
impl<'a, W: Weight, M: Memory> Walk<'a, W, M> {
    pub(super) fn new(graph: &'a Graph<W, M>, saving: Saving) -> Result<Self, Error> {
        Ok(Self { graph, frames: graph.memory().zeroed(graph.vertex_count())?.named("stack"), saving })
    }

    /// Walks from each vertex that is still new, in order.
    pub(super) fn cover(mut self, visitor: &mut impl Visitor) -> Result<(), Error> {
        for root in 0..self.graph.vertex_count() {
            if let Head::New = visitor.classify(root, root) {
                self.explore(root, visitor)?;
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn explore(&mut self, root: usize, visitor: &mut impl Visitor) -> Result<(), Error> {
        let graph = self.graph;
        let (mut vertex, mut depth) = (root, 0);
        let (mut arcs, mut low) = (graph.span(root), visitor.enter(root, root));
        loop {
            while let Some(position) = arcs.next() {
                let head = graph.head(position);
                match visitor.classify(vertex, head) {
                    Head::New => {
                        self.frames[depth] = Frame { cursor: arcs.start as u32, low };
                        (arcs, low) = (graph.span(head), visitor.enter(head, vertex));
                        (vertex, depth) = (head, depth + 1);
                    }
                    Head::Seen(other) => {
                        low = low.min(other);
                        if self.saving == Saving::EachStep {
                            self.frames[depth] = Frame { cursor: arcs.start as u32, low };
                        }
                    }
                    Head::Forbidden => return Err(self.cycle(root, depth, head)),
                }
            }
            if depth == 0 {
                visitor.leave(root, root, low);
                return Ok(());
            }
            depth -= 1;
            let (parent, frame) = (self.vertex_at(root, depth), self.frames[depth]);
            visitor.leave(vertex, parent, low);
            (vertex, arcs, low) = (parent, frame.cursor as usize..graph.span(parent).end, low.min(frame.low));
        }
    }

    /// The vertex at `depth` on the current path.
    #[inline(always)]
    fn vertex_at(&self, root: usize, depth: usize) -> usize {
        if depth == 0 { root } else { self.graph.head(self.frames[depth - 1].cursor as usize - 1) }
    }

    /// The cycle that an arc from the end of the current path to `head` closes.
    #[cold]
    fn cycle(&self, root: usize, depth: usize, head: usize) -> Error {
        let start = (0..=depth).rfind(|&level| self.vertex_at(root, level) == head).unwrap_or(0);
        let vertices = (start..=depth).take(CYCLE_SHOWN).map(|level| self.vertex_at(root, level)).collect();
        Error::Cycle { vertices, length: depth + 1 - start }
    }
}
