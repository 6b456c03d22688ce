//! Wagner and Fischer's recurrence on a single column in large memory: a write for every node.

use super::{Alignment, Costs, Grid, Meeting, Text, hirschberg};
use crate::prelude::*;

/// The edit distance by the usual recurrence, keeping one column of the table in large memory.
///
/// For lengths m ≤ n it makes (m + 1)(n + 1) writes and at most 2(m + 1)(n + 1) reads, and uses no
/// small memory.
///
/// # Errors
/// Those of [the module](super::edit_distance#errors).
pub fn textbook<T: Element, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Result<K::Cost> {
    let grid = Grid::new(a, b, costs);
    let mut column = grid.memory().zeroed(grid.down.len() + 1)?.named("column");
    grid.accept(sweep(&grid, grid.down, grid.across, &mut column))
}

/// Hirschberg's method with both columns in large memory.
pub(super) fn align<T: Element + PartialEq, K: Costs<T>, M: Memory>(
    grid: &Grid<T, K, M>,
) -> Result<Alignment<K::Cost, M>> {
    let column = |name| grid.memory().zeroed(grid.down.len() + 1).map(|column| column.named(name));
    let (mut forward, mut backward) = (column("forward column")?, column("backward column")?);
    hirschberg::align(grid, 0, |down, left, right| {
        sweep(grid, down, left, &mut forward);
        sweep(grid, down.reversed(), right.reversed(), &mut backward);
        let mut meeting = Meeting::new(down.len());
        (0..=down.len()).for_each(|row| meeting.offer(|row| forward[row], backward[row]));
        Ok(meeting.row())
    })
}

/// Leaves the last column in `column`, and returns its last distance.
#[aram]
fn sweep<T: Element, K: Costs<T>, M: Memory>(
    grid: &Grid<T, K, M>,
    down: Text<T, M>,
    across: Text<T, M>,
    column: &mut Slice<K::Cost, M>,
) -> K::Cost {
    let mut above = K::Cost::ZERO;
    column[0] = above;
    for (row, beside) in down.letters().enumerate() {
        above = above.plus(grid.step_down(beside));
        column[row + 1] = above;
    }
    for letter in across.letters() {
        let (mut diagonal, step) = (column[0], grid.step_across(letter));
        above = diagonal.plus(step);
        column[0] = above;
        for (row, beside) in down.letters().enumerate() {
            let left = column[row + 1];
            let sideways = diagonal.plus(grid.step_diagonally(beside, letter)).or_less(left.plus(step));
            above = sideways.or_less(above.plus(grid.step_down(beside)));
            column[row + 1] = above;
            diagonal = left;
        }
        grid.progress(down.len());
    }
    above
}
