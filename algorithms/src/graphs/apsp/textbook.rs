//! Floyd–Warshall as it is taught: let each vertex in turn shorten every pair.

use aram_core::{Error, Memory};
use aram_macros::aram;

use super::{Algorithm, Distances, Length, weights::entry};
use crate::{
    graph::Weight,
    matrix::{Matrix, tile::Source},
};

/// All distances, by the usual three loops. It writes an entry only when it improves, and skips a
/// row that cannot reach the pivot.
///
/// It reads at most 2n³ + O(n²) words. It writes up to n³, but on random weights O(n² log n). It
/// uses no small memory.
///
/// # Errors
/// As for [`run`](super::run).
pub fn textbook<W: Weight, M: Memory>(weights: &Matrix<W, M>) -> Result<Distances<W, M>, Error> {
    super::run(Algorithm::Textbook, weights)
}

#[aram]
pub(super) fn solve<L: Length, M: Memory>(
    weights: &dyn Source<L>,
    distances: &mut Matrix<L, M>,
) -> Result<(), Error> {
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
            let (above, below) = d.split_at_mut(i.max(k) * n);
            let (upper, lower) = (above.split(i.min(k) * n).1.split(n).0, below.split(n).0);
            let (mut row, pivot_row) = if i < k { (upper, lower) } else { (lower, upper) };
            for j in 0..n {
                let through = to_pivot.plus(pivot_row[j]);
                if through < row[j] {
                    row[j] = through;
                }
            }
        }
        d.memory().progress(k + 1, n);
    }
    Ok(())
}
