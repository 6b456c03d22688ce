//! The recurrence behind matrix chains and search trees. Over points 0 to n,
//!
//! cost(i, j) = min over i < k < j of cost(i, k) + cost(k, j) + join(i, k, j),
//!
//! and neighbouring points cost nothing. As in a write-efficient matrix product, a tile of the table
//! gathers all its terms in small memory and is written once: O(n²) writes, O(n³/√M) reads.

use core::ops::Range;

use aram_core::{Array, Element, Error, Memory, Slice, Small, WORD_BYTES, words_of};
use aram_macros::{Element, aram};

use super::largest_side;
use crate::cost::{Arithmetic, Cost};

/// What the recurrence knows of a point.
pub(super) trait Point: Element {
    type Cost: Cost;

    /// The cost of joining the intervals on either side of `middle`.
    fn join(start: Self, middle: Self, end: Self) -> Self::Cost;
}

/// The best split of an interval of points.
#[derive(Clone, Copy, Element)]
#[repr(C)]
pub(super) struct Split {
    pub start: u32,
    pub middle: u32,
    pub end: u32,
}

/// A value for each pair of points that are not neighbours, row after row.
pub(super) struct Table<T: Element, M: Memory> {
    values: Array<T, M>,
    points: usize,
}

#[aram]
impl<T: Element, M: Memory> Table<T, M> {
    pub fn new(memory: &M, name: &str, points: usize) -> Result<Self, Error> {
        if u32::try_from(points).is_err() {
            return Err(Error::invalid_input("the table of intervals takes fewer than 2^32 points"));
        }
        let len = points.saturating_sub(1).saturating_mul(points.saturating_sub(2)) / 2;
        Ok(Self { values: memory.zeroed(len)?.named(name), points })
    }

    /// The value for `i` and `j` ≥ `i` + 2.
    #[inline]
    pub fn get(&self, i: usize, j: usize) -> T {
        self.values[self.index(i, j)]
    }

    #[inline]
    pub fn set(&mut self, i: usize, j: usize, value: T) {
        let index = self.index(i, j);
        self.values[index] = value;
    }

    #[inline]
    fn index(&self, i: usize, j: usize) -> usize {
        i * (2 * self.points - 3 - i) / 2 + (j - i - 2)
    }
}

impl<C: Cost, M: Memory> Table<C, M> {
    #[inline]
    pub fn cost(&self, i: usize, j: usize) -> C {
        if j == i + 1 { C::ZERO } else { self.get(i, j) }
    }

    /// The least cost of `i` to `j` over the splits in `middles`, and the first split to attain it.
    pub fn best<P: Point<Cost = C>>(
        &self,
        points: &Slice<P, M>,
        i: usize,
        j: usize,
        middles: Range<usize>,
    ) -> (C, usize) {
        let (start, end) = (points[i], points[j]);
        let mut best = (C::INFINITE, middles.start);
        for k in middles {
            let cost = self.cost(i, k).plus(self.cost(k, j)).plus(P::join(start, points[k], end));
            if cost < best.0 {
                best = (cost, k);
            }
        }
        best
    }
}

/// The splits of an optimal tree in breadth-first order, given the best middle of any interval.
/// The result is its own queue.
#[aram]
pub(super) fn splits<M: Memory>(
    memory: &M,
    points: usize,
    middle: impl Fn(usize, usize) -> usize,
) -> Result<Array<Split, M>, Error> {
    let mut splits = memory.zeroed::<Split>(points - 2)?.named("splits");
    let mut len = 0;
    let mut push = |splits: &mut Array<Split, M>, start: u32, end: u32| {
        if end - start > 1 {
            splits[len] = Split { start, middle: middle(start as usize, end as usize) as u32, end };
            len += 1;
        }
    };
    push(&mut splits, 0, points as u32 - 1);
    for next in 0..splits.len() {
        let Split { start, middle, end } = splits[next];
        push(&mut splits, start, middle);
        push(&mut splits, middle, end);
    }
    Ok(splits)
}

/// The words for tiles of this side: a tile, half a tile, a row of costs and two rows of points.
fn words<P: Point>(side: usize) -> usize {
    let costs = side * side + side * (side - 1) / 2 + side;
    (costs * size_of::<P::Cost>() + 2 * side * size_of::<P>()).div_ceil(WORD_BYTES)
}

/// The side of a tile in the free small memory; zero if none fits.
pub(super) fn tile_side<P: Point>(memory: &impl Memory, points: usize) -> usize {
    largest_side(memory.small_free(), points, words::<P>)
}

/// Fills the table a tile at a time.
pub(super) fn tiled<P: Point, M: Memory>(
    name: &'static str,
    points: &Slice<P, M>,
) -> Result<Table<P::Cost, M>, Error> {
    let (memory, len) = (points.memory(), points.len());
    memory.require_small(name, words::<P>(1))?;
    let side = tile_side::<P>(memory, len);
    let mut table = Table::new(memory, "costs", len)?;
    let mut tile = Tile {
        costs: memory.small(side * side)?,
        corner: memory.small(side * (side - 1) / 2)?,
        row: memory.small(side)?,
        starts: memory.small(side)?,
        ends: memory.small(side)?,
        rows: 0..0,
        columns: 0..0,
    };
    let block = |start: usize| start..len.min(start + side);
    for left in (0..len).step_by(side) {
        tile.columns = block(left);
        tile.ends.view_mut(..tile.columns.len()).copy_from(&points.view(block(left)));
        for top in (0..=left).rev().step_by(side) {
            tile.rows = block(top);
            tile.starts.view_mut(..tile.rows.len()).copy_from(&points.view(block(top)));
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
    rows: Range<usize>,
    columns: Range<usize>,
}

#[aram]
impl<P: Point, M: Memory> Tile<P, M> {
    /// Tries the middles between the rows and the columns, whose costs are all in the table.
    fn gather(&mut self, table: &Table<P::Cost, M>, points: &Slice<P, M>) {
        let width = self.columns.len();
        for k in self.rows.end..self.columns.start {
            let middle = points[k];
            self.columns.clone().enumerate().for_each(|(column, j)| self.row[column] = table.cost(k, j));
            for (row, i) in self.rows.clone().enumerate() {
                let costs = &mut self.costs.as_mut_slice()[row * width..][..width];
                let first = (self.starts[row], middle, table.cost(i, k));
                relax(points.memory(), costs, first, self.row.as_slice(), self.ends.as_slice());
            }
        }
    }

    /// Tries the middles among the rows and the columns themselves, and writes the tile.
    fn finish(&mut self, table: &mut Table<P::Cost, M>) {
        let (width, on_diagonal) = (self.columns.len(), self.rows == self.columns);
        let memory = table.values.memory().clone();
        let corner_row = |column: usize| column * (2 * width - 1 - column) / 2;
        for (row, i) in self.rows.clone().enumerate().rev() {
            let (above, below) = self.costs.as_mut_slice().split_at_mut((row + 1) * width);
            let (costs, start, ends) = (&mut above[row * width..], self.starts[row], self.ends.as_slice());
            if !on_diagonal {
                for (k, second) in (i + 1..self.rows.end).zip(below.chunks(width)) {
                    let first = (start, self.starts[k - self.rows.start], table.cost(i, k));
                    relax(&memory, costs, first, second, ends);
                }
            }
            // From left to right, each cost is final once the earlier ones have served as middles.
            for (column, j) in self.columns.clone().enumerate().filter(|&(_, j)| j > i) {
                if j == i + 1 {
                    costs[column] = P::Cost::ZERO;
                } else {
                    table.set(i, j, costs[column]);
                }
                if on_diagonal {
                    self.corner[corner_row(row) + column - row - 1] = costs[column];
                }
                let first = (start, self.ends[column], costs[column]);
                let second = &self.corner.as_slice()[corner_row(column)..];
                relax(&memory, &mut costs[column + 1..], first, second, &ends[column + 1..]);
            }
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
