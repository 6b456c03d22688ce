//! The part of a pass that is in small memory, and its way in and out.

use std::{array, ops::Range};

use aram_core::{Error, Memory, Slice, Small, words_of};

use super::{
    Complex, Direction, Float,
    kernel::{OutputRows, transform_columns},
    lanes::{LANES, Lanes, Scale, rounded},
    plan::Shape,
    roots::{lane_powers, root},
};
use crate::simd::Simd;

/// Where the lanes of one vector go, row after row, and with which twiddle factors.
pub(super) struct Destination {
    /// The lanes in use.
    pub lanes: usize,
    pub starts: [usize; LANES],
    pub stride: usize,
    pub first_exponents: [usize; LANES],
    pub exponent_steps: [usize; LANES],
}

pub(super) struct Tile<T: Float, M: Memory> {
    /// Row by row.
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
        let (Shape { radix, width, .. }, on_load) = (self.shape, self.on_load);
        let (stride, rows) = (source.len() / radix, self.vectors.as_mut_slice().chunks_exact_mut(width));
        self.simd.run(
            #[inline(always)]
            || {
                for (row, vectors) in rows.enumerate() {
                    let (mut start, end) = (row * stride + columns.start, row * stride + columns.end);
                    for vector in vectors {
                        let mut values = [Complex::new(T::zero(), T::zero()); LANES];
                        if start + LANES <= end {
                            source.view(start..start + LANES).copy_to_slice(&mut values);
                        } else if start < end {
                            values = read_few(&source.view(start..end));
                        }
                        *vector = Lanes::from_fn(|lane| values[lane]).scaled(on_load);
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
                    for row in vectors.chunks_exact_mut(width) {
                        let mut term = Lanes::splat(source[index].scaled(on_load)) * weight;
                        row[0] = row[0] + term;
                        for sum in &mut row[1..] {
                            term = term * to_next_vector;
                            *sum = *sum + term;
                        }
                        index += stride;
                    }
                }
                for vector in 0..width {
                    let mut twiddles = lane_powers([0; LANES], lane_residues(vector), radix);
                    for row in 0..height {
                        let sum = &mut vectors[row * width + vector];
                        *sum = *sum * twiddles.advance().rounded();
                    }
                }
            },
        );
        self.charge((3 + 2 * residues) * self.vectors.len());
    }

    pub fn transform(&mut self) {
        let sweeps = transform_columns(self.simd, self.vectors.as_mut_slice(), self.shape.width);
        self.charge(2 * sweeps * self.vectors.len());
    }

    /// Writes out the `vector`th vector of every row.
    pub fn store(&mut self, vector: usize, to: &Destination, target: &mut Slice<Complex<T>, M>) {
        let (Shape { height, width, .. }, on_store) = (self.shape, self.on_store);
        let (vectors, rows) = (self.vectors.as_slice(), &mut self.output_rows);
        let adjacent = to.lanes == LANES && to.starts.windows(2).all(|pair| pair[0] + 1 == pair[1]);
        let twiddled = to.exponent_steps != [0; LANES];
        self.simd.run(
            #[inline(always)]
            || {
                let mut twiddles = lane_powers(to.first_exponents, to.exponent_steps, target.len());
                for offset in (0..height).map(|row| row * to.stride) {
                    let mut values = vectors[rows.advance() * width + vector];
                    if twiddled {
                        values = values * twiddles.advance().rounded();
                    }
                    let values = values.scaled(on_store).to_array();
                    if adjacent {
                        let start = to.starts[0] + offset;
                        target.view_mut(start..start + LANES).copy_from_slice(&values);
                    } else {
                        for (start, value) in to.starts[..to.lanes].iter().zip(values) {
                            target.set(start + offset, value);
                        }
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
