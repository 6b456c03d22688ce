//! Filling a tile with the first levels of one transform, summed term by term.
//!
//! With C residues and h rows, the outputs c, c + C, c + 2C, … are the transform of length h of
//! y\[j\] = exp(−2πi·jc/Ch) · Σₜ x\[j + th\]·exp(−2πi·tc/C).

use super::*;

/// One reading of all the inputs of a transform.
pub(crate) struct Sums<'a, T: Float> {
    pub source: &'a dyn Source<T>,
    pub shape: Shape,
    /// The residue of the tile's first lane.
    pub first: usize,
    pub factors: Factors<T>,
}

/// The inputs lie `stride` apart, from `index` on.
#[inline(always)]
pub(super) fn load<T: Float, S: Simd>(
    simd: S,
    sums: &Sums<T>,
    mut index: usize,
    stride: usize,
    tile: &mut [Lanes<T>],
) {
    let (Shape { radix, height, width, .. }, residues) = (sums.shape, sums.shape.residues());
    tile.fill(Lanes::zero());
    let exponents = Exponents::of_residues(sums.first, residues);
    let (mut weights, mut to_next) = (exponents.powers(), (width > 1).then(|| Powers::new(LANES, residues)));
    for _ in 0..residues {
        let weight = weights.advance(simd);
        let to_next_vector = Lanes::splat(rounded(to_next.as_mut().map_or(Complex::ONE, Powers::advance)));
        for row in 0..height {
            let mut term = Lanes::splat(sums.factors.scale(sums.source.get(index)));
            tile[row].add_product(simd, &term, &weight);
            for vector in 1..width {
                term.multiply(simd, &to_next_vector);
                tile[vector * height + row].add_product(simd, &term, &weight);
            }
            index += stride;
        }
    }
    for (vector, column) in tile.chunks_exact_mut(height).enumerate().filter(|_| height > 1) {
        let exponents = Exponents::of_residues(sums.first + vector * LANES, radix);
        let mut twiddles = exponents.powers();
        for sum in column {
            sum.multiply(simd, &twiddles.advance(simd));
        }
    }
}
