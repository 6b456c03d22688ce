//! A write-back buffer of triangles in small memory. Most triangles are destroyed soon after they are
//! made, by a point nearby, and so never reach large memory. It also keeps the points used last.

use super::{Corner, Edge, Point, Side, Sites, Triangle, Triangles};
use crate::layer::spread;
use crate::prelude::*;

const ALL_SIDES: u32 = 0b111;
/// The time of a line's last use lies above its dirty bits. It may wrap, which only misleads an eviction.
const TICK: u32 = ALL_SIDES + 1;
/// In a buffer of up to this many lines, an item may take any of a few. In a larger one clashes are
/// rare, and not worth the search.
const MOST_SEARCHED: usize = 2048;
const WAYS: usize = 8;
/// With fewer than four lines, a buffer reads more than it saves.
pub(super) const LEAST_BUFFER_WORDS: usize = 4 * words_of::<Line<Triangle>>() + words_of::<Line<Point>>();

#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Line<T> {
    item: T,
    /// The item's number plus one, or zero if the line is empty.
    tag: u32,
    /// A bit for each side that large memory does not have yet, and the time of last use.
    state: u32,
}

struct Lines<T: Element, M: Memory> {
    lines: Small<Line<T>, M>,
    /// One less than the least power of two that covers the lines, if each item has a single one.
    mask: Option<usize>,
    now: u32,
}

#[aram]
impl<T: Element, M: Memory> Lines<T, M> {
    /// Up to `words` of lines, for items numbered below `items`.
    fn new(memory: &M, items: usize, words: usize) -> Result<Self> {
        let len = (words / words_of::<Line<T>>()).clamp(1, items.max(1));
        let mask = (len >= items || len > MOST_SEARCHED).then(|| len.next_power_of_two() - 1);
        Ok(Self { lines: memory.small(len)?, mask, now: 0 })
    }

    /// The line that has `tag`, or else the one to give it. `key` spreads the items over the lines.
    #[inline(always)]
    fn place(&mut self, key: usize, tag: u32) -> usize {
        match self.mask {
            Some(mask) => (key & mask).checked_sub(self.lines.len()).unwrap_or(key & mask),
            None => self.search(key, tag),
        }
    }

    #[inline(never)]
    fn search(&mut self, key: usize, tag: u32) -> usize {
        let sets = (self.lines.len() / WAYS).max(1);
        let ways = (key % sets..self.lines.len()).step_by(sets);
        let found = ways.clone().find(|&line| self.lines[line].tag == tag);
        let line = found.or_else(|| ways.min_by_key(|&line| self.lines[line].state)).unwrap_or(0);
        self.now = self.now.wrapping_add(TICK);
        self.lines[line].state = self.now | self.lines[line].state & ALL_SIDES;
        line
    }
}

pub(super) struct Buffered<M: Memory> {
    triangles: Array<Triangle, M>,
    held: Lines<Triangle, M>,
    points: Lines<Point, M>,
}

#[aram]
impl<M: Memory> Buffered<M> {
    /// Takes the free small memory, which must be at least [`LEAST_BUFFER_WORDS`].
    pub fn new(triangles: Array<Triangle, M>) -> Result<Self> {
        let (memory, slots) = (triangles.memory(), triangles.len());
        let free = memory.small_free();
        // Points save only reads, so their share falls as writes get dearer.
        let share = free / (3 + memory.model().omega().ilog2().min(7) as usize);
        let spare = free.saturating_sub(slots * words_of::<Line<Triangle>>());
        let points = Lines::new(memory, slots / 2 + 1, if spare > share / 2 { spare } else { share })?;
        Ok(Self { held: Lines::new(memory, slots, memory.small_free())?, points, triangles })
    }

    /// Gives `slot` its line, and reads the triangle into it if its contents are `wanted`.
    #[inline(always)]
    fn line_for(&mut self, slot: usize, wanted: bool) -> usize {
        let tag = slot as u32 + 1;
        let line = self.held.place(slot, tag);
        if self.held.lines[line].tag != tag {
            self.replace(line, slot, wanted);
        }
        line
    }

    /// Out of line, since an insertion asks for a line in dozens of places.
    #[inline(never)]
    fn replace(&mut self, line: usize, slot: usize, wanted: bool) {
        self.write_back(line);
        self.held.lines[line].tag = slot as u32 + 1;
        self.held.lines[line].state &= !ALL_SIDES;
        if wanted {
            self.held.lines[line].item = self.triangles[slot];
        }
    }

    fn write_back(&mut self, line: usize) {
        let Line { item: triangle, tag, state } = self.held.lines[line];
        if state & ALL_SIDES == ALL_SIDES {
            self.triangles[tag as usize - 1] = triangle;
        } else if state & ALL_SIDES != 0 {
            for side in (0..3).filter(|side| state >> side & 1 == 1) {
                self.triangles[tag as usize - 1][side] = triangle[side];
            }
        }
    }
}

#[aram]
impl<M: Memory> Triangles<M> for Buffered<M> {
    #[inline(always)]
    fn side(&mut self, edge: Edge) -> Side {
        let (line, side) = (self.line_for(edge.triangle(), true), edge.side());
        self.held.lines[line].item[side]
    }

    #[inline(always)]
    fn set_twin(&mut self, edge: Edge, twin: Edge) {
        let (line, side) = (self.line_for(edge.triangle(), true), edge.side());
        self.held.lines[line].item[side].twin = twin;
        self.held.lines[line].state |= 1 << side;
    }

    #[inline(always)]
    fn put(&mut self, slot: usize, triangle: Triangle) {
        let line = self.line_for(slot, false);
        self.held.lines[line].item = triangle;
        self.held.lines[line].state |= ALL_SIDES;
    }

    fn finish(mut self, len: usize) -> Array<Triangle, M> {
        for line in 0..self.held.lines.len() {
            if self.held.lines[line].tag as usize <= len {
                self.write_back(line);
            }
        }
        self.triangles.finish(len)
    }

    #[inline(always)]
    fn corner(&mut self, sites: &Sites<M>, index: u32) -> Corner {
        if index as usize >= sites.points.len() {
            return sites.corner(index);
        }
        // Unless all fit they are hashed, or the points in one column of a lattice would share a place.
        let hash = (spread(index.into()) >> 32) as usize;
        let (key, tag) =
            (if self.points.lines.len() > sites.points.len() { index as usize } else { hash }, index + 1);
        let line = self.points.place(key, tag);
        if self.points.lines[line].tag != tag {
            (self.points.lines[line].item, self.points.lines[line].tag) = (sites.corner(index).point, tag);
        }
        Corner { index, point: self.points.lines[line].item }
    }
}
