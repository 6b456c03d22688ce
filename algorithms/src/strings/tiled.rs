//! The strip sweep. A column as tall as small memory allows crosses the whole grid, and only the
//! row between one strip and the next is written: O(mn/M) reads and writes.

use aram_core::{Array, Element, Error, Memory, Slice, words_of};
use aram_macros::aram;

use super::{
    alignment::Alignment,
    column::{Column, require_rows, rows_within},
    costs::Costs,
    grid::{Grid, Text},
    hirschberg::{self, Meeting},
};
use crate::cost::{Arithmetic, Cost};

const NAME: &str = "tiled edit distance";

/// The edit distance by sweeping strips of the table through small memory.
///
/// A strip has H rows, at a letter and a cost each: H = 8M/9 − 1 for bytes and 64-bit costs. For
/// lengths m ≤ n and s = ⌈m/H⌉ strips, it makes (s − 1)·n writes and m + (2s − 1)·n reads. So it
/// writes nothing if the shorter string fits in one strip.
///
/// # Errors
/// Those of [the module](super::edit_distance#errors).
pub fn tiled<T: Element, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Result<K::Cost, Error> {
    let grid = Grid::new(a, b, costs);
    grid.accept(Strips::new(&grid)?.sweep(grid.down, grid.across, |_| {})?)
}

/// The rows of a strip in the free small memory.
pub(super) fn strip_rows<T: Element, K: Costs<T>, M: Memory>(grid: &Grid<T, K, M>) -> usize {
    rows_within(grid.memory().small_free(), Column::<T, K, M>::ROW_BYTES)
}

/// Q, or `None` if small memory is too small.
pub(super) fn predict<T: Element, K: Costs<T>, M: Memory>(grid: &Grid<T, K, M>) -> Option<f64> {
    let (m, n, rows) = (grid.down.len(), grid.across.len() as f64, strip_rows(grid));
    let strips = (rows > 0).then(|| m.div_ceil(rows).max(1) as f64)?;
    let boundary = (strips - 1.0) * n * words_of::<K::Cost>() as f64;
    let omega = grid.memory().model().omega() as f64;
    Some((m as f64 + strips * n) * words_of::<T>() as f64 + boundary * (1.0 + omega))
}

/// Hirschberg's method over strip sweeps.
pub(super) fn align<T: Element + PartialEq, K: Costs<T>, M: Memory>(
    grid: &Grid<T, K, M>,
) -> Result<Alignment<K::Cost, M>, Error> {
    let mut strips = Strips::new(grid)?;
    let mut forward = grid.memory().zeroed(grid.down.len() + 1)?.named("forward column");
    hirschberg::align(grid, usize::MAX, |down, left, right| {
        let mut row = 0;
        strips.sweep(down, left, |distance| {
            forward.set(row, distance);
            row += 1;
        })?;
        let mut meeting = Meeting::new(down.len());
        strips.sweep(down.reversed(), right.reversed(), |distance| meeting.offer(&forward, distance))?;
        Ok(meeting.row())
    })
}

struct Strips<'a, T, K: Costs<T>, M: Memory> {
    grid: &'a Grid<'a, T, K, M>,
    rows: usize,
    /// The row below the last strip, without its first node.
    boundary: Array<K::Cost, M>,
}

#[aram]
impl<'a, T: Element, K: Costs<T>, M: Memory> Strips<'a, T, K, M> {
    fn new(grid: &'a Grid<'a, T, K, M>) -> Result<Self, Error> {
        let rows = require_rows(grid.memory(), NAME, Column::<T, K, M>::ROW_BYTES)?;
        let width = if grid.down.len() > rows { grid.across.len() } else { 0 };
        Ok(Self { grid, rows, boundary: grid.memory().zeroed(width)?.named("boundary") })
    }

    /// Hands `last_column` the distances down the right edge, and returns the last of them.
    fn sweep(
        &mut self,
        down: Text<T, M>,
        across: Text<T, M>,
        mut last_column: impl FnMut(K::Cost),
    ) -> Result<K::Cost, Error> {
        let mut column = Column::new(self.grid, self.rows.min(down.len()))?;
        let mut corner = K::Cost::ZERO;
        for start in (0..down.len().max(1)).step_by(self.rows) {
            let end = down.len().min(start + self.rows);
            column.load(down.part(start..end).letters());
            column.start_from_top(corner);
            corner = column.bottom();
            for (j, letter) in across.letters().enumerate() {
                let top = match start {
                    0 => column.distance(0).plus(self.grid.step_across(letter)),
                    _ => self.boundary[j],
                };
                column.advance(letter, top);
                if end < down.len() {
                    self.boundary[j] = column.bottom();
                }
                self.grid.progress(end - start);
            }
            (usize::from(start > 0)..=end - start).for_each(|row| last_column(column.distance(row)));
        }
        Ok(column.bottom())
    }
}
