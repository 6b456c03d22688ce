//! Hirschberg's path recovery: find where the path crosses the middle column, by a sweep from
//! either side, and recurse on both halves. It visits each node about twice, in linear space.

use super::column::BAND;
use super::{Alignment, Column, Costs, Grid, Path, Text, rows_within};
use crate::matrix::tile::pieces;
use crate::prelude::*;

/// Finds the row at which the distances from the start and to the end have the least sum.
pub(super) struct Meeting<C> {
    rows_left: usize,
    best: (C, usize),
}

impl<C: Cost> Meeting<C> {
    pub fn new(rows: usize) -> Self {
        Self { rows_left: rows + 1, best: (C::INFINITE, 0) }
    }

    /// Takes the next distance to the end, from the bottom of the column up.
    pub fn offer(&mut self, from_start: impl FnOnce(usize) -> C, to_end: C) {
        self.rows_left -= 1;
        let total = from_start(self.rows_left).plus(to_end);
        if total < self.best.0 {
            self.best = (total, self.rows_left);
        }
    }

    pub fn row(&self) -> usize {
        self.best.1
    }
}

/// Aligns the whole grid. `crossing(down, left, right)` tells how many letters of `down` a
/// shortest path spends on `left`. Parts of up to `slab_rows` rows that fit in small memory are
/// finished there.
pub(super) fn align<'a, T: Element + PartialEq, K: Costs<T>, M: Memory>(
    grid: &'a Grid<'a, T, K, M>,
    slab_rows: usize,
    mut crossing: impl FnMut(Text<'a, T, M>, Text<'a, T, M>, Text<'a, T, M>) -> Result<usize>,
) -> Result<Alignment<K::Cost, M>> {
    let row_bytes = 2 * Column::<T, K, M>::ROW_BYTES + size_of::<T>();
    let slab_rows = slab_rows.min(rows_within(grid.memory().small_free(), row_bytes));
    grid.expect_traceback();
    let mut path = Path::new(grid)?;
    halve(&mut path, grid.down, grid.across, slab_rows, &mut crossing)?;
    path.finish()
}

fn halve<'a, T: Element + PartialEq, K: Costs<T>, M: Memory>(
    path: &mut Path<T, K, M>,
    down: Text<'a, T, M>,
    across: Text<'a, T, M>,
    slab_rows: usize,
    crossing: &mut impl FnMut(Text<'a, T, M>, Text<'a, T, M>, Text<'a, T, M>) -> Result<usize>,
) -> Result<()> {
    if down.len() == 0 || across.len() <= 1 {
        trace_thin(path, down, across.letters());
        return Ok(());
    }
    if down.len() <= slab_rows {
        return trace_slab(path, down, across);
    }
    let (left, right) = across.halves();
    let row = crossing(down, left, right)?;
    halve(path, down.part(row..down.len()), right, slab_rows, crossing)?;
    halve(path, down.part(0..row), left, slab_rows, crossing)
}

/// Prepends a shortest path through a part with no rows, or with at most one column.
pub(super) fn trace_thin<T: Element + PartialEq, K: Costs<T>, M: Memory, N: Memory>(
    path: &mut Path<T, K, M>,
    down: Text<T, N>,
    across: impl DoubleEndedIterator<Item = T>,
) {
    let grid = path.grid;
    let mut paired = None;
    for letter in across.rev() {
        // The best costs so far with `letter` still to come, and with it spent.
        let (mut unspent, mut spent) = (K::Cost::ZERO, grid.step_across(letter));
        for (row, beside) in down.letters().enumerate() {
            let (step, pairing) =
                (grid.step_down(beside), unspent.plus(grid.step_diagonally(beside, letter)));
            (unspent, spent) = (unspent.plus(step), spent.plus(step));
            if pairing <= spent {
                (spent, paired) = (pairing, Some((row, letter)));
            }
        }
        if paired.is_none() {
            path.prepend_across(letter);
        }
    }
    for (row, beside) in down.letters().enumerate().rev() {
        match paired {
            Some((at, letter)) if at == row => path.prepend_diagonal(beside, letter),
            _ => path.prepend_down(beside),
        }
    }
}

/// Prepends a shortest path through a slab, and writes nothing else. It needs two letters and two
/// costs of small memory a row. What is left over holds the letters across, so that they are
/// read once for each halving until they fit, and then no more.
pub(super) fn trace_slab<T: Element + PartialEq, K: Costs<T>, M: Memory>(
    path: &mut Path<T, K, M>,
    down: Text<T, M>,
    across: Text<T, M>,
) -> Result<()> {
    let memory = path.grid.memory();
    let column = Column::new(path.grid, down.len())?;
    let (forward, mut beside) = (memory.small(down.len() + 1)?, memory.small(down.len())?);
    down.letters().enumerate().for_each(|(row, letter)| beside.set(row, letter));
    let room = free_bytes(memory) / size_of::<T>().max(1);
    let mut held = memory.small(across.len().min(room))?;
    Slab { column, forward }.halve(path, Text::new(&beside), across, &mut held);
    Ok(())
}

struct Slab<'a, T: Element, K: Costs<T>, M: Memory> {
    column: Column<'a, T, K, M>,
    forward: Small<K::Cost, M>,
}

impl<T: Element + PartialEq, K: Costs<T>, M: Memory> Slab<'_, T, K, M> {
    /// The letters across move to `room` as soon as they fit.
    fn halve<N: Memory>(
        &mut self,
        path: &mut Path<T, K, M>,
        down: Text<T, N>,
        across: Text<T, M>,
        room: &mut SmallSlice<T, M>,
    ) {
        if down.len() == 0 || across.len() <= 1 {
            return trace_thin(path, down, across.letters());
        } else if across.len() <= room.len() {
            let (mut held, mut rest) = room.split_at_mut(across.len());
            across.letters().enumerate().for_each(|(index, letter)| held.set(index, letter));
            return self.halve(path, down, across.holding(held.as_slice()), &mut rest.view_mut(..0));
        }
        let (left, right) = across.halves();
        self.sweep(path.grid, down, left);
        (0..=down.len()).for_each(|row| self.forward.set(row, self.column.distance(row)));
        self.sweep(path.grid, down.reversed(), right.reversed());
        let mut meeting = Meeting::new(down.len());
        (0..=down.len()).for_each(|row| meeting.offer(|row| self.forward[row], self.column.distance(row)));
        self.halve(path, down.part(meeting.row()..down.len()), right, room);
        self.halve(path, down.part(0..meeting.row()), left, room);
    }

    fn sweep<N: Memory>(&mut self, grid: &Grid<T, K, M>, down: Text<T, N>, across: Text<T, M>) {
        self.column.load(down.letters());
        self.column.start_from_top(K::Cost::ZERO);
        for columns in pieces(0..across.len(), BAND) {
            self.column.cross(
                columns,
                |j| across.at(j),
                |_, last, letter| last.plus(grid.step_across(letter)),
            );
        }
    }
}
