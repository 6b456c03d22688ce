//! Building the sketches of a rectangle, by extending them one superrow at a time.

use super::evaluate::Evaluator;
use super::{LEFT, Origin, Rectangle, Sketcher};
use crate::prelude::*;
use crate::strings::{Column, Costs};

impl<T: Element, K: Costs<T>, M: Memory> Sketcher<'_, T, K, M> {
    /// Builds the rectangle's sketches, and writes its output nodes if `output` is set. Returns the
    /// distance to its last node, and that node's origin.
    pub(super) fn build(&mut self, rectangle: &Rectangle, output: bool) -> Result<(K::Cost, Origin)> {
        let (grid, block) = (self.grid, self.shape.block());
        let (mut column, mut origins) = (Column::new(grid, block)?, grid.memory().small(block + 1)?);
        let mut evaluator = Evaluator::new(grid, block)?;
        self.segments.clear();
        // The segment of the superrow above that the sweep is under.
        let mut above = LEFT;
        for slab in 0..rectangle.slabs() {
            let (is_last, segments_before) = (slab + 1 == rectangle.slabs(), self.segments.last());
            column.load(grid.down.part(rectangle.slab(slab)).letters());
            self.boundaries.start_at_left(rectangle, slab, &mut column);
            origins.fill(LEFT);
            // The first column and the origin of the segment being formed below.
            let mut below: Option<(usize, Origin)> = None;
            for j in rectangle.columns.start + 1..=rectangle.columns.end {
                let letter = grid.across.at(j - 1);
                let top = if slab == 0 {
                    let distance = self.boundaries.next_top(rectangle, j, letter, &column);
                    (distance, (j - rectangle.columns.start) as Origin)
                } else {
                    if below.is_none() || !evaluator.holds(j) {
                        above += 1;
                        evaluator.evaluate(self, rectangle, slab - 1, above);
                    }
                    (evaluator.distance(j), above)
                };
                column.advance_tracking(letter, top, &mut origins);

                let origin = origins[column.rows()];
                if below.is_none_or(|(start, shared)| j - start == block || (slab > 0 && origin != shared)) {
                    below = Some((j, origin));
                    if !is_last {
                        self.segments.push(j, origin);
                    }
                }
                if is_last && output {
                    self.boundaries.set_bottom(rectangle, j, &column);
                }
                grid.progress(column.rows());
            }
            if output {
                self.boundaries.set_right(rectangle, slab, &column);
            }
            let segments = (self.segments.last() - segments_before) as usize;
            debug_assert!(segments <= (slab + 1) * self.shape.k(), "superrow i has at most i·k segments");
        }
        Ok((column.bottom(), origins[column.rows()]))
    }
}
