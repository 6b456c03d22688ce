//! Filling a tile with the first levels of one transform, so that each lane has one residue left to do.
//!
//! With C residues and h rows, the outputs c, c + C, c + 2C, … are the transform of length h of
//! y\[j\] = exp(−2πi·jc/Ch) · Σₜ x\[j + th\]·exp(−2πi·tc/C).

use num_complex::Complex;

use super::{
    butterfly::butterfly,
    float::{Factors, Float, rounded},
    lanes::{LANES, Lanes, Split, transpose},
    roots::{Exponents, nth_root, root},
    shape::Shape,
    transfer::{Grid, Load},
    vector::{Vector, vectorised},
};
use crate::simd::Simd;

/// One reading of all the inputs of a transform.
pub(super) struct Sweep<'a, T: Float> {
    pub source: &'a dyn Load<T>,
    pub shape: Shape,
    /// The residue of the tile's first lane.
    pub first: usize,
    pub factors: Factors<T>,
    pub simd: Simd,
}

impl<T: Float> Sweep<'_, T> {
    /// Sums term by term. The inputs lie `stride` apart, from `start`.
    pub fn by_sums(&self, start: usize, stride: usize, tile: &mut [Lanes<T>]) {
        vectorised!(self.simd, sum::<T, _>(self, start, stride, tile));
    }

    /// Sums `size` terms at a time by butterflies, for eight rows at once. `twiddles` is empty, or has
    /// the factors before the sum for every row.
    pub fn by_butterflies(&self, size: usize, twiddles: &[Lanes<T>], tile: &mut [Lanes<T>]) {
        vectorised!(self.simd, by_blocks::<T, _>(self, size, twiddles, tile));
    }
}

#[inline(always)]
fn sum<T: Float, V: Vector<T>>(sweep: &Sweep<T>, mut index: usize, stride: usize, tile: &mut [Lanes<T>]) {
    let (Shape { radix, height, width, .. }, residues) = (sweep.shape, sweep.shape.residues());
    tile.fill(Lanes::zero());
    let exponents = Exponents::of_residues(sweep.first, residues);
    let mut weights = exponents.powers();
    for t in 0..residues {
        let weight = weights.advance::<T, V>();
        let to_next_vector =
            Lanes::splat(rounded(nth_root(0, t, if width > 1 { LANES } else { 0 }, residues)));
        for row in 0..height {
            let mut term = Lanes::splat(sweep.factors.scale(sweep.source.get(index)));
            tile[row].add_product::<V>(&term, &weight);
            for vector in 1..width {
                term.multiply::<V>(&to_next_vector);
                tile[vector * height + row].add_product::<V>(&term, &weight);
            }
            index += stride;
        }
    }
    for (vector, column) in tile.chunks_exact_mut(height).enumerate().filter(|_| height > 1) {
        let exponents = Exponents::of_residues(sweep.first + vector * LANES, radix);
        let mut twiddles = exponents.powers();
        for sum in column {
            sum.multiply::<V>(&twiddles.advance::<T, V>());
        }
    }
}

/// With t = s + S·u for S sweeps, the sum over u is a butterfly, and that over s goes by Horner's rule.
#[inline(always)]
fn by_blocks<T: Float, V: Vector<T>>(
    sweep: &Sweep<T>,
    size: usize,
    twiddles: &[Lanes<T>],
    tile: &mut [Lanes<T>],
) {
    let &Sweep { source, shape: Shape { radix, height, sweeps, .. }, first, factors, simd } = sweep;
    let mut weights = [Complex::ONE; LANES];
    for (lane, weight) in weights[..size].iter_mut().enumerate().filter(|_| sweeps > 1) {
        *weight = root(first + lane, size * sweeps);
    }
    let exponents = Exponents::of_residues(first, radix);
    let mut powers = twiddles.is_empty().then(|| exponents.powers());
    let (mut sums, mut terms) = ([Lanes::zero(); LANES], [Lanes::zero(); LANES]);
    for (row, block) in (0..).step_by(LANES).zip(tile.chunks_mut(LANES)) {
        for s in (0..sweeps).rev() {
            let (start, lanes) = (row + s * height, 0..block.len());
            source.load(
                &Grid { start, rows: size, stride: sweeps * height, lanes, factors, simd },
                None,
                &mut terms,
            );
            let weights = (s + 1 < sweeps).then_some(&weights);
            match size {
                5 => accumulate::<T, V, 5>(&terms, weights, &mut sums),
                7 => accumulate::<T, V, 7>(&terms, weights, &mut sums),
                _ => accumulate::<T, V, 8>(&terms, weights, &mut sums),
            }
        }
        transpose::<T, V>(sums.each_ref(), &mut terms);
        for (offset, (vector, sum)) in block.iter_mut().zip(&terms).enumerate() {
            *vector = match &mut powers {
                Some(powers) => powers.advance::<T, V>(),
                None => twiddles[row + offset],
            };
            vector.multiply::<V>(sum);
        }
    }
}

/// Makes `sums` the butterfly of `terms`, plus what they were times `weights`.
#[inline(always)]
fn accumulate<T: Float, V: Vector<T>, const R: usize>(
    terms: &[Lanes<T>; LANES],
    weights: Option<&[Complex<f64>; LANES]>,
    sums: &mut [Lanes<T>; LANES],
) {
    for part in 0..LANES / V::WIDTH {
        let mut column = [terms[0].part::<V>(part); R];
        for k in 1..R {
            column[k] = terms[k].part(part);
        }
        butterfly(&mut column);
        if let Some(weights) = weights {
            for k in 0..R {
                column[k] = column[k] + sums[k].part(part) * Split::splat(weights[k]);
            }
        }
        for k in 0..R {
            sums[k].set_part(part, column[k]);
        }
    }
}
