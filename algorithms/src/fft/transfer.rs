//! Moving values between an array and [`Lanes`].
//!
//! These are the only kernels that depend on the memory. The rest call them through `dyn`, and so are
//! compiled once for all backends.

use core::ops::{Deref, DerefMut};

use super::blocks::{Blocks, read_few};
use super::*;

/// Rows lie too far apart for the processor to foresee, so each is asked for this many in advance.
const ROWS_AHEAD: usize = 8;

/// Rows of consecutive values in an array, and their places in a tile that has one column of `rows`
/// vectors after another. Values move row by row.
#[derive(Clone)]
pub(crate) struct Grid<T> {
    pub start: usize,
    pub rows: usize,
    pub stride: usize,
    /// The lanes of the tile that a row takes, counted through all its columns. A load starts at 0.
    pub lanes: Range<usize>,
    pub factors: Factors<T>,
}

pub(crate) trait Source<T: Float> {
    fn get(&self, index: usize) -> Complex<T>;

    /// Fills `tile`, or with a `weight` adds that multiple to it.
    fn load(&self, grid: &Grid<T>, weight: Option<&Lanes<T>>, tile: &mut [Lanes<T>]);

    fn load_blocks(&self, blocks: &Blocks<T>, tile: &mut [Lanes<T>]);
}

pub(crate) trait Target<T: Float>: Source<T> {
    /// Takes the tile's rows in the order in which `levels` leaves the outputs.
    fn store(&mut self, grid: &Grid<T>, levels: &Levels, tile: &[Lanes<T>]);
}

impl<T: Float, M: Memory, A: Deref<Target = Slice<Complex<T>, M>>> Source<T> for A {
    fn get(&self, index: usize) -> Complex<T> {
        self.deref()[index]
    }

    fn load(&self, grid: &Grid<T>, weight: Option<&Lanes<T>>, tile: &mut [Lanes<T>]) {
        load_from(self, grid, weight, tile);
    }

    fn load_blocks(&self, blocks: &Blocks<T>, tile: &mut [Lanes<T>]) {
        blocks.load(self, tile);
    }
}

impl<T: Float, M: Memory, A: DerefMut<Target = Slice<Complex<T>, M>>> Target<T> for A {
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
    vectorised!(|simd| load(simd, source, grid, weight, tile));
}

fn store_to<T: Float, M: Memory>(
    target: &mut Slice<Complex<T>, M>,
    grid: &Grid<T>,
    levels: &Levels,
    tile: &[Lanes<T>],
) {
    vectorised!(|simd| store(simd, target, grid, levels, tile));
}

#[inline(always)]
fn load<T: Float, S: Simd, M: Memory>(
    simd: S,
    source: &Slice<Complex<T>, M>,
    grid: &Grid<T>,
    weight: Option<&Lanes<T>>,
    tile: &mut [Lanes<T>],
) {
    let (&Grid { rows, stride, factors, .. }, len) = (grid, grid.lanes.end);
    for row in 0..rows {
        let start = grid.start + row * stride;
        if rows > 1 {
            source.prefetch(start + ROWS_AHEAD * stride..start + ROWS_AHEAD * stride + len);
        }
        let source = source.view(start..start + len);
        for vector in 0..len / LANES {
            let mut values = [Complex::new(T::zero(), T::zero()); LANES];
            source.view(vector * LANES..(vector + 1) * LANES).copy_to_slice(&mut values);
            put(simd, Lanes::from_values(simd, &values, factors), weight, &mut tile[vector * rows + row]);
        }
        if len % LANES > 0 {
            let few = read_few(&source.view(len - len % LANES..), factors);
            put(simd, few, weight, &mut tile[len / LANES * rows + row]);
        }
    }
}

#[inline(always)]
fn put<T: Float, S: Simd>(simd: S, lanes: Lanes<T>, weight: Option<&Lanes<T>>, place: &mut Lanes<T>) {
    match weight {
        Some(weight) => place.add_product(simd, &lanes, weight),
        None => *place = lanes,
    }
}

#[inline(always)]
fn store<T: Float, S: Simd, M: Memory>(
    simd: S,
    target: &mut Slice<Complex<T>, M>,
    grid: &Grid<T>,
    levels: &Levels,
    tile: &[Lanes<T>],
) {
    let (&Grid { rows, stride, factors, .. }, lanes) = (grid, grid.lanes.clone());
    // A block of eight rows is continued by the next.
    let ahead = if rows > LANES { ROWS_AHEAD * stride } else { 2 * LANES };
    match lanes {
        Range { start: 0, end: 7 } => {
            return store_column::<T, S, M, 7>(simd, target, grid, levels, tile, ahead);
        }
        Range { start: 0, end: 8 } => {
            return store_column::<T, S, M, 8>(simd, target, grid, levels, tile, ahead);
        }
        _ => {}
    }
    let mut order = levels.outputs();
    for output in 0..rows {
        let (row, mut start, mut lane) = (order.advance(), grid.start + output * stride, lanes.start);
        while lane < lanes.end {
            let (vector, first) = (&tile[lane / LANES * rows + row], lane % LANES);
            let len = (LANES - first).min(lanes.end - lane);
            if len == LANES {
                target.prefetch(start + ahead..start + ahead + LANES);
                target.view_mut(start..start + LANES).copy_from_slice(&vector.to_values(simd, factors));
            } else if len == 1 {
                target.set(start, factors.scale(vector.lane(first)));
            } else {
                let values = vector.to_values(simd, factors);
                target.view_mut(start..start + len).copy_from_slice(&values[first..first + len]);
            }
            (start, lane) = (start + len, lane + len);
        }
    }
}

/// The common case of [`store`]: the first `N` lanes of one column.
#[inline(always)]
fn store_column<T: Float, S: Simd, M: Memory, const N: usize>(
    simd: S,
    target: &mut Slice<Complex<T>, M>,
    &Grid { mut start, rows, stride, factors, .. }: &Grid<T>,
    levels: &Levels,
    tile: &[Lanes<T>],
    ahead: usize,
) {
    let (mut order, mut target) = (levels.outputs(), target.view_mut(..));
    for _ in 0..rows {
        if stride > N {
            target.prefetch(start + ahead..start + ahead + N);
        }
        target
            .view_mut(start..start + N)
            .copy_from_slice(&tile[order.advance()].to_values(simd, factors)[..N]);
        start += stride;
    }
}
