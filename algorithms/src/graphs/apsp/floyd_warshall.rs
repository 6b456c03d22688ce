//! Floyd–Warshall with each entry's updates put off, and then made in a register.
//!
//! Round k of the usual algorithm needs only row k and column k. So for k ascending, bring just
//! those up to date, through every t < k: entry (k, j) is then the shortest path whose inner
//! vertices are below k, for j > k. A shortest path from k goes on from its first vertex t > k, so
//! for k descending, the same entries are finished through every t > k.
//!
//! The paper's appendix has the first pass, but its recurrences leave out the direct arc, and it
//! finishes into a second matrix.

use super::Length;
use super::weights::entry;
use crate::matrix::Matrix;
use crate::matrix::tile::{Source, pieces};
use crate::prelude::*;

/// Neighbouring entries that are updated together, and share the read of their way to t.
const REGISTERS: usize = 8;

#[aram]
pub(super) fn solve<L: Length, M: Memory>(
    weights: &dyn Source<L>,
    distances: &mut Matrix<L, M>,
) -> Result<()> {
    let (n, memory) = (distances.rows(), distances.memory().clone());
    let d = distances.entries_mut();
    // Rows, and then columns: a column is a row of the reversed graph.
    let orientations = [Strides { from: n, to: 1 }, Strides { from: 1, to: n }];
    memory.phase("ascend", || {
        for k in 0..n {
            if (0..k).fold(entry(weights, k, k), |cycle, t| cycle.or_less(d[k * n + t].joined(d[t * n + k])))
                < L::ZERO
            {
                return Err(Error::NegativeCycle { vertex: k });
            }
            for (strides, targets) in orientations.into_iter().flat_map(|strides| strides.strips(k + 1..n)) {
                for (j, through) in targets.clone().zip(shortest_through(d, strides, k, 0..k, targets)) {
                    let at = strides.index(k, j);
                    d[at] = entry(weights, at / n, at % n).or_less(through);
                }
            }
            memory.progress(k, 2 * n);
        }
        Ok(())
    })?;
    memory.phase("descend", || {
        for k in (0..n).rev() {
            for (strides, targets) in orientations.into_iter().flat_map(|strides| strides.strips(k + 1..n)) {
                for (j, through) in targets.clone().zip(shortest_through(d, strides, k, k + 1..n, targets)) {
                    if through < d[strides.index(k, j)] {
                        d[strides.index(k, j)] = through;
                    }
                }
            }
            memory.progress(2 * n - k, 2 * n);
        }
    });
    Ok(())
}

#[derive(Clone, Copy)]
struct Strides {
    from: usize,
    to: usize,
}

impl Strides {
    fn index(self, from: usize, to: usize) -> usize {
        from * self.from + to * self.to
    }

    fn strips(self, targets: Range<usize>) -> impl Iterator<Item = (Self, Range<usize>)> {
        pieces(targets, REGISTERS).map(move |strip| (self, strip))
    }
}

/// For each of `targets`, the least d(k, t) + d(t, target) over t in `via`.
#[inline]
fn shortest_through<L: Length, M: Memory>(
    d: &Slice<L, M>,
    strides: Strides,
    k: usize,
    via: Range<usize>,
    targets: Range<usize>,
) -> [L; REGISTERS] {
    let mut shortest = [L::INFINITE; REGISTERS];
    for t in via {
        let first_leg = d[strides.index(k, t)];
        if first_leg < L::INFINITE {
            for (shortest, j) in shortest.iter_mut().zip(targets.clone()) {
                *shortest = shortest.or_less(first_leg.joined(d[strides.index(t, j)]));
            }
        }
    }
    shortest
}
