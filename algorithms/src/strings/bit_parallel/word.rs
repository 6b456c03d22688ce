//! A short string: its whole column is a few registers, and nothing is planned or allocated.

use super::{Differences, Metric, equal_among, kernel};
use crate::prelude::*;

/// Letters are held beside the column, so they must be small.
pub(super) const MOST_LETTER_BYTES: usize = 4;
/// With a taller column, a band or a strip repays its setting up.
pub(super) const MOST_WORDS: usize = if SAVES_CODE { 1 } else { 4 };

pub(super) fn fits<T>(rows: usize) -> bool {
    rows <= 64 && size_of::<T>() <= MOST_LETTER_BYTES
}

/// Whether a column of [`MOST_WORDS`] can take so many rows, and small memory has room for the stack that they take.
pub(super) fn fits_several<T>(memory: &impl Memory, rows: usize) -> bool {
    fits::<T>(rows.div_ceil(MOST_WORDS)) && rows * size_of::<T>() <= free_bytes(memory)
}

/// The distance under `metric`, if `down` fits so many words. It reads each letter once.
#[inline]
pub(super) fn edits<T: Element + PartialEq, M: Memory, const WORDS: usize>(
    metric: Metric,
    down: &Slice<T, M>,
    across: &Slice<T, M>,
) -> usize {
    let Some(first) = down.first() else { return across.len() };
    let (mut beside, mut column) = ([[first; 64]; WORDS], [[!0, 0]; WORDS]);
    down.view(1..).copy_to_slice(&mut beside.as_flattened_mut()[1..down.len()]);
    let column = &mut column[..down.len().div_ceil(64).clamp(1, WORDS)];
    for letter in across {
        let matches = beside.iter().map(|letters| equal_among::<64>(|row| letters[row] == letter));
        kernel::advance_column(metric, column, matches);
    }
    let rises = column.iter().zip((0..down.len()).step_by(64)).map(|(state, top)| {
        Differences::of_state(metric, state[0], || state[1]).of_rows((down.len() - top).min(64)).sum()
    });
    across.len().wrapping_add_signed(rises.sum())
}
