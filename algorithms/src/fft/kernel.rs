//! The transform inside small memory: in place, by decimation in frequency, down every column of a
//! matrix of [`Lanes`] at once. All lanes share their twiddle factors, so nothing is shuffled.

use super::{
    Float,
    butterfly::{Butterfly, twiddles},
    factors::{radices, with_radix},
    lanes::{LANES, Lanes},
    roots::powers,
};
use crate::simd::Simd;

const WIDEST_RADIX: usize = 8;

/// Transforms the columns of `matrix`, which lie one after another. Their `height` has no rough part.
/// The rows end up in the order of [`OutputRows`]. Returns the number of sweeps over the matrix.
pub(super) fn transform_columns<T: Float>(simd: Simd, matrix: &mut [Lanes<T>], height: usize) -> usize {
    let (mut len, mut sweeps) = (height, 0);
    for radix in sweep_radices(len) {
        if len == WIDEST_RADIX {
            simd.run(
                #[inline(always)]
                || split::<T, WIDEST_RADIX, false>(matrix, WIDEST_RADIX),
            );
        } else {
            with_radix!(radix, R => simd.run(#[inline(always)] || split::<T, R, true>(matrix, len)));
        }
        len /= radix;
        sweeps += 1;
    }
    sweeps
}

/// The last sweep needs no twiddle factors, so the widest butterfly goes there if it can.
fn sweep_radices(height: usize) -> impl Iterator<Item = usize> {
    let last = if height.is_multiple_of(WIDEST_RADIX) { WIDEST_RADIX } else { 1 };
    radices(height / last, WIDEST_RADIX).chain(radices(last, WIDEST_RADIX))
}

/// Splits each transform of `len` rows into `R` shorter ones.
#[inline(always)]
fn split<T: Float, const R: usize, const TWIDDLED: bool>(matrix: &mut [Lanes<T>], len: usize) {
    let (butterfly, stride) = (Butterfly::<T, R>::new(), len / R);
    let mut roots = powers(1, len);
    for row in 0..stride {
        let twiddles = twiddles::<T, R>(roots.advance());
        for part in matrix.chunks_exact_mut(R * stride) {
            let mut values = [part[row]; R];
            for k in 1..R {
                values[k] = part[row + k * stride];
            }
            // The compiler vectorises this loop; it fails on a butterfly of whole vectors.
            for lane in 0..LANES {
                let mut column = twiddles;
                for k in 0..R {
                    column[k] = values[k].lane(lane);
                }
                butterfly.apply(&mut column);
                for k in 0..R {
                    values[k]
                        .set_lane(lane, if TWIDDLED && k > 0 { column[k] * twiddles[k] } else { column[k] });
                }
            }
            for k in 0..R {
                part[row + k * stride] = values[k];
            }
        }
    }
}

/// The rows that hold outputs 0, 1, 2, … after [`transform_columns`]: a counter with its digits
/// reversed. It starts again after the last.
pub(super) struct OutputRows {
    /// For each butterfly, outermost first: the rows of its transform, and of each of its parts.
    /// Those past the last are zero.
    levels: [(usize, usize); Self::MAX_LEVELS],
    row: usize,
}

impl OutputRows {
    /// All butterflies but one have a size of three or more, and 3⁴⁰ rows are beyond any memory.
    const MAX_LEVELS: usize = 40;

    pub fn new(mut height: usize) -> Self {
        let mut levels = [(0, 0); Self::MAX_LEVELS];
        for (level, radix) in levels.iter_mut().zip(sweep_radices(height)) {
            *level = (height, height / radix);
            height /= radix;
        }
        Self { levels, row: 0 }
    }

    #[inline(always)]
    pub fn advance(&mut self) -> usize {
        let row = self.row;
        for &(whole, part) in self.levels.iter().take_while(|level| level.0 > 0) {
            self.row += part;
            if self.row < whole {
                break;
            }
            self.row -= whole;
        }
        row
    }
}
