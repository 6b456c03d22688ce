//! The segments of a rectangle's superrows. Each names its parent, so no sketch is ever copied.

use super::shape::MOST_INDICES;
use super::{Rectangle, Shape};
use crate::prelude::*;

/// Where shortest paths enter a slab. In a rectangle's first slab it is a column of the top
/// boundary, counted from the left corner; in the others, the number of a segment.
pub(super) type Origin = u32;

/// The origin of paths that enter from the left boundary.
pub(super) const LEFT: Origin = 0;

#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Segment {
    /// The column of its first node. It ends where the next segment starts.
    start: u32,
    /// The origin of its first node: in the first slab the leftmost, elsewhere that of them all.
    origin: Origin,
}

/// Segments numbered from 1, superrow after superrow.
pub(super) struct Segments<M: Memory> {
    segments: Array<Segment, M>,
    len: usize,
}

#[aram]
impl<M: Memory> Segments<M> {
    /// Room for i·k segments on superrow i, except the last, whose segments nothing reads.
    pub fn new(memory: &M, shape: Shape) -> Result<Self> {
        let per_superrow = |i: usize| shape.k() * i.min(shape.block());
        let most = (1..shape.h()).map(per_superrow).fold(0, usize::saturating_add);
        if most > MOST_INDICES {
            return Err(Error::invalid_input(
                "the path sketch's rectangles could have 2^31 segments: lower h or k",
            ));
        }
        Ok(Self { segments: memory.zeroed(most)?.named("segments"), len: 0 })
    }

    /// The number of the last segment.
    pub fn last(&self) -> Origin {
        self.len as Origin
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn push(&mut self, start: usize, origin: Origin) {
        self.segments[self.len] = Segment { start: start as u32, origin };
        self.len += 1;
    }

    pub fn origin(&self, segment: Origin) -> Origin {
        self.segments[segment as usize - 1].origin
    }

    /// The columns of a segment's nodes, and its origin.
    pub fn get(&self, segment: Origin, rectangle: &Rectangle) -> (Range<usize>, Origin) {
        let next = segment as usize;
        let Segment { start, origin } = self.segments[next - 1];
        let next_start = if next < self.len { self.segments[next].start } else { 0 };
        // A segment that starts no further right belongs to the next superrow.
        let end = if next_start > start { next_start as usize } else { rectangle.columns.end + 1 };
        (start as usize..end, origin)
    }
}
