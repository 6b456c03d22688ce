//! Bit-parallel strips, for unit costs. Neighbouring distances differ by at most 1, so a row takes
//! a few bits of small memory and a boundary node one or two bits of large memory.

mod alphabet;
mod band;
mod diagonals;
mod kernel;
mod lanes;
mod metric;
mod plan;
mod strip;
mod sweep;
mod word;

use self::metric::{Differences, Metric};
pub(crate) use self::plan::StripPlan;
use self::strip::Layout;
use self::sweep::Strips;
use super::costs::Weights;
use super::{Alignment, Costs, Grid, hirschberg};
use crate::cost::{finite, is_valid};
use crate::layer::{Line, page_buffer};
use crate::prelude::*;
use lanes::{Lanes, WIDE, Wide, equal_among};
use strip::{LEAST_PLANES, ROWS_IN_LANES, Strip};

const NAME: &str = "bit-parallel edit distance";
/// An alignment's parts of this few rows are finished a node at a time.
const SLAB_ROWS: usize = 64;

/// The edit distance by bit-parallel strips, 64 nodes to a word operation.
///
/// The costs must be [`Weights`] that are all equal, or in which a substitution saves nothing over
/// a deletion and an insertion.
///
/// A strip with σ different letters has about H = 64M/(2 + ⌈log₂(σ + 1)⌉) rows. For lengths m ≤ n
/// and s = ⌈m/H⌉ strips it makes (s − 1)·⌈n/32⌉ writes and m + s·n + (s − 1)·⌈n/32⌉ reads, and
/// reads a strip again each time that σ doubles beyond 7. Without substitutions, 2 becomes 1 and
/// 32 becomes 64. If it is cheaper to keep the n/32 words in small memory, beside shorter strips, it
/// writes nothing. It needs M ≥ 56 for bytes.
///
/// # Errors
/// Those of [the module](super::edit_distance#errors), and [`Error::InvalidInput`] for other costs.
pub fn bit_parallel<T: Element + Ord, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Result<K::Cost> {
    distance(a, b, costs, |grid, metric| {
        let plan = StripPlan::tall::<T>(grid.memory(), metric, (grid.down.len(), grid.across.len())).0;
        let mut edits = grid.across.len();
        Strips::new(grid, metric, plan)?
            .sweep(grid.down, grid.across, &mut |word, _| edits = edits.wrapping_add_signed(word.sum()))?;
        Ok(edits)
    })
}

/// [`bit_parallel`] within a band around the diagonal, which at least doubles until it holds a
/// shortest path. For d edits it visits O(n·d) nodes, or O(n + d²) if d is below about 5√m and the
/// strings fit in small memory.
///
/// If both strings fit in about 7M bytes, it reads m + n letters and writes nothing. Otherwise it
/// writes nothing while the band does fit, and reads each letter at most once for each of O(log d)
/// bands. A wider band is swept in tall strips, with O((m + n)(1 + d/H)·log d) reads at worst.
///
/// # Errors
/// As for [`bit_parallel`].
pub fn banded<T: Element + Ord, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Result<K::Cost> {
    distance(a, b, costs, band::edits)
}

/// Prices the unit-cost distance that `edits` finds, or that a few words do.
#[inline]
fn distance<T: Element + Ord, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
    edits: impl FnOnce(&Grid<T, K, M>, Metric) -> Result<usize>,
) -> Result<K::Cost> {
    let (metric, weights) = require_unit(costs)?;
    a.memory().require_small(NAME, Layout::least_words::<T>(metric))?;
    let (first, second) = without_common_ends(a, b);
    let (down, across) = if first.len() > second.len() { (&second, &first) } else { (&first, &second) };
    let edits = match down.len() {
        0 => across.len(),
        rows if word::fits::<T>(rows) => word::edits::<T, M, 1>(metric, down, across),
        rows if word::fits_several::<T>(a.memory(), rows) => {
            word::edits::<T, M, { word::MOST_WORDS }>(metric, down, across)
        }
        _ => edits(&Grid::new(&first, &second, costs), metric)?,
    };
    let distance = match metric {
        Metric::Levenshtein => weights.substitute.times(edits),
        Metric::Indel => {
            let kept = (a.len() + b.len() - edits) / 2;
            weights.delete.times(a.len() - kept).plus(weights.insert.times(b.len() - kept))
        }
    };
    finite(distance, "the edit distance")
}

/// What two strings begin and end with alike costs no edit. Finding it reads a few letters twice, so it is left to
/// memories that count nothing.
#[inline]
fn without_common_ends<'a, T: Element + PartialEq, M: Memory>(
    a: &'a Slice<T, M>,
    b: &'a Slice<T, M>,
) -> (View<'a, T, M>, View<'a, T, M>) {
    if M::OBSERVES {
        return (a.view(..), b.view(..));
    }
    let start = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let ends = a.view(start..).into_iter().rev().zip(b.view(start..).into_iter().rev());
    let end = ends.take_while(|(a, b)| a == b).count();
    (a.view(start..a.len() - end), b.view(start..b.len() - end))
}

/// The metric, if the costs and the free small memory let these algorithms run.
#[inline]
fn runnable<T, K: Costs<T>>(memory: &impl Memory, costs: &K) -> Option<Metric> {
    classify(costs)
        .map(|(metric, _)| metric)
        .filter(|&metric| memory.small_free() >= Layout::least_words::<T>(metric))
}

/// Where the work can be done on a single reading of the strings, so that nothing is cheaper.
pub(crate) enum Fit {
    Word,
    SmallMemory,
}

#[inline]
pub(crate) fn fit<T, K: Costs<T>>(memory: &impl Memory, (m, n): (usize, usize), costs: &K) -> Option<Fit> {
    let metric = runnable(memory, costs)?;
    if word::fits::<T>(m) {
        return Some(Fit::Word);
    }
    StripPlan::short::<T>(memory, metric, (m, n))
        .filter(|plan| plan.holds_both(m, n))
        .map(|_| Fit::SmallMemory)
}

/// The Q of the best strips for the whole grid, and whether a band may do with less. It is `None` if neither can run.
pub(crate) fn best_plan<T: Element, K: Costs<T>, M: Memory>(grid: &Grid<T, K, M>) -> Option<(f64, bool)> {
    let (memory, lengths @ (m, n)) = (grid.memory(), (grid.down.len(), grid.across.len()));
    let metric = runnable(memory, grid.costs)?;
    let (plan, q) = StripPlan::tall::<T>(memory, metric, lengths);
    Some((q, band::may_help(m, n, plan.rows) || band::held_plan::<T>(memory, metric, lengths).is_some()))
}

/// Hirschberg's method over bit-parallel sweeps. The middle column is in small memory if it takes
/// no more than half.
pub(super) fn align<T: Element + Ord, K: Costs<T>, M: Memory>(
    grid: &Grid<T, K, M>,
) -> Result<Alignment<K::Cost, M>> {
    let (memory, metric) = (grid.memory(), require_unit(grid.costs)?.0);
    let least = Layout::least_words::<T>(metric);
    memory.require_small(NAME, least)?;
    let difference =
        |word: Differences, bit: usize| (word.rises >> bit & 1) as i64 - (word.falls >> bit & 1) as i64;
    hirschberg::align(grid, SLAB_ROWS, |down, left, right| {
        let words = down.len().div_ceil(64);
        let room = (free_bytes(memory) - least * WORD_BYTES).min(free_bytes(memory) / 2);
        let fits = words * size_of::<[u64; 2]>() <= room;
        let held = if fits { words } else { page_buffer::<[u64; 2]>(memory.model(), room / 4) };
        let mut forward = Line::new(memory, "forward column", words, held)?;
        let mut strips =
            Strips::new(grid, metric, StripPlan::tall::<T>(memory, metric, (down.len(), right.len())).0)?;
        let mut index = 0;
        strips.sweep(down, left, &mut |word, _| {
            forward.set(index, [word.rises, word.falls]);
            index += 1;
        })?;
        // Going up the middle column, follow the length of the best path through each node.
        let (mut row, mut length, mut best) = (down.len(), 0, (0, down.len()));
        let mut from_start = Differences { rises: 0, falls: 0 };
        strips.sweep(down.reversed(), right.reversed(), &mut |to_end, rows| {
            for bit in 0..rows {
                if row == down.len() || row % 64 == 0 {
                    let [rises, falls] = forward.get((row - 1) / 64);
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
#[inline]
fn classify<T, K: Costs<T>>(costs: &K) -> Option<(Metric, Weights<K::Cost>)> {
    let weights @ Weights { insert, delete, substitute } = costs.weights().filter(are_valid)?;
    if substitute >= insert.plus(delete) {
        Some((Metric::Indel, weights))
    } else {
        (insert == substitute && delete == substitute).then_some((Metric::Levenshtein, weights))
    }
}

fn are_valid<C: crate::cost::Cost>(weights: &Weights<C>) -> bool {
    [weights.insert, weights.delete, weights.substitute].into_iter().all(is_valid)
}

#[inline]
fn require_unit<T, K: Costs<T>>(costs: &K) -> Result<(Metric, Weights<K::Cost>)> {
    classify(costs).ok_or_else(|| {
        Error::invalid_input(if costs.weights().is_none_or(|weights| are_valid(&weights)) {
            "bit-parallel edit distance needs all edits to cost the same, or a substitution to cost \
             at least an insertion plus a deletion"
        } else {
            "a cost is negative or NaN"
        })
    })
}
