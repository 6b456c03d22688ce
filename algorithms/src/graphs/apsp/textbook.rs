//! Floyd–Warshall as it is taught: let each vertex in turn shorten every pair.

use super::Length;
use super::weights::entry;
use crate::matrix::Matrix;
use crate::matrix::tile::Source;
use crate::prelude::*;

/// Returns whether it finished, which it does unless it has relaxed more rows than its `allowance`.
#[aram]
pub(super) fn solve<L: Length, M: Memory>(
    weights: &dyn Source<L>,
    distances: &mut Matrix<L, M>,
    mut allowance: usize,
) -> Result<bool> {
    let n = distances.rows();
    let d = distances.entries_mut();
    for at in 0..n * n {
        d[at] = entry(weights, at / n, at % n);
    }
    for k in 0..n {
        if d[k * n + k] < L::ZERO {
            return Err(Error::NegativeCycle { vertex: k });
        }
        for i in (0..n).filter(|&i| i != k) {
            let to_pivot = d[i * n + k];
            if to_pivot == L::INFINITE {
                continue;
            }
            let Some(left) = allowance.checked_sub(1) else { return Ok(false) };
            allowance = left;
            let (above, below) = d.split_at_mut(i.max(k) * n);
            let (upper, lower) = (above.split(i.min(k) * n).1.split(n).0, below.split(n).0);
            let (mut row, pivot_row) = if i < k { (upper, lower) } else { (lower, upper) };
            for j in 0..n {
                let through = to_pivot.joined(pivot_row[j]);
                if through < row[j] {
                    row[j] = through;
                }
            }
        }
        d.memory().progress(k + 1, n);
    }
    Ok(true)
}
