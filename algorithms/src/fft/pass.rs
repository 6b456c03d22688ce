//! One pass over large memory, in Stockham's indexing, which needs no bit reversal.
//!
//! The values form a matrix of `radix` rows. The pass transforms each column, multiplies by twiddle
//! factors, and interleaves the results so that the next pass again finds its inputs in columns: output k
//! of the column `base + offset`, with `offset < finished`, belongs at `base·radix + offset + finished·k`,
//! and its twiddle factor has the exponent `base·k`.

use core::array;

use super::blocks::Blocks;
use super::rough::Convolver;
use super::sums::{self, Sums};
use super::*;

/// Twiddle factors that a plan has kept. Those that are missing are computed.
#[derive(Clone, Copy)]
pub(crate) struct Tables<'a, T: Float> {
    /// For [`Levels::transform`].
    pub roots: &'a [Complex<f64>],
    /// For [`Blocks`].
    pub twiddles: &'a [Lanes<T>],
}

impl<T: Float> Tables<'_, T> {
    pub const NONE: Self = Self { roots: &[], twiddles: &[] };
}

#[derive(Clone, Copy)]
pub(crate) struct Pass {
    pub stage: Stage,
    pub shape: Shape,
    pub levels: Levels,
    pub limits: Limits,
}

impl Pass {
    pub fn new(stage: Stage, shape: Shape, limits: Limits) -> Self {
        Self { stage, shape, levels: Levels::new(shape.height), limits }
    }

    /// About how many values of its tile the pass reads and writes.
    pub fn small_accesses(&self) -> usize {
        let Shape { width, lanes, sweeps, .. } = self.shape;
        let loading = if lanes == LanesHold::Sums { width * LANES * sweeps } else { sweeps };
        self.stage.len.saturating_mul(2 * (loading + self.levels.len + 1))
    }

    /// Without a `source`, works in place.
    pub fn run<T: Float>(
        &self,
        source: Option<&dyn Source<T>>,
        target: &mut dyn Target<T>,
        direction: Direction,
        tables: Tables<T>,
        tile: &mut [Lanes<T>],
    ) {
        let (shape, [factors, on_store]) = (self.shape, direction.factors(self.shape.radix));
        let (columns, residues) = (self.stage.len / shape.radix, shape.residues());
        let (tile, room) = tile.split_at_mut(shape.height * shape.width);
        let mut convolver = (!room.is_empty()).then(|| Convolver::new(rough_part(shape.height), room));
        if shape.lanes == LanesHold::Columns {
            for first in (0..columns).step_by(shape.width * LANES) {
                let columns = first..columns.min(first + shape.width * LANES);
                let tile = &mut tile[..columns.len().div_ceil(LANES) * shape.height];
                for residue in 0..residues {
                    self.load_columns(source.unwrap_or(target), columns.clone(), residue, factors, tile);
                    self.transform(tile, &[], convolver.as_mut(), |lane| (first + lane, residue));
                    self.store_columns(tile, columns.clone(), residue, on_store, target);
                }
            }
            return;
        }
        let lanes = if let LanesHold::Butterflies(size) = shape.lanes { size } else { shape.width * LANES };
        for column in 0..columns {
            for first in (0..residues).step_by(lanes) {
                let (source, Shape { sweeps, .. }) = (source.unwrap_or(target), shape);
                if let LanesHold::Butterflies(size) = shape.lanes {
                    source.load_blocks(
                        &Blocks { size, sweeps, first, twiddles: tables.twiddles, factors },
                        tile,
                    );
                } else {
                    vectorised!(|simd| sums::load(
                        simd,
                        &Sums { source, shape, first, factors },
                        column,
                        columns,
                        tile
                    ));
                }
                self.transform(tile, tables.roots, convolver.as_mut(), |lane| (column, first + lane));
                // Only the first pass leaves neighbouring residues side by side.
                let len = lanes.min(residues - first);
                let together = if self.stage.finished == 1 { len } else { 1 };
                for lane in (0..len).step_by(together) {
                    target.store(
                        &self.outputs(column, first + lane, lane..lane + together, on_store),
                        &self.levels,
                        tile,
                    );
                }
            }
        }
    }

    /// Gives each of `columns` a lane, with the first levels done for one `residue`.
    pub fn load_columns<T: Float>(
        &self,
        source: &dyn Source<T>,
        columns: Range<usize>,
        residue: usize,
        factors: Factors<T>,
        tile: &mut [Lanes<T>],
    ) {
        let Shape { radix, height, sweeps, .. } = self.shape;
        let (stride, lanes) = (self.stage.len / radix, 0..columns.len());
        let mut grid = Grid { start: columns.start, rows: height, stride, lanes, factors };
        for term in 0..sweeps {
            let weight = (term > 0).then(|| Lanes::splat(rounded(nth_root(0, term, residue, sweeps))));
            source.load(&grid, weight.as_ref(), tile);
            grid.start += height * stride;
        }
        for column in tile.chunks_exact_mut(height).filter(|_| residue > 0) {
            vectorised!(|simd| twiddle_rows(simd, column, Powers::new(residue, radix)));
        }
    }

    /// Finishes the transforms in `tile`, given the column and the residue that each lane holds, and
    /// multiplies by the twiddle factors for the next pass.
    pub fn transform<T: Float>(
        &self,
        tile: &mut [Lanes<T>],
        roots: &[Complex<f64>],
        convolver: Option<&mut Convolver<T>>,
        holds: impl Fn(usize) -> (usize, usize),
    ) {
        let Stage { len, radix, finished } = self.stage;
        self.levels.transform(tile, roots);
        if let Some(convolver) = convolver {
            convolver.transform(tile);
        }
        if finished * radix == len {
            return;
        }
        for (vector, column) in tile.chunks_exact_mut(self.shape.height).enumerate() {
            let held: [_; LANES] = array::from_fn(|lane| holds(vector * LANES + lane));
            let held = held.map(|(column, residue)| (column - column % finished, residue));
            let (first, step) = (
                held.map(|(base, residue)| base * residue),
                held.map(|(base, _)| base * self.shape.residues()),
            );
            vectorised!(|simd| twiddle_outputs(
                simd,
                column,
                &self.levels,
                &Exponents { first, step, order: len }
            ));
        }
    }

    /// Writes each group of columns that share a base, and so finishes one page before the next.
    pub fn store_columns<T: Float>(
        &self,
        tile: &[Lanes<T>],
        columns: Range<usize>,
        residue: usize,
        factors: Factors<T>,
        target: &mut dyn Target<T>,
    ) {
        let (Stage { radix, finished, .. }, height) = (self.stage, self.shape.height);
        let mut column = columns.start;
        while column < columns.end {
            let (lane, left) = (column - columns.start, columns.end - column);
            // Eight groups of one are faster together, where no page minds the order.
            if finished == 1
                && self.limits.page == 1
                && height == radix
                && height >= 8 * LANES
                && left >= LANES
            {
                let grid = Grid { rows: LANES, stride: radix, ..self.outputs(column, 0, 0..LANES, factors) };
                let vectors = &tile[lane / LANES * height..][..height];
                vectorised!(|simd| store_transposed(simd, vectors, &self.levels, grid, target));
                column += LANES;
            } else {
                let len = left.min(finished - column % finished);
                target.store(&self.outputs(column, residue, lane..lane + len, factors), &self.levels, tile);
                column += len;
            }
        }
    }

    /// Where `lanes` of the tile go, of which the first holds `residue` of `column`.
    fn outputs<T>(&self, column: usize, residue: usize, lanes: Range<usize>, factors: Factors<T>) -> Grid<T> {
        let (Stage { radix, finished, .. }, offset) = (self.stage, column % self.stage.finished);
        let (start, stride) =
            ((column - offset) * radix + offset + finished * residue, finished * self.shape.residues());
        Grid { start, rows: self.shape.height, stride, lanes, factors }
    }
}

#[inline(always)]
fn twiddle_rows<T: Float, S: Simd>(simd: S, column: &mut [Lanes<T>], mut twiddles: Powers) {
    for vector in column {
        vector.multiply(simd, &Lanes::splat(rounded(twiddles.advance())));
    }
}

#[inline(always)]
fn twiddle_outputs<T: Float, S: Simd>(
    simd: S,
    column: &mut [Lanes<T>],
    levels: &Levels,
    exponents: &Exponents,
) {
    let (mut twiddles, mut order) = (exponents.powers(), levels.outputs());
    for _ in 0..column.len() {
        column[order.advance()].multiply(simd, &twiddles.advance(simd));
    }
}

/// Writes each lane of `column` as a row of `grid`, eight outputs at a time.
#[inline(always)]
fn store_transposed<T: Float, S: Simd>(
    simd: S,
    column: &[Lanes<T>],
    levels: &Levels,
    mut grid: Grid<T>,
    target: &mut dyn Target<T>,
) {
    let (mut block, mut order) = ([Lanes::zero(); LANES], levels.outputs());
    for first in (0..column.len()).step_by(LANES) {
        let mut rows = [&column[0]; LANES];
        for vector in &mut rows {
            *vector = &column[order.advance()];
        }
        transpose(simd, rows, &mut block);
        grid.lanes.end = LANES.min(column.len() - first);
        target.store(&grid, &Levels::NONE, &block);
        grid.start += LANES;
    }
}
