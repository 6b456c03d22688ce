//! The table of intervals, a tile at a time.
//!
//! As in a write-efficient matrix product, a tile gathers all its terms in small memory and is
//! written once: O(n²) writes, O(n³/√M) reads.

use super::intervals::Table;
use super::{Point, Points, largest_side, table_bytes};
use crate::matrix::tile::pieces;
use crate::prelude::*;

/// The middles whose costs and points are read at once: several, if that spares pages.
pub(crate) fn depth(memory: &impl Memory, side: usize) -> usize {
    if has_pages(memory.model()) { side / 2 } else { 0 }
}

/// The words for tiles of this side: a tile, half a tile, a row of costs, two rows of points, and
/// the middles in hand.
fn words<P: Point>(memory: &impl Memory, side: usize) -> usize {
    let costs = side * side + side * (side - 1) / 2 + side + side * depth(memory, side);
    (costs * size_of::<P::Cost>() + (2 * side + depth(memory, side)) * size_of::<P>()).div_ceil(WORD_BYTES)
}

/// The side of a tile in the free small memory; zero if none fits.
pub(crate) fn tile_side<P: Point>(memory: &impl Memory, points: usize) -> usize {
    largest_side(memory.small_free(), points, |side| words::<P>(memory, side))
}

/// The bytes that the points and the table may take: all but a tile's if both fit, and else none.
pub(crate) fn room<P: Point>(memory: &impl Memory, points: usize) -> usize {
    let room = free_bytes(memory).saturating_sub(words::<P>(memory, 1) * WORD_BYTES);
    if table_bytes::<P>(points) <= room { room } else { 0 }
}

/// Fills the table a tile at a time. It is in small memory if it fits in `room` bytes.
pub(super) fn tiled<P: Point, M: Memory>(
    name: &'static str,
    memory: &M,
    points: &Points<P, M>,
    room: usize,
) -> Result<Table<P::Cost, M>> {
    memory.require_small(name, words::<P>(memory, 1))?;
    let len = points.len();
    let mut table = Table::new(memory, len, room)?;
    let side = tile_side::<P>(memory, len).max(1);
    let mut tile = Tile {
        costs: memory.small(side * side)?,
        corner: memory.small(side * (side - 1) / 2)?,
        row: memory.small(side)?,
        starts: memory.small(side)?,
        ends: memory.small(side)?,
        firsts: memory.small(side * depth(memory, side))?,
        middles: memory.small(depth(memory, side))?,
        rows: 0..0,
        columns: 0..0,
    };
    let block = |start: usize| start..len.min(start + side);
    for left in (0..len).step_by(side) {
        tile.columns = block(left);
        points.read(left, &mut tile.ends.as_mut_slice()[..tile.columns.len()]);
        for top in (0..=left).rev().step_by(side) {
            tile.rows = block(top);
            points.read(top, &mut tile.starts.as_mut_slice()[..tile.rows.len()]);
            tile.costs.view_mut(..tile.rows.len() * tile.columns.len()).fill(P::Cost::INFINITE);
            tile.gather(&table, points);
            tile.finish(&mut table);
        }
        memory.progress(tile.columns.end.saturating_pow(3), len.saturating_pow(3));
    }
    Ok(table)
}

/// The intervals that start at one of `rows` and end at one of `columns`.
struct Tile<P: Point, M: Memory> {
    costs: Small<P::Cost, M>,
    /// The finished costs between the points of `columns`, row after row.
    corner: Small<P::Cost, M>,
    /// The costs from one middle point to `columns`.
    row: Small<P::Cost, M>,
    starts: Small<P, M>,
    ends: Small<P, M>,
    /// The costs from `rows` to a few middles, and those middles. Empty if they are read one by one.
    firsts: Small<P::Cost, M>,
    middles: Small<P, M>,
    rows: Range<usize>,
    columns: Range<usize>,
}

#[aram]
impl<P: Point, M: Memory> Tile<P, M> {
    /// Tries the middles between the rows and the columns, whose costs are all in the table.
    fn gather(&mut self, table: &Table<P::Cost, M>, points: &Points<P, M>) {
        let (width, depth, memory) = (self.columns.len(), self.middles.len(), self.row.memory().clone());
        for panel in pieces(self.rows.end..self.columns.start, depth.max(1)) {
            if depth > 0 {
                points.read(panel.start, &mut self.middles.as_mut_slice()[..panel.len()]);
                for (i, firsts) in self.rows.clone().zip(self.firsts.as_mut_slice().chunks_mut(depth)) {
                    table.read_row(i, panel.start, &mut firsts[..panel.len()]);
                }
            }
            for (place, k) in panel.enumerate() {
                let middle = if depth > 0 { self.middles[place] } else { points.get(k) };
                table.read_row(k, self.columns.start, &mut self.row.as_mut_slice()[..width]);
                for (row, i) in self.rows.clone().enumerate() {
                    let first = if depth > 0 { self.firsts[row * depth + place] } else { table.cost(i, k) };
                    let costs = &mut self.costs.as_mut_slice()[row * width..][..width];
                    relax(
                        &memory,
                        costs,
                        (self.starts[row], middle, first),
                        self.row.as_slice(),
                        self.ends.as_slice(),
                    );
                }
            }
        }
    }

    /// Tries the middles among the rows and the columns themselves, and writes the tile.
    fn finish(&mut self, table: &mut Table<P::Cost, M>) {
        let (width, on_diagonal) = (self.columns.len(), self.rows == self.columns);
        let memory = self.row.memory().clone();
        let corner_row = |column: usize| column * (2 * width - 1 - column) / 2;
        for (row, i) in self.rows.clone().enumerate().rev() {
            let (above, below) = self.costs.as_mut_slice().split_at_mut((row + 1) * width);
            let (costs, start, ends) = (&mut above[row * width..], self.starts[row], self.ends.as_slice());
            if !on_diagonal {
                table.read_row(i, i + 1, &mut self.row.as_mut_slice()[..self.rows.end - i - 1]);
                for (k, second) in (i + 1..self.rows.end).zip(below.chunks(width)) {
                    let first = (start, self.starts[k - self.rows.start], self.row[k - i - 1]);
                    relax(&memory, costs, first, second, ends);
                }
            }
            // From left to right, each cost is final once the earlier ones have served as middles.
            for (column, j) in self.columns.clone().enumerate().filter(|&(_, j)| j > i) {
                if j == i + 1 {
                    costs[column] = P::Cost::ZERO;
                }
                if on_diagonal {
                    self.corner[corner_row(row) + column - row - 1] = costs[column];
                }
                let first = (start, self.ends[column], costs[column]);
                let second = &self.corner.as_slice()[corner_row(column)..];
                relax(&memory, &mut costs[column + 1..], first, second, &ends[column + 1..]);
            }
            table.write_row(i, self.columns.start, costs);
            memory.charge_small(width * words_of::<P::Cost>());
        }
    }
}

/// Lowers `costs` by way of one middle, given the cost up to it and the costs on from it.
#[inline]
fn relax<P: Point>(
    memory: &impl Memory,
    costs: &mut [P::Cost],
    (start, middle, first): (P, P, P::Cost),
    second: &[P::Cost],
    ends: &[P],
) {
    memory.charge_small(costs.len() * (3 * words_of::<P::Cost>() + words_of::<P>()));
    for ((cost, &second), &end) in costs.iter_mut().zip(second).zip(ends) {
        *cost = cost.or_less(first.plus(second).plus(P::join(start, middle, end)));
    }
}
