//! The part of a pass that is in small memory, and its way in and out.

use std::{array, ops::Range};

use aram_core::{Error, Memory, Slice, Small, words_of};

use super::{
    Complex, Direction, Float,
    destination::{BLOCK_ROWS, Destination},
    kernel::{OutputRows, transform_columns},
    lanes::{LANES, Lanes, Scale, rounded},
    plan::Shape,
    roots::{lane_powers, root},
};
use crate::simd::Simd;

/// Rows lie too far apart for the processor to foresee, so each is asked for this many in advance.
const ROWS_AHEAD: usize = 4;

/// Columns are transformed this many vectors at a time, so that they stay cached until they are stored.
const BATCH_VECTORS: usize = 1024;

pub(super) struct Tile<T: Float, M: Memory> {
    /// Column by column.
    vectors: Small<Lanes<T>, M>,
    shape: Shape,
    output_rows: OutputRows,
    on_load: (T, T),
    on_store: (T, T),
    simd: Simd,
}

impl<T: Float, M: Memory> Tile<T, M> {
    pub fn new(memory: &M, shape: Shape, direction: Direction, simd: Simd) -> Result<Self, Error> {
        let vectors = memory.small(shape.height * shape.width)?;
        let [on_load, on_store] = direction.factors(shape.radix);
        Ok(Self { vectors, shape, output_rows: OutputRows::new(shape.height), on_load, on_store, simd })
    }

    /// Gives each of `columns` a lane.
    pub fn load_columns(&mut self, source: &Slice<Complex<T>, M>, columns: Range<usize>) {
        let (Shape { height, width, .. }, on_load) = (self.shape, self.on_load);
        let (stride, vectors) = (source.len() / height, self.vectors.as_mut_slice());
        self.simd.run(
            #[inline(always)]
            || {
                for row in 0..height {
                    let (mut start, end) = (row * stride + columns.start, row * stride + columns.end);
                    source.prefetch(start + ROWS_AHEAD * stride..end + ROWS_AHEAD * stride);
                    for vector in 0..width {
                        let mut values = [Complex::new(T::zero(), T::zero()); LANES];
                        if start + LANES <= end {
                            source.view(start..start + LANES).copy_to_slice(&mut values);
                        } else if start < end {
                            values = read_few(&source.view(start..end));
                        }
                        vectors[vector * height + row] = Lanes::from_fn(|lane| values[lane]).scaled(on_load);
                        start += LANES;
                    }
                }
            },
        );
        self.charge(self.vectors.len());
    }

    /// Reads all of `column`, and does the first levels of its transform for the residues from `first`.
    ///
    /// With C residues and h rows, the outputs c, c + C, c + 2C, … are the transform of length h of
    /// y\[j\] = exp(−2πi·jc/Ch) · Σₜ x\[j + th\]·exp(−2πi·tc/C).
    pub fn load_residues(&mut self, source: &Slice<Complex<T>, M>, column: usize, first: usize) {
        let (Shape { radix, height, width, .. }, residues) = (self.shape, self.shape.residues());
        let (stride, on_load, vectors) = (source.len() / radix, self.on_load, self.vectors.as_mut_slice());
        let lane_residues = |vector: usize| array::from_fn(|lane| first + vector * LANES + lane);
        self.simd.run(
            #[inline(always)]
            || {
                vectors.fill(Lanes::splat(Complex::new(T::zero(), T::zero())));
                let mut weights = lane_powers([0; LANES], lane_residues(0), residues);
                let mut index = column;
                for t in 0..residues {
                    let weight = weights.advance().rounded();
                    let to_next_vector = Lanes::splat(rounded(root((t * LANES) as u128, residues)));
                    for row in 0..height {
                        let mut term = Lanes::splat(source[index].scaled(on_load)) * weight;
                        vectors[row] = vectors[row] + term;
                        for vector in 1..width {
                            let sum = &mut vectors[vector * height + row];
                            term = term * to_next_vector;
                            *sum = *sum + term;
                        }
                        index += stride;
                    }
                }
                for vector in 0..width {
                    let mut twiddles = lane_powers([0; LANES], lane_residues(vector), radix);
                    for sum in &mut vectors[vector * height..][..height] {
                        *sum = *sum * twiddles.advance().rounded();
                    }
                }
            },
        );
        self.charge((3 + 2 * residues) * self.vectors.len());
    }

    fn transform(&mut self, columns: Range<usize>) {
        let height = self.shape.height;
        let vectors = &mut self.vectors.as_mut_slice()[columns.start * height..columns.end * height];
        let sweeps = transform_columns(self.simd, vectors, height);
        self.charge(2 * sweeps * columns.len() * height);
    }

    /// Transforms the `vector`th column of the tile, and writes it out. Columns must come in order.
    pub fn store(&mut self, vector: usize, to: &Destination, target: &mut Slice<Complex<T>, M>) {
        let (height, on_store) = (self.shape.height, self.on_store);
        let batch = BATCH_VECTORS.div_ceil(height);
        if vector.is_multiple_of(batch) {
            self.transform(vector..self.shape.width.min(vector + batch));
        }
        let (vectors, rows) = (&self.vectors.as_slice()[vector * height..], &mut self.output_rows);
        let (adjacent, twiddled) = (to.has_adjacent_lanes(), to.exponent_steps != [0; LANES]);
        self.simd.run(
            #[inline(always)]
            || {
                let mut twiddles = lane_powers(to.first_exponents, to.exponent_steps, target.len());
                let mut block = [vectors[0]; BLOCK_ROWS];
                for first_row in (0..height).step_by(BLOCK_ROWS) {
                    let block = &mut block[..BLOCK_ROWS.min(height - first_row)];
                    for values in &mut *block {
                        let row = vectors[rows.advance()];
                        *values =
                            if twiddled { row * twiddles.advance().rounded() } else { row }.scaled(on_store);
                    }
                    if adjacent {
                        to.write_by_row(first_row, block, target);
                    } else {
                        to.write_by_lane(first_row, block, target);
                    }
                }
            },
        );
        self.charge(height);
    }

    fn charge(&self, vectors: usize) {
        self.vectors.memory().charge_small(vectors * words_of::<Lanes<T>>());
    }
}

/// The values of `source`, then zeroes.
#[cold]
fn read_few<T: Float, M: Memory>(source: &Slice<Complex<T>, M>) -> [Complex<T>; LANES] {
    array::from_fn(|lane| source.get(lane).unwrap_or(Complex::new(T::zero(), T::zero())))
}
