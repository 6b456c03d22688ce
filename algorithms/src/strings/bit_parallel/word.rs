//! A string of up to 64 letters: its whole column is a register, and nothing is planned or allocated.

use super::{Metric, equal_among, kernel};
use crate::prelude::*;

/// Letters are held beside the column, so they must be small.
pub(super) const MOST_LETTER_BYTES: usize = 4;

pub(super) fn fits<T>(rows: usize) -> bool {
    rows <= 64 && size_of::<T>() <= MOST_LETTER_BYTES
}

/// The distance under `metric`, if `down` [`fits`]. It reads each letter once.
#[inline]
pub(super) fn edits<T: Element + PartialEq, M: Memory>(
    metric: Metric,
    down: &Slice<T, M>,
    across: &Slice<T, M>,
) -> usize {
    let Some(first) = down.first() else { return across.len() };
    let mut beside = [first; 64];
    down.view(1..).copy_to_slice(&mut beside[1..down.len()]);
    let matches = across.iter().map(|letter| equal_among::<64>(|row| beside[row] == letter));
    across.len().wrapping_add_signed(kernel::last_word(metric, matches).of_rows(down.len()).sum())
}
