//! The thinnest band, by Ukkonen and Myers: for 0, 1, 2, … edits, keep only how far they reach along
//! each diagonal. Equal letters are passed for free, so d edits take about d² + n steps.

use super::{Metric, equal_among};

/// Before the first row, even after a step down.
const UNREACHED: i32 = -2;

/// The most edits for which this beats strips, on a grid of `m` rows.
pub(super) fn most_edits(m: usize) -> usize {
    m.saturating_mul(m.min(1024) / 64 + 8).isqrt()
}

/// The entries of scratch space for up to `most` edits.
pub(super) fn scratch_len(most: usize) -> usize {
    2 * most + 3
}

/// The distance, if it is at most `most`, or else the row reached and the slack over n − m that its
/// pace would take. It gives up early if that is too much.
///
/// `rows` must have [`scratch_len`] entries, and the
/// lengths must be m ≤ n ≤ m + `most`, and below 2³¹. `steps` counts the diagonals and letters passed.
pub(super) fn edits<T: Copy + PartialEq>(
    metric: Metric,
    (down, across): (&[T], &[T]),
    most: usize,
    rows: &mut [i32],
    steps: &mut usize,
) -> Result<usize, (usize, usize)> {
    let (m, n) = (down.len(), across.len());
    // Entry `zero + k` is the last row reached on the diagonal k columns right of the first.
    let (zero, last) = (most + 1, most + 1 + n - m);
    let substitution = i32::from(metric == Metric::Levenshtein);
    rows.fill(UNREACHED);
    rows[zero] = common(down, across) as i32;
    let mut edits = 0;
    while rows[last] < m as i32 {
        if edits == most || edits == most / 4 && edits > 0 {
            let furthest = rows.iter().copied().max().unwrap_or(0).max(1);
            let likely = (edits as f64 * m as f64 / f64::from(furthest)) as usize;
            if edits == most || likely > most {
                return Err((furthest as usize, likely.saturating_sub(n - m)));
            }
        }
        edits += 1;
        // Only diagonals that lie in the grid, and from which the last is still within reach.
        let first = (zero - edits.min(m)).max(last.saturating_sub(most - edits));
        let end = (zero + edits.min(n)).min(last + most - edits) + 1;
        let mut left = rows[first - 1];
        for diagonal in first..end {
            let (same, right) = (rows[diagonal], rows[diagonal + 1]);
            let row = (left.max(same + substitution).max(right + 1) as usize).min(m).min(n + zero - diagonal);
            let column = row + diagonal - zero;
            (left, rows[diagonal]) = (same, (row + common(&down[row..], &across[column..])) as i32);
        }
        *steps += end - first;
    }
    *steps += m;
    Ok(edits)
}

/// The length of the common prefix. Most are short, so it compares 16 letters without a branch.
#[inline(always)]
fn common<T: Copy + PartialEq>(first: &[T], second: &[T]) -> usize {
    let mut len = 0;
    while let (Some(a), Some(b)) = (first[len..].first_chunk::<16>(), second[len..].first_chunk::<16>()) {
        let equal = equal_among::<16>(|index| a[index] == b[index]).trailing_ones() as usize;
        len += equal;
        if equal < 16 {
            return len;
        }
    }
    len + first[len..].iter().zip(&second[len..]).take_while(|(a, b)| a == b).count()
}
