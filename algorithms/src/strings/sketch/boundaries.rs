//! The distances on the boundaries between rectangles.

use super::{Rectangle, Shape};
use crate::prelude::*;
use crate::strings::{Column, Costs, Grid, Text};

/// Rows, or columns, of the grid at even intervals, each without its first node.
struct Lines<C: Cost, M: Memory> {
    distances: Array<C, M>,
    len: usize,
    interval: usize,
    /// How many are kept before the first is overwritten.
    kept: usize,
    /// Every M′-th distance on line 0, which is a running sum and is not written in full.
    checkpoints: Array<C, M>,
}

#[aram]
impl<C: Cost, M: Memory> Lines<C, M> {
    /// Evaluations read a rectangle's inputs while its outputs are written, so two lines are kept
    /// at least.
    fn new(
        memory: &M,
        name: &str,
        len: usize,
        (span, interval): (usize, usize),
        keep_all: bool,
    ) -> Result<Self> {
        let kept = (span.div_ceil(interval) - 1).min(if keep_all { usize::MAX } else { 2 });
        let distances = memory.zeroed(kept.saturating_mul(len))?.named(name);
        Ok(Self { distances, len, interval, kept, checkpoints: memory.zeroed(0)? })
    }

    fn with_checkpoints<T: Element>(
        mut self,
        text: Text<T, M>,
        block: usize,
        step: impl Fn(T) -> C,
    ) -> Result<Self> {
        let count = (text.len() - 1) / block + 1;
        self.checkpoints = self.distances.memory().zeroed(count)?.named("checkpoints");
        let mut distance = C::ZERO;
        for index in 1..count {
            let letters = text.part((index - 1) * block..index * block).letters();
            distance = letters.map(&step).fold(distance, C::plus);
            self.checkpoints[index] = distance;
        }
        Ok(self)
    }

    fn index(&self, line: usize, node: usize) -> usize {
        (line / self.interval - 1) % self.kept * self.len + node - 1
    }

    fn get(&self, line: usize, node: usize) -> C {
        self.distances[self.index(line, node)]
    }

    fn set(&mut self, line: usize, node: usize, distance: C) {
        let index = self.index(line, node);
        self.distances[index] = distance;
    }
}

/// The inputs and outputs of the rectangles.
pub(super) struct Boundaries<'a, T, K: Costs<T>, M: Memory> {
    grid: &'a Grid<'a, T, K, M>,
    block: usize,
    rows: Lines<K::Cost, M>,
    columns: Lines<K::Cost, M>,
}

impl<'a, T: Element, K: Costs<T>, M: Memory> Boundaries<'a, T, K, M> {
    pub fn new(grid: &'a Grid<'a, T, K, M>, shape: Shape, keep_all: bool) -> Result<Self> {
        let (memory, m, n, block) = (grid.memory(), grid.down.len(), grid.across.len(), shape.block());
        let rows = Lines::new(memory, "boundary rows", n, (m, shape.height()), keep_all)?.with_checkpoints(
            grid.across,
            block,
            |letter| grid.step_across(letter),
        )?;
        let columns = Lines::new(memory, "boundary columns", m, (n, shape.width()), keep_all)?
            .with_checkpoints(grid.down, block, |letter| grid.step_down(letter))?;
        Ok(Self { grid, block, rows, columns })
    }

    /// The distance to column `j` of the top boundary, for `j` > 0.
    pub fn top(&self, rectangle: &Rectangle, j: usize) -> K::Cost {
        if rectangle.rows.start > 0 {
            return self.rows.get(rectangle.rows.start, j);
        }
        let checkpoint = (j / self.block).min(self.rows.checkpoints.len() - 1);
        let letters = self.grid.across.part(checkpoint * self.block..j).letters();
        letters
            .map(|letter| self.grid.step_across(letter))
            .fold(self.rows.checkpoints[checkpoint], K::Cost::plus)
    }

    /// Like [`top`](Self::top), for the next column of a sweep through the first slab.
    pub fn next_top(&self, rectangle: &Rectangle, j: usize, letter: T, column: &Column<T, K, M>) -> K::Cost {
        match rectangle.rows.start {
            0 => column.distance(0).plus(self.grid.step_across(letter)),
            i => self.rows.get(i, j),
        }
    }

    /// Starts `column`, which is loaded with the slab's letters, on the left boundary.
    pub fn start_at_left(&self, rectangle: &Rectangle, slab: usize, column: &mut Column<T, K, M>) {
        let top = rectangle.slab(slab).start;
        match rectangle.columns.start {
            0 => column.start_from_top(self.columns.checkpoints[top / self.block]),
            j => column.start_from(|row| match (slab, row) {
                (0, 0) => self.top(rectangle, j),
                _ => self.columns.get(j, top + row),
            }),
        }
    }

    /// Writes a node of the bottom boundary, if a rectangle lies below.
    pub fn set_bottom(&mut self, rectangle: &Rectangle, j: usize, column: &Column<T, K, M>) {
        if rectangle.rows.end < self.grid.down.len() {
            self.rows.set(rectangle.rows.end, j, column.bottom());
        }
    }

    /// Writes a slab's part of the right boundary, if a rectangle lies beyond.
    pub fn set_right(&mut self, rectangle: &Rectangle, slab: usize, column: &Column<T, K, M>) {
        if rectangle.columns.end < self.grid.across.len() {
            let top = rectangle.slab(slab).start;
            for row in 1..=column.rows() {
                self.columns.set(rectangle.columns.end, top + row, column.distance(row));
            }
        }
    }
}
