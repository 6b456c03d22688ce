//! The cheapest order in which to multiply a chain of matrices.
//!
//! Matrix i has `dimensions[i]` rows and `dimensions[i + 1]` columns, and a p × q by q × r product
//! costs pqr. Both algorithms write each cost at most once and keep no table of splits: for n matrices,
//! n(n − 1)/2 + 2(n − 1) writes.
//!
//! ```
//! use aram::{matrix_chain, prelude::*};
//!
//! let dimensions = Ram::default().array_from(&[10, 100, 5, 50])?;
//! let order = matrix_chain::auto(&dimensions)?;
//! assert_eq!(order.cost(), 7500);
//! assert_eq!(order.products().collect::<Vec<_>>(), [(0..1, 1..2), (0..2, 2..3)]);
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! # Errors
//!
//! [`Error::InvalidInput`] for fewer than two dimensions, [`Error::Overflow`] if the least cost is `u64::MAX` or more,
//! or whatever keeps the memory from holding the table.

use super::intervals::Table;
use super::{Point, Points, interval_tiles};
use crate::cost::finite;
pub use crate::planner::tables::matrix_chain as choose;
use crate::prelude::*;

algorithms! {
    fn[M: Memory](dimensions: &Slice<u64, M>) -> Order<M>;
    auto = first_with_room(choose(dimensions), [Textbook, Tiled], |it| run(it, dimensions));

    Textbook: textbook = "textbook", "O(ωn² + n³)";
    Tiled: tiled = "tiled", "O(ωn² + n³ / √M)";
}

/// A cheapest order of multiplication.
pub struct Order<M: Memory> {
    cost: u64,
    splits: Array<Split, M>,
}

impl<M: Memory> Order<M> {
    /// The number of scalar multiplications.
    pub fn cost(&self) -> u64 {
        self.cost
    }

    /// The matrices that make up the two factors of each product. A factor comes before its use.
    pub fn products(&self) -> impl ExactSizeIterator<Item = (Range<usize>, Range<usize>)> {
        self.splits.iter().rev().map(|Split { start, middle, end }| {
            (start as usize..middle as usize, middle as usize..end as usize)
        })
    }
}

summarised!([M: Memory] Order<M>, |it| cost: it.cost);

impl Point for u64 {
    type Cost = u64;

    fn join(rows: u64, inner: u64, columns: u64) -> u64 {
        rows.saturating_mul(inner).saturating_mul(columns)
    }
}

/// The usual three loops, with the minimum in a register: n³/2 + O(n²) reads, and no small memory.
///
/// # Errors
/// As for [`auto`].
pub fn textbook<M: Memory>(dimensions: &Slice<u64, M>) -> Result<Order<M>> {
    let (memory, len) = (dimensions.memory(), dimensions.len());
    let (points, mut table) = (Points::Given(dimensions), Table::new(memory, len, 0)?);
    for j in 2..len {
        for i in (0..j - 1).rev() {
            table.set(i, j, table.best(&points, i, j, i + 1..j).0);
        }
        memory.progress((j + 1).saturating_pow(3), len.saturating_pow(3));
    }
    order(memory, &points, &table)
}

/// The table in tiles of side t ≈ √(2M/3): at most n³/3t + n³/6t² + 2n² reads. A table that
/// fits in small memory stays there, and only the order is written.
///
/// # Errors
/// As for [`auto`], and [`Error::SmallMemoryTooSmall`] if M < 4.
pub fn tiled<M: Memory>(dimensions: &Slice<u64, M>) -> Result<Order<M>> {
    let (memory, len) = (dimensions.memory(), dimensions.len());
    let room = interval_tiles::room::<u64>(memory, len);
    let points = if room > 0 {
        let mut copy = memory.small(len)?;
        copy.copy_from(dimensions);
        Points::Made(Scratch::Small(copy))
    } else {
        Points::Given(dimensions)
    };
    order(memory, &points, &interval_tiles::tiled("the tiled matrix chain", memory, &points, room)?)
}

fn order<M: Memory>(memory: &M, dimensions: &Points<u64, M>, table: &Table<u64, M>) -> Result<Order<M>> {
    let len = dimensions.len();
    if len < 2 {
        return Err(Error::invalid_input("a matrix chain needs at least two dimensions"));
    }
    let cost = finite(table.cost(0, len - 1), "the cost of the matrix chain")?;
    let middle = |i, j| table.best(dimensions, i, j, i + 1..j).1;
    let trace = || table.solution(memory, ("splits", len - 2), |splits| fill_splits(splits, middle));
    Ok(Order { cost, splits: memory.phase("traceback", trace)? })
}

/// The best split of an interval of points.
#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Split {
    start: u32,
    middle: u32,
    end: u32,
}

/// The splits of an optimal tree in breadth-first order, given the best middle of any interval.
/// The result is its own queue.
fn fill_splits<M: Memory>(splits: &mut Scratch<Split, M>, middle: impl Fn(usize, usize) -> usize) {
    let (count, mut len) = (splits.len(), 0);
    let mut push = |splits: &mut Scratch<Split, M>, start: u32, end: u32| {
        if end - start > 1 {
            splits.set(len, Split { start, middle: middle(start as usize, end as usize) as u32, end });
            len += 1;
        }
    };
    push(splits, 0, count as u32 + 1);
    for next in 0..count {
        let Split { start, middle, end } = splits.get(next);
        push(splits, start, middle);
        push(splits, middle, end);
    }
}
