//! Moving values between an array and [`Lanes`].
//!
//! These are the only kernels that depend on the memory. The rest call them through `dyn`, and so are
//! compiled once for all backends.

use core::ops::{Deref, DerefMut, Range};

use aram_core::{Memory, Slice};
use num_complex::Complex;

use super::{
    float::{Factors, Float},
    kernel::Levels,
    lanes::{LANES, Lanes},
    vector::{Vector, vectorised},
};
use crate::simd::Simd;

/// Rows this far apart are too far for the processor to foresee.
const DISTANT: usize = 64;
/// So each is asked for this many rows in advance.
const ROWS_AHEAD: usize = 8;

/// Rows of consecutive values in an array, and their places in a tile that has one column of `rows`
/// vectors after another. Values move row by row.
#[derive(Clone)]
pub(super) struct Grid<T> {
    pub start: usize,
    pub rows: usize,
    pub stride: usize,
    /// The lanes of the tile that a row takes, counted through all its columns. A load starts at 0.
    pub lanes: Range<usize>,
    pub factors: Factors<T>,
    pub simd: Simd,
}

pub(super) trait Load<T: Float> {
    fn get(&self, index: usize) -> Complex<T>;

    /// Fills `tile`, or with a `weight` adds that multiple to it. Values past the array's end are zero.
    fn load(&self, grid: &Grid<T>, weight: Option<&Lanes<T>>, tile: &mut [Lanes<T>]);
}

pub(super) trait Store<T: Float>: Load<T> {
    /// Takes the tile's rows in the order in which `levels` leaves the outputs.
    fn store(&mut self, grid: &Grid<T>, levels: &Levels, tile: &[Lanes<T>]);
}

impl<T: Float, M: Memory, A: Deref<Target = Slice<Complex<T>, M>>> Load<T> for A {
    fn get(&self, index: usize) -> Complex<T> {
        Slice::get(self, index).unwrap_or(Complex::new(T::zero(), T::zero()))
    }

    fn load(&self, grid: &Grid<T>, weight: Option<&Lanes<T>>, tile: &mut [Lanes<T>]) {
        load_from(self, grid, weight, tile);
    }
}

impl<T: Float, M: Memory, A: DerefMut<Target = Slice<Complex<T>, M>>> Store<T> for A {
    fn store(&mut self, grid: &Grid<T>, levels: &Levels, tile: &[Lanes<T>]) {
        store_to(self, grid, levels, tile);
    }
}

fn load_from<T: Float, M: Memory>(
    source: &Slice<Complex<T>, M>,
    grid: &Grid<T>,
    weight: Option<&Lanes<T>>,
    tile: &mut [Lanes<T>],
) {
    vectorised!(grid.simd, load::<T, _, M>(source, grid, weight, tile));
}

fn store_to<T: Float, M: Memory>(
    target: &mut Slice<Complex<T>, M>,
    grid: &Grid<T>,
    levels: &Levels,
    tile: &[Lanes<T>],
) {
    vectorised!(grid.simd, store::<T, _, M>(target, grid, levels, tile));
}

#[inline(always)]
fn load<T: Float, V: Vector<T>, M: Memory>(
    source: &Slice<Complex<T>, M>,
    grid: &Grid<T>,
    weight: Option<&Lanes<T>>,
    tile: &mut [Lanes<T>],
) {
    let &Grid { rows, stride, factors, .. } = grid;
    // Few rows are a block, which the next one continues.
    let ahead = if rows > LANES { ROWS_AHEAD * stride } else { 2 * LANES };
    for row in 0..rows {
        let (mut start, mut place) = (grid.start + row * stride, row);
        let end = start + grid.lanes.end;
        while start < end {
            let mut values = [Complex::new(T::zero(), T::zero()); LANES];
            let lanes = if start + LANES <= end.min(source.len()) {
                source.prefetch(start + ahead..start + ahead + LANES);
                source.view(start..start + LANES).copy_to_slice(&mut values);
                Lanes::from_values::<V>(&values, factors)
            } else {
                load_few(source, start..end, factors)
            };
            match weight {
                Some(weight) => tile[place].add_product::<V>(&lanes, weight),
                None => tile[place] = lanes,
            }
            (start, place) = (start + LANES, place + rows);
        }
    }
}

#[cold]
fn load_few<T: Float, M: Memory>(
    source: &Slice<Complex<T>, M>,
    range: Range<usize>,
    factors: Factors<T>,
) -> Lanes<T> {
    let few = source.view(range.start.min(source.len())..range.end.min(source.len()));
    let mut values = [Complex::new(T::zero(), T::zero()); LANES];
    few.copy_to_slice(&mut values[..few.len()]);
    Lanes::from_fn(|lane| factors.scale(values[lane]))
}

#[inline(always)]
fn store<T: Float, V: Vector<T>, M: Memory>(
    target: &mut Slice<Complex<T>, M>,
    grid: &Grid<T>,
    levels: &Levels,
    tile: &[Lanes<T>],
) {
    let (&Grid { rows, stride, factors, .. }, lanes) = (grid, grid.lanes.clone());
    let (mut row, ahead) = (0, if rows > LANES { ROWS_AHEAD * stride } else { 2 * LANES });
    for output in 0..rows {
        let (mut start, mut lane) = (grid.start + output * stride, lanes.start);
        while lane < lanes.end {
            let (vector, first) = (&tile[lane / LANES * rows + row], lane % LANES);
            let len = (LANES - first).min(lanes.end - lane);
            if len == LANES {
                if stride >= DISTANT {
                    target.prefetch(start + ahead..start + ahead + LANES);
                }
                target.view_mut(start..start + LANES).copy_from_slice(&vector.to_values::<V>(factors));
            } else if len == 1 {
                target.set(start, factors.scale(vector.lane(first)));
            } else {
                target
                    .view_mut(start..start + len)
                    .copy_from_slice(&vector.to_values::<V>(factors)[first..first + len]);
            }
            (start, lane) = (start + len, lane + len);
        }
        row = levels.next_row(row);
    }
}
