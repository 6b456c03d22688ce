//! Where a mesh keeps its triangles: straight in large memory, or behind a buffer in small memory.

use aram_core::{Array, Error, Memory, Small, words_of};
use aram_macros::{Element, aram};

use super::triangle::{Edge, Side, Triangle};

pub(super) trait Store<M: Memory> {
    fn side(&mut self, edge: Edge) -> Side;
    fn set_twin(&mut self, edge: Edge, twin: Edge);
    fn put(&mut self, slot: usize, triangle: Triangle);
    /// The triangles in the first `len` slots.
    fn finish(self, len: usize) -> Array<Triangle, M>;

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
/// point nearby, and so never reach large memory.
pub(super) struct Buffered<M: Memory> {
    triangles: Array<Triangle, M>,
    /// A power of two of them.
    lines: Small<Line, M>,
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

const ALL_SIDES: u32 = 0b111;
pub(super) const LINE_WORDS: usize = words_of::<Line>();

#[aram]
impl<M: Memory> Buffered<M> {
    /// Takes up to `words` of small memory, which must hold a line.
    pub fn new(triangles: Array<Triangle, M>, words: usize) -> Result<Self, Error> {
        let lines = triangles.len().next_power_of_two().min(1 << (words / LINE_WORDS).ilog2());
        Ok(Self { lines: triangles.memory().small(lines)?, triangles })
    }

    /// Gives `slot` its line, and reads the triangle into it if its contents are `wanted`.
    #[inline(always)]
    fn line_for(&mut self, slot: usize, wanted: bool) -> usize {
        let (line, tag) = (slot & (self.lines.len() - 1), slot as u32 + 1);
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
}
