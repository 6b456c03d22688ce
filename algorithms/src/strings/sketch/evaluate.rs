//! Evaluating a sketch: the distances to a segment, recomputed without a write.

use super::{LEFT, Origin, Rectangle, Sketcher};
use crate::prelude::*;
use crate::strings::{Column, Costs, Grid};

/// A sweep along a sketch, and the distances to the segment at which it stopped.
pub(super) struct Evaluator<'a, T: Element, K: Costs<T>, M: Memory> {
    pub column: Column<'a, T, K, M>,
    /// The column of the grid that `column` is at.
    position: usize,
    /// A child never starts left of its parent, so its distances can overwrite the parent's.
    distances: Small<K::Cost, M>,
    /// The columns that `distances` are for, and the origin of their segment.
    held: Range<usize>,
    origin: Origin,
}

#[aram]
impl<'a, T: Element, K: Costs<T>, M: Memory> Evaluator<'a, T, K, M> {
    pub fn new(grid: &'a Grid<'a, T, K, M>, block: usize) -> Result<Self> {
        let (column, distances) = (Column::new(grid, block)?, grid.memory().small(block)?);
        Ok(Self { column, position: 0, distances, held: 0..0, origin: LEFT })
    }

    /// Whether the segment last evaluated has column `j`.
    pub fn holds(&self, j: usize) -> bool {
        self.held.contains(&j)
    }

    /// The distance to column `j` of a superrow, by paths through the segment last evaluated.
    pub fn distance(&self, j: usize) -> K::Cost {
        if self.holds(j) { self.distances[j - self.held.start] } else { K::Cost::INFINITE }
    }

    /// Evaluates `segment`, which lies at the bottom of `slab`.
    pub fn evaluate(
        &mut self,
        sketcher: &Sketcher<T, K, M>,
        rectangle: &Rectangle,
        slab: usize,
        segment: Origin,
    ) {
        let segments = &sketcher.segments;
        let (columns, origin) = segments.get(segment, rectangle);
        // The sweep to the left neighbour saw every path that matters if it had the same parent, or
        // the whole top boundary. It has passed that parent, since the neighbour is M′ wide.
        if columns.start == self.held.end && (slab == 0 || origin == self.origin) {
            self.held = 0..0;
            return self.sweep_to(sketcher, rectangle, slab, columns);
        }
        let ancestors = || {
            let parent = |&segment: &Origin| Some(segments.origin(segment)).filter(|&origin| origin != LEFT);
            core::iter::successors(Some(segment), parent).take(slab + 1)
        };
        // Walking up again for each level costs O(h²) reads, and saves h words of small memory.
        for height in (0..ancestors().count()).rev() {
            let ancestor = (0..height).fold(segment, |segment, _| segments.origin(segment));
            let (columns, origin) = segments.get(ancestor, rectangle);
            self.enter(sketcher, rectangle, slab - height, origin);
            self.sweep_to(sketcher, rectangle, slab - height, columns);
        }
    }

    /// Starts a sweep through `slab` at `origin`, and returns its column. A segment must have just
    /// been evaluated.
    pub fn enter(
        &mut self,
        sketcher: &Sketcher<T, K, M>,
        rectangle: &Rectangle,
        slab: usize,
        origin: Origin,
    ) -> usize {
        self.column.load(sketcher.grid.down.part(rectangle.slab(slab)).letters());
        self.origin = origin;
        if origin == LEFT {
            (self.position, self.held) = (rectangle.columns.start, 0..0);
            sketcher.boundaries.start_at_left(rectangle, slab, &mut self.column);
        } else if slab == 0 {
            self.position = rectangle.columns.start + origin as usize;
            self.column.start_from_top(sketcher.boundaries.top(rectangle, self.position));
        } else {
            self.position = self.held.start;
            self.column.start_from_top(self.distances[0]);
        }
        self.position
    }

    /// The letter before column `j`, which is the sweep's next, and the distance to its top node.
    pub fn inputs(
        &self,
        sketcher: &Sketcher<T, K, M>,
        rectangle: &Rectangle,
        slab: usize,
        j: usize,
    ) -> (T, K::Cost) {
        let letter = sketcher.grid.across.at(j - 1);
        match slab {
            0 => (letter, sketcher.boundaries.next_top(rectangle, j, letter, &self.column)),
            _ => (letter, self.distance(j)),
        }
    }

    fn sweep_to(
        &mut self,
        sketcher: &Sketcher<T, K, M>,
        rectangle: &Rectangle,
        slab: usize,
        target: Range<usize>,
    ) {
        for j in self.position..target.end {
            if j > self.position {
                let (letter, top) = self.inputs(sketcher, rectangle, slab, j);
                self.column.advance(letter, top);
            }
            if j >= target.start {
                self.distances[j - target.start] = self.column.bottom();
            }
        }
        (self.position, self.held) = (target.end - 1, target);
    }
}
