//! Bit-parallel strips, for unit costs. Neighbouring distances differ by at most 1, so a row takes
//! a few bits of small memory and a boundary node one or two bits of large memory.

mod kernel;
mod lanes;
mod strip;

use aram_core::{Array, Element, Error, Memory, Slice, words_of};
use aram_macros::aram;

use self::{
    kernel::{Differences, Metric},
    strip::{LEAST_PLANES, Layout, Strip},
};
use super::{
    alignment::Alignment,
    costs::{Costs, Weights},
    grid::{Grid, Text},
    hirschberg,
};
use crate::cost::{Arithmetic, is_valid};

/// An alignment's parts of this few rows are finished a node at a time.
const SLAB_ROWS: usize = 64;
/// Columns for each call of the kernel. It divides the columns in a boundary word.
const BATCH: usize = 16;

/// The edit distance by bit-parallel strips, 64 nodes to a word operation.
///
/// The costs must be [`Weights`] that are all equal, or in which a substitution saves nothing over
/// a deletion and an insertion.
///
/// A strip with σ different letters has about H = 64M/(2 + ⌈log₂(σ + 1)⌉) rows. For lengths m ≤ n
/// and s = ⌈m/H⌉ strips it makes (s − 1)·⌈n/32⌉ writes and m + s·n + (s − 1)·⌈n/32⌉ reads, and
/// reads a strip again each time that σ doubles beyond 7. Without substitutions, 2 becomes 1 and
/// 32 becomes 64. It needs M ≥ 56 for bytes.
///
/// # Errors
/// Those of [the module](super::edit_distance#errors), and [`Error::InvalidInput`] for other costs.
pub fn bit_parallel<T: Element + Ord, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Result<K::Cost, Error> {
    let grid = Grid::new(a, b, costs);
    let (metric, weights) = classify(costs)?;
    let mut edits = grid.across.len();
    Strips::new(&grid, metric)?.sweep(grid.down, grid.across, |word, _| {
        edits = edits + word.rises.count_ones() as usize - word.falls.count_ones() as usize;
    })?;
    grid.accept(match metric {
        Metric::Levenshtein => weights.substitute.times(edits),
        Metric::Indel => {
            let kept = (a.len() + b.len() - edits) / 2;
            weights.delete.times(a.len() - kept).plus(weights.insert.times(b.len() - kept))
        }
    })
}

/// Q, or `None` if the algorithm cannot run. The alphabet is taken to be small.
pub(super) fn predict<T: Element, K: Costs<T>, M: Memory>(grid: &Grid<T, K, M>) -> Option<f64> {
    let (metric, _) = classify(grid.costs).ok()?;
    let (m, n, free) = (grid.down.len(), grid.across.len() as f64, grid.memory().small_free());
    (free >= Layout::least_words::<T>(metric)).then(|| {
        let strips = m.div_ceil(Layout::first::<T>(metric, m, free, LEAST_PLANES).rows.max(1)).max(1) as f64;
        let boundary = (strips - 1.0) * (n * metric.bits() as f64 / 64.0).ceil();
        let omega = grid.memory().model().omega() as f64;
        (m as f64 + strips * n) * words_of::<T>() as f64 + boundary * (1.0 + omega)
    })
}

/// Hirschberg's method over bit-parallel sweeps.
pub(super) fn align<T: Element + Ord, K: Costs<T>, M: Memory>(
    grid: &Grid<T, K, M>,
) -> Result<Alignment<K::Cost, M>, Error> {
    let mut strips = Strips::new(grid, classify(grid.costs)?.0)?;
    let mut forward = grid.memory().zeroed::<[u64; 2]>(grid.down.len().div_ceil(64))?.named("forward column");
    let difference =
        |word: Differences, bit: usize| (word.rises >> bit & 1) as i64 - (word.falls >> bit & 1) as i64;
    hirschberg::align(grid, SLAB_ROWS, |down, left, right| {
        let mut words = 0;
        strips.sweep(down, left, |word, _| {
            forward.set(words, [word.rises, word.falls]);
            words += 1;
        })?;
        // Going up the middle column, follow the length of the best path through each node.
        let (mut row, mut length, mut best) = (down.len(), 0, (0, down.len()));
        let mut from_start = Differences { rises: 0, falls: 0 };
        strips.sweep(down.reversed(), right.reversed(), |to_end, rows| {
            for bit in 0..rows {
                if row == down.len() || row % 64 == 0 {
                    let [rises, falls] = forward[(row - 1) / 64];
                    from_start = Differences { rises, falls };
                }
                row -= 1;
                length += difference(to_end, bit) - difference(from_start, row % 64);
                best = best.min((length, row));
            }
        })?;
        Ok(best.1)
    })
}

/// The unit-cost distance whose shortest paths are shortest under `costs` too.
fn classify<T, K: Costs<T>>(costs: &K) -> Result<(Metric, Weights<K::Cost>), Error> {
    if let Some(weights @ Weights { insert, delete, substitute }) = costs.weights() {
        if ![insert, delete, substitute].into_iter().all(is_valid) {
            return Err(Error::invalid_input("a cost is negative or NaN"));
        } else if substitute >= insert.plus(delete) {
            return Ok((Metric::Indel, weights));
        } else if insert == substitute && delete == substitute {
            return Ok((Metric::Levenshtein, weights));
        }
    }
    Err(Error::invalid_input(
        "bit-parallel edit distance needs all edits to cost the same, or a substitution to cost \
         at least an insertion plus a deletion",
    ))
}

struct Strips<'a, T, K, M: Memory> {
    grid: &'a Grid<'a, T, K, M>,
    metric: Metric,
    free: usize,
    /// The planes that earlier strips turned out to need.
    planes: usize,
    /// The horizontal differences below the last strip, packed.
    boundary: Array<u64, M>,
}

#[aram]
impl<'a, T: Element + Ord, K: Costs<T>, M: Memory> Strips<'a, T, K, M> {
    fn new(grid: &'a Grid<'a, T, K, M>, metric: Metric) -> Result<Self, Error> {
        let free =
            grid.memory().require_small("bit-parallel edit distance", Layout::least_words::<T>(metric))?;
        let boundary =
            grid.memory().zeroed(grid.across.len().div_ceil(64 / metric.bits()))?.named("boundary");
        Ok(Self { grid, metric, free, planes: LEAST_PLANES, boundary })
    }

    /// Hands `last_column` the differences down the right edge, with the number of rows in each word.
    fn sweep(
        &mut self,
        down: Text<T, M>,
        across: Text<T, M>,
        mut last_column: impl FnMut(Differences, usize),
    ) -> Result<(), Error> {
        let mut start = 0;
        while start < down.len() {
            let layout = Layout::first::<T>(self.metric, down.len() - start, self.free, self.planes);
            let end = start + layout.rows;
            let Some(strip) = Strip::load(self.grid.memory(), layout, down.part(start..end))? else {
                self.planes += 1;
                continue;
            };
            self.cross(strip, layout, across, (start > 0, end < down.len()), &mut last_column);
            start = end;
        }
        Ok(())
    }

    /// Sweeps one strip across, a boundary word at a time.
    fn cross(
        &mut self,
        mut strip: Strip<T, M>,
        layout: Layout,
        across: Text<T, M>,
        (strip_above, strip_below): (bool, bool),
        last_column: &mut dyn FnMut(Differences, usize),
    ) {
        let (grid, metric, lanes, n) = (self.grid, self.metric, layout.lanes, across.len());
        let (mut wavefront, alphabet) = strip.start();
        let (bits, per_word) = (metric.bits(), 64 / metric.bits());
        // The bottom lane is lanes − 1 steps late, so a word is written only after it was read.
        let (mut steps, mut pending) = (0usize, 0);
        let mut emit = |boundary: &mut Array<u64, M>, difference: u64| {
            steps += 1;
            if let Some(j) = steps.checked_sub(lanes).filter(|_| strip_below) {
                pending |= difference << (j * bits % 64);
                if (j + 1) * bits % 64 == 0 || j + 1 == n {
                    boundary[j * bits / 64] = core::mem::take(&mut pending);
                }
            }
        };
        let mut above = 0;
        let mut batch = [0; BATCH];
        for start in (0..n).step_by(BATCH) {
            if strip_above && start % per_word == 0 {
                above = self.boundary[start / per_word];
            }
            let columns = &mut batch[..BATCH.min(n - start)];
            for (column, j) in columns.iter_mut().zip(start..) {
                let difference = if strip_above { above & ((1 << bits) - 1) } else { metric.rise().into() };
                *column = u64::from(alphabet.code(across.at(j))) << 2 | difference;
                above >>= bits;
            }
            wavefront.advance(columns);
            columns.iter().for_each(|&difference| emit(&mut self.boundary, difference));
            grid.progress(columns.len() * layout.rows);
        }
        // Each further step brings one more lane to the right edge.
        let mut rows_left = layout.rows;
        for lane in 0..lanes {
            if lane > 0 {
                let mut column = [0];
                wavefront.advance(&mut column);
                emit(&mut self.boundary, column[0]);
            }
            for Differences { rises, falls } in wavefront.differences(lane).take(rows_left.div_ceil(64)) {
                let rows = rows_left.min(64);
                let real = !0 >> (64 - rows);
                last_column(Differences { rises: rises & real, falls: falls & real }, rows);
                rows_left -= rows;
            }
        }
        grid.memory().charge_small((n + lanes - 1) * wavefront.words_per_column());
    }
}
