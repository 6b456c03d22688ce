//! Where a mesh keeps its triangles: straight in large memory, or behind a buffer in small memory.

use aram_core::{Array, Error, Memory, Small, words_of};
use aram_macros::{Element, aram};

use super::{
    Point,
    sites::{Corner, Sites},
    triangle::{Edge, Side, Triangle},
};

pub(super) trait Store<M: Memory> {
    fn side(&mut self, edge: Edge) -> Side;
    fn set_twin(&mut self, edge: Edge, twin: Edge);
    fn put(&mut self, slot: usize, triangle: Triangle);
    /// The triangles in the first `len` slots.
    fn finish(self, len: usize) -> Array<Triangle, M>;

    #[inline(always)]
    fn corner(&mut self, sites: &Sites<M>, index: u32) -> Corner {
        sites.corner(index)
    }

    /// The sides of a triangle, starting with `edge`.
    #[inline(always)]
    fn sides_from(&mut self, edge: Edge) -> Triangle {
        [self.side(edge), self.side(edge.next()), self.side(edge.previous())]
    }
}

#[aram]
impl<M: Memory> Store<M> for Array<Triangle, M> {
    #[inline(always)]
    fn side(&mut self, edge: Edge) -> Side {
        let side = edge.side();
        self[edge.triangle()][side]
    }

    #[inline(always)]
    fn set_twin(&mut self, edge: Edge, twin: Edge) {
        let side = edge.side();
        self[edge.triangle()][side].twin = twin;
    }

    #[inline(always)]
    fn put(&mut self, slot: usize, triangle: Triangle) {
        self[slot] = triangle;
    }

    fn finish(mut self, len: usize) -> Array<Triangle, M> {
        self.truncate(len);
        self
    }
}

/// A direct-mapped write-back buffer. Most triangles are destroyed soon after they are made, by a
/// point nearby, and so never reach large memory. It also keeps the points used last.
pub(super) struct Buffered<M: Memory> {
    triangles: Array<Triangle, M>,
    lines: Small<Line, M>,
    /// One less than the least power of two that covers the lines.
    line_mask: usize,
    /// A power of two of them.
    recent_points: Small<RecentPoint, M>,
}

#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Line {
    triangle: Triangle,
    /// The slot plus one, or zero if the line is empty.
    tag: u32,
    /// A bit for each side that large memory does not have yet.
    dirty: u32,
}

#[derive(Clone, Copy, Element)]
#[repr(C)]
struct RecentPoint {
    point: Point,
    /// The point's position plus one, or zero if there is none.
    tag: u64,
}

const ALL_SIDES: u32 = 0b111;
/// Points save only reads, so they get no more than one word in this many.
const POINT_SHARE: usize = 8;
/// With fewer than four lines, a buffer reads more than it saves.
pub(super) const LEAST_BUFFER_WORDS: usize = 4 * words_of::<Line>() + words_of::<RecentPoint>();

#[aram]
impl<M: Memory> Buffered<M> {
    /// Takes the free small memory, which must be at least [`LEAST_BUFFER_WORDS`].
    pub fn new(triangles: Array<Triangle, M>) -> Result<Self, Error> {
        let (memory, slots) = (triangles.memory(), triangles.len().max(1));
        let points = (memory.small_free() / POINT_SHARE / words_of::<RecentPoint>()).clamp(1, slots);
        let recent_points = memory.small(1 << points.ilog2())?;
        let lines = memory.small(slots.min(memory.small_free() / words_of::<Line>()))?;
        Ok(Self { line_mask: lines.len().next_power_of_two() - 1, lines, recent_points, triangles })
    }

    /// Gives `slot` its line, and reads the triangle into it if its contents are `wanted`.
    #[inline(always)]
    fn line_for(&mut self, slot: usize, wanted: bool) -> usize {
        let (line, tag) = (slot & self.line_mask, slot as u32 + 1);
        let line = line.checked_sub(self.lines.len()).unwrap_or(line);
        if self.lines[line].tag != tag {
            self.write_back(line);
            (self.lines[line].tag, self.lines[line].dirty) = (tag, 0);
            if wanted {
                self.lines[line].triangle = self.triangles[slot];
            }
        }
        line
    }

    #[inline(always)]
    fn write_back(&mut self, line: usize) {
        let Line { triangle, tag, dirty } = self.lines[line];
        if dirty == ALL_SIDES {
            self.triangles[tag as usize - 1] = triangle;
        } else if dirty != 0 {
            for side in (0..3).filter(|side| dirty >> side & 1 == 1) {
                self.triangles[tag as usize - 1][side] = triangle[side];
            }
        }
    }
}

#[aram]
impl<M: Memory> Store<M> for Buffered<M> {
    #[inline(always)]
    fn side(&mut self, edge: Edge) -> Side {
        let (line, side) = (self.line_for(edge.triangle(), true), edge.side());
        self.lines[line].triangle[side]
    }

    #[inline(always)]
    fn set_twin(&mut self, edge: Edge, twin: Edge) {
        let (line, side) = (self.line_for(edge.triangle(), true), edge.side());
        self.lines[line].triangle[side].twin = twin;
        self.lines[line].dirty |= 1 << side;
    }

    #[inline(always)]
    fn put(&mut self, slot: usize, triangle: Triangle) {
        let line = self.line_for(slot, false);
        (self.lines[line].triangle, self.lines[line].dirty) = (triangle, ALL_SIDES);
    }

    fn finish(mut self, len: usize) -> Array<Triangle, M> {
        for line in 0..self.lines.len() {
            if self.lines[line].tag as usize <= len {
                self.write_back(line);
            }
        }
        self.triangles.finish(len)
    }

    #[inline(always)]
    fn corner(&mut self, sites: &Sites<M>, index: u32) -> Corner {
        // Hashed, or the points in one column of a lattice would all share a place.
        let tag = u64::from(index) + 1;
        let place = (tag.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize & (self.recent_points.len() - 1);
        let mut recent = self.recent_points[place];
        if recent.tag != tag {
            recent = RecentPoint { point: sites.corner(index).point, tag };
            self.recent_points[place] = recent;
        }
        Corner { index, point: recent.point }
    }
}
