//! Filling a tile from one long transform by butterflies, a vector of rows at a time.
//!
//! With C residues and h rows, the outputs c, c + C, c + 2C, … are the transform of length h of
//! y\[j\] = exp(−2πi·jc/Ch) · Σₜ x\[j + th\]·exp(−2πi·tc/C). With t = s + S·u for S sweeps, the sum over u
//! is a butterfly, which serves all the lanes, and the sum over s goes by Horner's rule.

use super::butterfly::butterfly;
use super::roots::root;
use super::vector::{self, width};
use super::*;

/// One reading of all the inputs.
pub(crate) struct Blocks<'a, T: Float> {
    /// The size of the butterfly, and so the lanes in use: 5, 7 or 8.
    pub size: usize,
    pub sweeps: usize,
    /// The residue of the first lane.
    pub first: usize,
    /// The factor before the sum for every row, or nothing if they are to be computed.
    pub twiddles: &'a [Lanes<T>],
    /// That of the real parts must be 1.
    pub factors: Factors<T>,
}

impl<T: Float> Blocks<'_, T> {
    pub fn load<M: Memory>(&self, source: &Slice<Complex<T>, M>, tile: &mut [Lanes<T>]) {
        match self.size {
            5 => vectorised!(|simd| load::<T, _, M, 5>(simd, self, source, tile)),
            7 => vectorised!(|simd| load::<T, _, M, 7>(simd, self, source, tile)),
            _ => vectorised!(|simd| load::<T, _, M, 8>(simd, self, source, tile)),
        }
    }
}

#[inline(always)]
fn load<T: Float, S: Simd, M: Memory, const R: usize>(
    simd: S,
    blocks: &Blocks<T>,
    source: &Slice<Complex<T>, M>,
    tile: &mut [Lanes<T>],
) {
    let (&Blocks { sweeps, first, twiddles, factors, .. }, height) = (blocks, tile.len());
    let (mut weights, width) = ([Split { re: T::one(), im: T::zero() }; R], width::<T, S>());
    for (lane, weight) in weights.iter_mut().enumerate().filter(|_| sweeps > 1) {
        *weight = rounded(root(first + lane, R * sweeps)).into();
    }
    let exponents = Exponents::of_residues(first, R * sweeps * height);
    let mut powers = twiddles.is_empty().then(|| exponents.powers());
    for (row, block) in (0..).step_by(width).zip(tile.chunks_mut(width)) {
        let terms = Terms { source, stride: sweeps * height, len: block.len(), factors };
        let mut sums = terms.butterfly::<S, R>(simd, row + (sweeps - 1) * height);
        for s in (0..sweeps - 1).rev() {
            let column = terms.butterfly::<S, R>(simd, row + s * height);
            for k in 0..R {
                sums[k] = column[k] + sums[k] * weights[k];
            }
        }
        let twiddles = match &mut powers {
            Some(powers) => {
                block.iter_mut().for_each(
                    #[inline(always)]
                    |vector| *vector = powers.advance(simd),
                );
                None
            }
            None => Some(&twiddles[row..][..block.len()]),
        };
        for part in 0..R.div_ceil(width) {
            let mut square = [sums[0]; LANES];
            for lane in 0..width.min(R - part * width) {
                square[lane] = sums[part * width + lane];
            }
            transpose_square::<T, S>(&mut square);
            for offset in 0..width {
                let Some(vector) = block.get_mut(offset) else { break };
                let twiddle = twiddles.map_or(&*vector, |twiddles| &twiddles[offset]).part(simd, part);
                vector.set_part(part, square[offset] * twiddle);
            }
        }
    }
}

/// The inputs of `len` neighbouring butterflies.
struct Terms<'a, T: Float, M: Memory> {
    source: &'a Slice<Complex<T>, M>,
    stride: usize,
    len: usize,
    factors: Factors<T>,
}

impl<T: Float, M: Memory> Terms<'_, T, M> {
    #[inline(always)]
    fn butterfly<S: Simd, const R: usize>(&self, simd: S, start: usize) -> [Part<T, S>; R] {
        let (mut column, Factors(_, sign)) = ([Lanes::<T>::zero().part(simd, 0); R], self.factors);
        let (source, width) =
            (self.source.view(start..start + (R - 1) * self.stride + self.len), width::<T, S>());
        if self.len == width {
            for (k, term) in column.iter_mut().enumerate() {
                let values = &mut [Complex::new(T::zero(), T::zero()); LANES][..width];
                source.view(k * self.stride..k * self.stride + width).copy_to_slice(values);
                *term = vector::load(simd, values);
                term.im *= sign;
            }
        } else {
            for (k, term) in column.iter_mut().enumerate() {
                *term = read_few(&source.view(k * self.stride..k * self.stride + self.len), self.factors)
                    .part(simd, 0);
            }
        }
        butterfly::<T, _, R>(&mut column);
        column
    }
}

/// The values of `source`, then zeroes.
#[cold]
#[inline(never)]
pub(super) fn read_few<T: Float, M: Memory>(source: &Slice<Complex<T>, M>, factors: Factors<T>) -> Lanes<T> {
    let mut values = [Complex::new(T::zero(), T::zero()); LANES];
    source.copy_to_slice(&mut values[..source.len()]);
    Lanes::from_fn(|lane| factors.scale(values[lane]))
}
