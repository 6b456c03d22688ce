//! The depth-first walk under every problem here but BFS.
//!
//! The current vertex, its place among its arcs and its low point stay in registers, and are saved
//! only on descent: one word for each arc of the tree. A walk reads at most 5n + m words, and a
//! visitor adds its own.

mod stack;

pub(super) use self::stack::Stack;
use crate::prelude::*;

/// How many of a cycle's vertices an error lists.
const CYCLE_SHOWN: usize = 16;
/// The top of a stack takes one part in so many of the free small memory, or more once the vertices are placed.
const STACK_SHARE: usize = 16;
const PACKED_STACK_SHARE: usize = 4;
/// The frames of cache that a walk keeps in use: one each for the spans, the arcs and the stack.
pub(crate) const WALK_FRAMES: usize = 3;

/// Where an arc leads.
pub(super) enum Head {
    New,
    /// To a vertex seen before, which lowers the tail's low point to this.
    Seen(u32),
    /// To a vertex on the current path, in a graph that must be acyclic.
    Forbidden,
}

impl Head {
    /// The head that has this number, where zero is none.
    pub fn numbered(number: u32) -> Self {
        if number == 0 { Self::New } else { Self::Seen(number) }
    }
}

/// A low point that lowers no other.
pub(super) const HIGH: u32 = u32::MAX;

pub(super) trait Visitor {
    /// Whether low points matter. If not, a frame has room for its vertex.
    const HAS_LOW_POINTS: bool;

    /// Marks a new vertex, and returns its first low point. A root is its own parent.
    fn enter(&mut self, vertex: usize, parent: usize) -> Result<u32>;

    fn classify(&self, head: usize) -> Head;

    /// All arcs of `vertex` are done. Its low point then passes to its parent.
    fn leave(&mut self, _vertex: usize, _parent: usize, _low: u32) -> Result<()> {
        Ok(())
    }
}

#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Frame {
    /// The position after the arc last taken.
    cursor: u32,
    /// The low point if there are any, and else the vertex.
    kept: u32,
}

/// The bytes of small memory that a search may take. What it leaves can cache the graph.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    /// For the state of the vertices, which is there wholly or not at all.
    pub vertices: usize,
    /// For the top of each stack.
    pub stack: usize,
}

impl Room {
    /// The usual room, or none unless it is `wanted`.
    pub fn new(memory: &impl Memory, wanted: bool) -> Self {
        if wanted { Self::of(Machine::of(memory)) } else { Self { vertices: 0, stack: 0 } }
    }

    /// Half for the vertices and a sixteenth for the stack. With pages of several words, a cache keeps the top of
    /// the stack as well, and only while it is in use.
    pub fn of(machine: Machine) -> Self {
        let stack = if machine.has_pages() { 0 } else { machine.free_bytes / STACK_SHARE };
        Self { vertices: machine.free_bytes / 2, stack }
    }

    /// The top of a second stack. It is used less often than the walk's, so a cache would not keep it.
    pub fn for_second_stack(machine: Machine) -> usize {
        match machine.has_pages() {
            true => machine.page_bytes().min(machine.free_bytes / STACK_SHARE),
            false => machine.free_bytes / PACKED_STACK_SHARE,
        }
    }

    /// For a search that has placed all else already, and keeps so many `frames` in use beside the walk's: for a
    /// second stack, and for a result that it writes on the way.
    pub fn for_stack(memory: &impl Memory, frames: usize) -> Self {
        Self { vertices: 0, stack: Self::ring_bytes(Machine::of(memory), frames) }
    }

    /// With pages, the part of a page that is left over caches nothing, and as a ring it spares a scarce cache a
    /// frame. An ample cache keeps the top of the stack better.
    pub fn ring_bytes(machine: Machine, frames: usize) -> usize {
        match machine.has_pages() {
            true if machine.free_pages() >= WALK_FRAMES + frames => 0,
            true => machine.free_bytes % machine.page_bytes(),
            false => machine.free_bytes / PACKED_STACK_SHARE,
        }
    }
}

pub(super) struct Walk<'a, W: Weight, M: Memory> {
    graph: &'a Graph<W, M>,
    frames: Stack<Frame, M>,
}

impl<'a, W: Weight, M: Memory> Walk<'a, W, M> {
    pub(super) fn new(graph: &'a Graph<W, M>, room: Room) -> Result<Self> {
        Ok(Self { graph, frames: Stack::new(graph.memory(), graph.vertex_count(), room.stack)? })
    }

    /// Walks from each vertex that is still new, in order.
    pub(super) fn cover(mut self, visitor: &mut impl Visitor) -> Result<()> {
        for root in 0..self.graph.vertex_count() {
            if let Head::New = visitor.classify(root) {
                self.explore(root, visitor)?;
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn explore<V: Visitor>(&mut self, root: usize, visitor: &mut V) -> Result<()> {
        let graph = self.graph;
        let (mut vertex, mut arcs, mut low) = (root, graph.span(root), visitor.enter(root, root)?);
        loop {
            while let Some(position) = arcs.next() {
                let head = graph.head(position);
                match visitor.classify(head) {
                    Head::New => {
                        let kept = if V::HAS_LOW_POINTS { low } else { vertex as u32 };
                        self.frames.push(Frame { cursor: arcs.start as u32, kept });
                        (vertex, arcs, low) = (head, graph.span(head), visitor.enter(head, vertex)?);
                    }
                    Head::Seen(other) => low = low.min(other),
                    Head::Forbidden => return Err(self.cycle(root, head)),
                }
            }
            let Some(Frame { cursor, kept }) = self.frames.pop() else {
                return visitor.leave(root, root, low);
            };
            let parent =
                if V::HAS_LOW_POINTS { self.vertex_at(root, self.frames.len()) } else { kept as usize };
            visitor.leave(vertex, parent, low)?;
            (vertex, arcs, low) = (parent, cursor as usize..graph.span(parent).end, low.min(kept));
        }
    }

    /// The vertex at `depth` on the current path: the head of the arc that its parent last took.
    #[inline(always)]
    fn vertex_at(&self, root: usize, depth: usize) -> usize {
        if depth == 0 { root } else { self.graph.head(self.frames.get(depth - 1).cursor as usize - 1) }
    }

    /// The cycle that an arc from the end of the current path to `head` closes.
    #[cold]
    fn cycle(&self, root: usize, head: usize) -> Error {
        let depth = self.frames.len();
        let start = (0..=depth).rfind(|&level| self.vertex_at(root, level) == head).unwrap_or(0);
        let vertices = (start..=depth).take(CYCLE_SHOWN).map(|level| self.vertex_at(root, level)).collect();
        Error::Cycle { vertices, length: depth + 1 - start }
    }
}
