//! The predicted Q of the dynamic programs that fill a table, and their choices.

use super::cheapest_in_time;
use super::fitted::*;
use crate::dynamic::intervals::{Point, pairs, table_bytes};
use crate::dynamic::{gaps, interval_tiles, knuth};
use crate::gap_alignment::{self, GapCosts};
use crate::matrix_chain;
use crate::optimal_bst::{self, Sums};
use crate::prelude::*;

/// Knuth's algorithm takes about as long for an entry as tiles do for this many splits.
const SPLITS_IN_KNUTHS_TIME: f64 = 9.0;

/// The algorithm with the least predicted Q. It reads nothing.
pub fn gap_alignment<T: Element, K: GapCosts<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    _costs: &K,
) -> gap_alignment::Algorithm {
    let (memory, lengths) = (a.memory(), (a.len(), b.len()));
    match gap_tiles::<T, K::Cost>(memory, lengths) {
        Some(tiled) if tiled <= gap_loops::<K::Cost>(Machine::of(memory), lengths) => {
            gap_alignment::Algorithm::Tiled
        }
        _ => gap_alignment::Algorithm::Textbook,
    }
}

/// The Q of the table in tiles, for strings of these lengths, or `None` if no tile fits.
fn gap_tiles<T, C>(memory: &impl Memory, lengths @ (m, n): (usize, usize)) -> Option<f64> {
    if gaps::held_letters::<T, C>(memory, lengths).is_some() {
        return Some(0.0);
    }
    let machine = Machine::of(memory);
    let side = Some(gaps::tile_side::<T, C>(memory, m.max(n) + 1)).filter(|&side| side > 0)?;
    let row = (side.min(n + 1) * size_of::<C>()) as f64 / machine.page_bytes() as f64;
    let row = if machine.has_pages() { 1.0 + row } else { row.max(side.min(n + 1) as f64) };
    // Each row of a tile is written once, and read for every tile below it and to its right.
    let rows = (m + 1) as f64 * (n + 1).div_ceil(side) as f64;
    Some(rows * row * ((m + n) as f64 / (2 * side) as f64 + 1.0 + machine.omega()))
}

/// The Q of the table by the plain loops.
fn gap_loops<C>(machine: Machine, (m, n): (usize, usize)) -> f64 {
    let (height, width, cache) = ((m + 1) as f64, (n + 1) as f64, machine.free_pages() as f64);
    let row = width * size_of::<C>() as f64 / machine.page_bytes() as f64;
    // A cache helps if it holds the letters, a row, and a page for each node of a column.
    let (table, needed) = (height * row, 2.0 + row + (height / 2.0).min(height * row));
    if machine.has_pages() && cache >= needed.min(2.0 + table) {
        return table + (2.0 + table - cache).max(0.0) * (height / 2.0 + machine.omega());
    }
    let words = size_of::<C>().div_ceil(machine.page_bytes()) as f64;
    height * width * words * ((m + n) as f64 / 2.0 + 2.0 + machine.omega())
}

/// The algorithm with the least predicted Q. It reads nothing.
pub fn matrix_chain<M: Memory>(dimensions: &Slice<u64, M>) -> matrix_chain::Algorithm {
    let (machine, points) = (Machine::of(dimensions.memory()), dimensions.len());
    // An entry has n/3 splits. Each reads two costs and a dimension, of which a cache keeps all but the column's.
    let reads = points as f64 * if machine.has_pages() && machine.free_pages() > 2 { 1.0 / 3.0 } else { 1.0 };
    let missed = uncached_share::<u64>(machine, points);
    let textbook = pairs(points) as f64 * missed * (missed * reads + machine.omega());
    match interval_tiles::<u64>(dimensions.memory(), points) {
        Some(tiled) if tiled <= textbook => matrix_chain::Algorithm::Tiled,
        _ => matrix_chain::Algorithm::Textbook,
    }
}

/// The algorithm with the least predicted Q. It reads nothing. Since `tiled` takes cubic time, it must save a
/// third of Q on all but small trees.
pub fn optimal_bst<C: Cost, M: Memory>(hits: &Slice<C, M>) -> optimal_bst::Algorithm {
    let (machine, points) = (Machine::of(hits.memory()), hits.len() + 2);
    // Beside a large table, a cache of pages holds the rows as well as small arrays do.
    let is_cached = machine.has_pages() && !knuth::holds_table::<Sums<C>>(machine, points);
    let quadratic = if is_cached { optimal_bst::Algorithm::Textbook } else { optimal_bst::Algorithm::Knuth };
    let quadratic = (quadratic, (knuth::<Sums<C>>(machine, points), SPLITS_IN_KNUTHS_TIME));
    let tiled = interval_tiles::<Sums<C>>(hits.memory(), points);
    let tiled = tiled.map(|q| (optimal_bst::Algorithm::Tiled, (q, points as f64 / 3.0)));
    cheapest_in_time([quadratic].into_iter().chain(tiled)).unwrap_or(quadratic.0)
}

/// The Q of a table of intervals in tiles, or `None` if no tile fits. It leaves out the input and the solution.
fn interval_tiles<P: Point>(memory: &impl Memory, points: usize) -> Option<f64> {
    if interval_tiles::room::<P>(memory, points) > 0 {
        return Some(0.0);
    }
    let (machine, side) =
        (Machine::of(memory), Some(interval_tiles::tile_side::<P>(memory, points)).filter(|&side| side > 0)?);
    // The pages that a row of a tile touches, or a part of such a row. Rows start anywhere in a page.
    let pages = |len: usize, size: usize| match machine.has_pages() {
        true => 1.0 + ((len - 1) * size) as f64 / machine.page_bytes() as f64,
        false => (len * size.div_ceil(WORD_BYTES)) as f64,
    };
    let (size, depth, rows) = (size_of::<P::Cost>(), interval_tiles::depth(memory, side).max(1), side as f64);
    let (row, panels) = (pages(side, size), side.div_ceil(depth) as f64);
    let gathered = rows * row + panels * (rows * pages(depth, size) + pages(depth, size_of::<P>()));
    // With t blocks of points, t(t - 1)/2 tiles lie off the diagonal, and a third of t - 2 blocks between each.
    let blocks = points as f64 / rows;
    let tiles = blocks * (blocks - 1.0).max(0.0) / 2.0;
    let written = rows * (tiles * row + blocks * pages(side.div_ceil(2), size));
    let read = tiles * ((blocks - 2.0).max(0.0) / 3.0 * gathered + rows * pages(side.div_ceil(2), size));
    Some(read + written * (machine.omega() + f64::from(machine.has_pages())))
}

/// The Q of one by Knuth's algorithm, on random weights. It leaves out the input and the solution.
fn knuth<P: Point>(machine: Machine, points: usize) -> f64 {
    if knuth::holds_table::<P>(machine, points) {
        return 0.0;
    }
    // For each entry: with the rows in small memory, and with every access going to large memory.
    let (held, bare) = (machine.omega() + 1.0, KNUTH_WRITES * machine.omega() + KNUTH_READS);
    let each = if !machine.has_pages() {
        let row_bytes = size_of::<P>() + size_of::<u32>() + size_of::<P::Cost>();
        // There may be a cache or none, so half is counted of what one would save.
        let uncached = 1.0 - 0.5 * (machine.free_bytes as f64 / table_bytes::<P>(points) as f64).min(1.0);
        uncached * if points * row_bytes <= knuth::row_room(machine) { held } else { bare }
    } else if machine.free_pages() < 3 {
        // A page is read before a part of it is written.
        bare + KNUTH_WRITES
    } else {
        // Every second entry has a new root, whose row may start in another page and evict a stream.
        let in_order = size_of::<P::Cost>() as f64 / machine.page_bytes() as f64;
        let (new_page, scarcity) =
            ((points as f64 / 2.0 * in_order).min(1.0), 3.0 / machine.free_pages() as f64);
        let evictions = bare * scarcity * scarcity * scarcity;
        // That page is cached if most of the table is, or if the pages that the last row went to all are.
        let (uncached, revisited) =
            (uncached_share::<P>(machine, points), KNUTH_REVISITED_ROWS * points as f64);
        let missed = (uncached * uncached).min(1.0 - machine.free_pages() as f64 / revisited).max(0.0);
        held * in_order + new_page * (KNUTH_NEW_ROOTS * missed + evictions)
    };
    each * pairs(points) as f64
}

/// The share of the table that a cache of all free small memory lacks, with a page for the points. With pages of
/// one word there may be no cache, and so this counts on none.
fn uncached_share<P: Point>(machine: Machine, points: usize) -> f64 {
    let pages = table_bytes::<P>(points).div_ceil(machine.page_bytes()) as f64 + 1.0;
    if machine.has_pages() { (1.0 - machine.free_pages() as f64 / pages).max(0.0) } else { 1.0 }
}
