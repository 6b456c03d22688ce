//! The transform inside small memory: in place, by decimation in frequency, down every column of a
//! matrix of [`Lanes`] at once. All lanes share their twiddle factors, so nothing is shuffled.

use super::butterfly::butterfly;
use super::factors::LARGEST_BUTTERFLY;
use super::lanes::parts;
use super::*;

const WIDEST_RADIX: usize = 8;
/// This many vectors stay in the processor's nearest cache, and are finished before the next.
const CACHED_VECTORS: usize = 128;

/// The butterflies that transform a column of some height, down to its rough part. That is the last level.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Levels {
    /// The rows of a transform at each level, outermost first, down to 1. All butterflies but one have a
    /// size of three or more, and 3²⁰ rows exceed [`Self::MOST_ROWS`].
    rows: [u32; 22],
    pub len: usize,
}

impl Levels {
    pub const MOST_ROWS: usize = 1 << 30;
    /// Leaves eight rows in their order.
    pub const NONE: Self = {
        let mut rows = [1; 22];
        rows[0] = LANES as u32;
        Self { rows, len: 1 }
    };

    pub fn new(mut height: usize) -> Self {
        let mut levels = Self { rows: [1; 22], len: 0 };
        // The last level needs no twiddle factors, so the widest butterfly goes there if it can.
        let last =
            if height.is_multiple_of(WIDEST_RADIX) && rough_part(height) == 1 { WIDEST_RADIX } else { 1 };
        while height > 1 {
            (levels.rows[levels.len], levels.len) = (height as u32, levels.len + 1);
            // Two levels of four are faster than one of eight and one of two.
            let widest = if (height / last).trailing_zeros() == 4 { 4 } else { WIDEST_RADIX };
            height /= next_radix(height / last, widest).unwrap_or(height);
        }
        levels
    }

    /// The rows that hold outputs 0, 1, 2, … after [`transform`](Self::transform).
    #[inline(always)]
    pub fn outputs(&self) -> OutputRows<'_> {
        OutputRows { row: 0, height: self.rows[0] as usize, step: self.rows[1] as usize, levels: self }
    }

    /// Transforms the columns of `matrix`, which lie one after another, but for a rough last level. `roots` is empty, or has all those
    /// whose order is the height.
    pub fn transform<T: Float>(&self, matrix: &mut [Lanes<T>], roots: &[Complex<f64>]) {
        descend(&self.rows[..=self.len], matrix, roots);
    }
}

/// A counter with its digits reversed. It starts again after the last row.
pub(crate) struct OutputRows<'a> {
    row: usize,
    height: usize,
    step: usize,
    levels: &'a Levels,
}

impl OutputRows<'_> {
    #[inline(always)]
    pub fn advance(&mut self) -> usize {
        let (row, mut whole) = (self.row, self.height);
        self.row += self.step;
        let mut level = 1;
        while self.row >= whole && level < self.levels.len {
            self.row = self.row - whole + self.levels.rows[level + 1] as usize;
            (whole, level) = (self.levels.rows[level] as usize, level + 1);
        }
        if self.row >= whole {
            self.row = 0;
        }
        row
    }
}

fn descend<T: Float>(rows: &[u32], matrix: &mut [Lanes<T>], roots: &[Complex<f64>]) {
    let &[len, part, ..] = rows else { return };
    let (radix, len) = (len / part, len as usize);
    if radix as usize > LARGEST_BUTTERFLY {
        return;
    }
    for batch in matrix.chunks_mut(len * (CACHED_VECTORS / len).max(1)) {
        if len == WIDEST_RADIX {
            vectorised!(|simd| split::<T, _, WIDEST_RADIX, false>(simd, batch, WIDEST_RADIX, &[]));
        } else {
            with_radix!(radix, R => vectorised!(|simd| split::<T, _, R, true>(simd, batch, len, roots)));
        }
        descend(&rows[1..], batch, roots);
    }
}

/// Splits each transform of `len` rows into `R` shorter ones.
#[inline(always)]
fn split<T: Float, S: Simd, const R: usize, const TWIDDLED: bool>(
    simd: S,
    matrix: &mut [Lanes<T>],
    len: usize,
    roots: &[Complex<f64>],
) {
    let (stride, root_step) = (len / R, roots.len() / len);
    let mut powers = (TWIDDLED && roots.is_empty()).then(|| Powers::new(1, len));
    for row in 0..stride {
        let mut factors = [Complex::ONE; R];
        if let Some(powers) = &mut powers {
            factors = twiddles(powers.advance());
        } else if TWIDDLED {
            for k in 1..R {
                factors[k] = roots[k * row * root_step];
            }
        }
        let mut start = row;
        while let Some(rows) = matrix.get_mut(start..start + (R - 1) * stride + 1) {
            for part in parts::<T, S>() {
                let mut column = [rows[0].part(simd, part); R];
                for k in 1..R {
                    column[k] = rows[k * stride].part(simd, part);
                }
                butterfly::<T, _, R>(&mut column);
                for k in 0..R {
                    let value = if TWIDDLED && k > 0 {
                        column[k] * Split::from(rounded::<T>(factors[k]))
                    } else {
                        column[k]
                    };
                    rows[k * stride].set_part(part, value);
                }
            }
            start += len;
        }
    }
}
