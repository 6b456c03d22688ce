//! The strip sweep. A column as tall as small memory allows crosses the whole grid, and only the
//! row between one strip and the next is written: O(mn/M) reads and writes.

use super::column::BAND;
use super::{Alignment, Column, Costs, Grid, Letters, Meeting, Text, hirschberg, require_rows, rows_within};
use crate::layer::{Line, page_buffer};
use crate::matrix::tile::pieces;
use crate::prelude::*;

const NAME: &str = "tiled edit distance";

/// The edit distance by sweeping strips of the table through small memory.
///
/// A strip has H rows, at a letter and a cost each: H = 8M/9 − 1 for bytes and 64-bit costs. For
/// lengths m ≤ n and s = ⌈m/H⌉ strips, it makes (s − 1)·n writes and m + (2s − 1)·n reads. So it
/// writes nothing if the shorter string fits in one strip. With pages of several words, up to 3/8
/// of small memory buffers the strings and the row between two strips.
///
/// # Errors
/// Those of [the module](super::edit_distance#errors).
pub fn tiled<T: Element, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Result<K::Cost> {
    let grid = Grid::new(a, b, costs);
    grid.accept(Strips::new(&grid, grid.down.len(), grid.across.len())?.sweep(
        grid.down,
        grid.across,
        |_| {},
    )?)
}

/// The lengths of the buffers, and of the strips beside them.
pub(crate) struct Buffers {
    pub letters: usize,
    pub boundary: usize,
    pub rows: usize,
}

impl Buffers {
    pub fn new<T: Element, K: Costs<T>, M: Memory>(grid: &Grid<T, K, M>, m: usize) -> Self {
        let (model, free) = (grid.memory().model(), free_bytes(grid.memory()));
        let rows = |taken: usize| rows_within((free - taken) / WORD_BYTES, Column::<T, K, M>::ROW_BYTES);
        let share = if rows(0) >= 8 { free / 8 } else { 0 };
        let letters = page_buffer::<T>(model, share);
        let taken = 2 * letters * size_of::<T>();
        let boundary = if m > rows(taken) { page_buffer::<K::Cost>(model, share) } else { 0 };
        Self { letters, boundary, rows: rows(taken + boundary * size_of::<K::Cost>()) }
    }
}

/// The rows of a strip in the free small memory.
pub(crate) fn strip_rows<T: Element, K: Costs<T>, M: Memory>(grid: &Grid<T, K, M>) -> usize {
    Buffers::new(grid, grid.down.len()).rows
}

/// Hirschberg's method over strip sweeps.
pub(super) fn align<T: Element + PartialEq, K: Costs<T>, M: Memory>(
    grid: &Grid<T, K, M>,
) -> Result<Alignment<K::Cost, M>> {
    let memory = grid.memory();
    require_rows(memory, NAME, Column::<T, K, M>::ROW_BYTES)?;
    hirschberg::align(grid, usize::MAX, |down, left, right| {
        let buffer = Buffers::new(grid, usize::MAX).boundary;
        let mut forward = Line::new(memory, "forward column", down.len() + 1, buffer)?;
        let (mut strips, mut row) = (Strips::new(grid, down.len(), right.len())?, 0);
        strips.sweep(down, left, |distance| {
            forward.set(row, distance);
            row += 1;
        })?;
        let mut meeting = Meeting::new(down.len());
        strips.sweep(down.reversed(), right.reversed(), |to_end| {
            meeting.offer(|row| forward.get(row), to_end)
        })?;
        Ok(meeting.row())
    })
}

struct Strips<'a, T: Element, K: Costs<T>, M: Memory> {
    grid: &'a Grid<'a, T, K, M>,
    rows: usize,
    down: Letters<'a, T, M>,
    across: Letters<'a, T, M>,
    /// The row below the last strip, without its first node.
    boundary: Line<K::Cost, M>,
}

impl<'a, T: Element, K: Costs<T>, M: Memory> Strips<'a, T, K, M> {
    /// Strips for parts of up to `m` × `n` letters.
    fn new(grid: &'a Grid<'a, T, K, M>, m: usize, n: usize) -> Result<Self> {
        require_rows(grid.memory(), NAME, Column::<T, K, M>::ROW_BYTES)?;
        let Buffers { letters, boundary, rows } = Buffers::new(grid, m);
        let boundary = Line::new(grid.memory(), "boundary", if m > rows { n } else { 0 }, boundary)?;
        let (down, across) = (Letters::new(grid.down, letters)?, Letters::new(grid.across, letters)?);
        Ok(Self { grid, rows, down, across, boundary })
    }

    /// Hands `last_column` the distances down the right edge, and returns the last of them.
    fn sweep(
        &mut self,
        down: Text<'a, T, M>,
        across: Text<'a, T, M>,
        mut last_column: impl FnMut(K::Cost),
    ) -> Result<K::Cost> {
        let mut column = Column::new(self.grid, self.rows.min(down.len()))?;
        (self.down.text, self.across.text) = (down, across);
        let mut corner = K::Cost::ZERO;
        for start in (0..down.len().max(1)).step_by(self.rows) {
            let end = down.len().min(start + self.rows);
            column.load((start..end).map(|row| self.down.at(row)));
            column.start_from_top(corner);
            corner = column.bottom();
            // A buffer of pages would go back and forth between reading the boundary and writing it.
            let is_buffered = has_pages(self.grid.memory().model()) && down.len() > self.rows;
            for columns in pieces(0..across.len(), if is_buffered { 1 } else { BAND }) {
                let top = |j, last: K::Cost, letter| match start {
                    0 => last.plus(self.grid.step_across(letter)),
                    _ => self.boundary.get(j),
                };
                let bottoms = column.cross(columns.clone(), |j| self.across.at(j), top);
                if end < down.len() {
                    columns.zip(bottoms).for_each(|(j, bottom)| self.boundary.set(j, bottom));
                }
            }
            (usize::from(start > 0)..=end - start).for_each(|row| last_column(column.distance(row)));
        }
        Ok(column.bottom())
    }
}
