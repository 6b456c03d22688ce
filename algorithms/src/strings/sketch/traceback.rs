//! Recovering the path: the sketch tells where it enters each slab, and Hirschberg's method finds
//! the rest.

use super::evaluate::Evaluator;
use super::{LEFT, Origin, Rectangle, Sketcher};
use crate::prelude::*;
use crate::strings::{Alignment, Costs, Path, trace_slab, trace_thin};

impl<T: Element + PartialEq, K: Costs<T>, M: Memory> Sketcher<'_, T, K, M> {
    /// Follows a shortest path back from the last node. All boundaries must have been kept.
    pub(super) fn trace_back(&mut self) -> Result<Alignment<K::Cost, M>> {
        let (down, across) = (self.grid.down, self.grid.across);
        let mut path = Path::new(self.grid)?;
        let (mut i, mut j) = (down.len(), across.len());
        while i > 0 && j > 0 {
            let rectangle = Rectangle::ending_at(self.shape, i, j);
            let (distance, mut origin) = self.build(&rectangle, false)?;
            self.grid.accept(distance)?;
            for slab in (0..rectangle.slabs()).rev() {
                let entry = self.entry(&rectangle, slab, origin, j)?;
                trace_slab(&mut path, down.part(entry.0..i), across.part(entry.1..j))?;
                (i, j) = entry;
                if slab == 0 || origin == LEFT {
                    break;
                }
                origin = self.segments.origin(origin);
            }
        }
        trace_thin(&mut path, down.part(0..i), across.part(0..j).letters());
        path.finish()
    }

    /// The node at which a shortest path enters `slab` by way of `origin`, bound for column `end`
    /// of the slab's last row.
    fn entry(
        &self,
        rectangle: &Rectangle,
        slab: usize,
        origin: Origin,
        end: usize,
    ) -> Result<(usize, usize)> {
        let (rows, left) = (rectangle.slab(slab), rectangle.columns.start);
        let mut evaluator = Evaluator::new(self.grid, self.shape.block())?;
        if slab > 0 && origin != LEFT {
            evaluator.evaluate(self, rectangle, slab - 1, origin);
        }
        let start = evaluator.enter(self, rectangle, slab, origin);
        // Number the slab's inputs down its left side, and then along its top.
        let top_input = |j: usize| (rows.len() + j - left) as u32;
        let mut inputs = self.grid.memory().small(rows.len() + 1)?;
        for row in 0..=rows.len() {
            inputs.set(row, if start == left { row as u32 } else { top_input(start) });
        }
        for j in start + 1..=end {
            let (letter, top) = evaluator.inputs(self, rectangle, slab, j);
            evaluator.column.advance_tracking(letter, (top, top_input(j)), &mut inputs);
        }
        let input = inputs[rows.len()] as usize;
        Ok(if input <= rows.len() {
            (rows.start + input, left)
        } else {
            (rows.start, left + input - rows.len())
        })
    }
}
