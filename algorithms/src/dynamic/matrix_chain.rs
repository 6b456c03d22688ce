//! The cheapest order in which to multiply a chain of matrices.
//!
//! Matrix i has `dimensions[i]` rows and `dimensions[i + 1]` columns, and a p × q by q × r product
//! costs pqr. Both algorithms write each cost once and keep no table of splits: for n matrices,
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

use core::{fmt, ops::Range};

use aram_core::{Array, Error, Memory, Slice};

use super::intervals::{self, Point, Split, Table};
use crate::cost::finite;

algorithms! {
    Textbook: textbook = "textbook",
    Tiled: tiled = "tiled",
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

impl<M: Memory> fmt::Debug for Order<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Order").field("cost", &self.cost).finish_non_exhaustive()
    }
}

impl Point for u64 {
    type Cost = u64;

    #[inline(always)]
    fn join(rows: u64, inner: u64, columns: u64) -> u64 {
        rows.saturating_mul(inner).saturating_mul(columns)
    }
}

/// The algorithm with the least predicted Q: [`tiled`], unless its tiles would be single costs.
pub fn choose<M: Memory>(dimensions: &Slice<u64, M>) -> Algorithm {
    if intervals::tile_side::<u64>(dimensions.memory(), dimensions.len()) > 1 {
        Algorithm::Tiled
    } else {
        Algorithm::Textbook
    }
}

/// A cheapest order by `algorithm`.
///
/// # Errors
/// Those of the algorithm.
pub fn run<M: Memory>(algorithm: Algorithm, dimensions: &Slice<u64, M>) -> Result<Order<M>, Error> {
    match algorithm {
        Algorithm::Textbook => textbook(dimensions),
        Algorithm::Tiled => tiled(dimensions),
    }
}

/// A cheapest order by the algorithm that [`choose`] picks.
///
/// # Errors
/// [`Error::InvalidInput`] for fewer than two dimensions, [`Error::Overflow`] if the least cost
/// is `u64::MAX` or more, or whatever keeps the memory from holding the table.
pub fn auto<M: Memory>(dimensions: &Slice<u64, M>) -> Result<Order<M>, Error> {
    run(choose(dimensions), dimensions)
}

/// The usual three loops, with the minimum in a register: n³/2 + O(n²) reads, and no small memory.
///
/// # Errors
/// As for [`auto`].
pub fn textbook<M: Memory>(dimensions: &Slice<u64, M>) -> Result<Order<M>, Error> {
    let (memory, len) = (dimensions.memory(), dimensions.len());
    let mut table = Table::new(memory, "costs", len)?;
    for j in 2..len {
        for i in (0..j - 1).rev() {
            table.set(i, j, table.best(dimensions, i, j, i + 1..j).0);
        }
        memory.progress((j + 1).saturating_pow(3), len.saturating_pow(3));
    }
    order(dimensions, &table)
}

/// The table in tiles of side B ≈ √(2M/3): at most n³/3B + n³/6B² + 2n² reads.
///
/// # Errors
/// As for [`auto`], and [`Error::SmallMemoryTooSmall`] if M < 4.
pub fn tiled<M: Memory>(dimensions: &Slice<u64, M>) -> Result<Order<M>, Error> {
    order(dimensions, &intervals::tiled("the tiled matrix chain", dimensions)?)
}

fn order<M: Memory>(dimensions: &Slice<u64, M>, table: &Table<u64, M>) -> Result<Order<M>, Error> {
    let (memory, len) = (dimensions.memory(), dimensions.len());
    if len < 2 {
        return Err(Error::invalid_input("a matrix chain needs at least two dimensions"));
    }
    let cost = finite(table.cost(0, len - 1), "the cost of the matrix chain")?;
    let middle = |i, j| table.best(dimensions, i, j, i + 1..j).1;
    Ok(Order { cost, splits: memory.phase("traceback", || intervals::splits(memory, len, middle))? })
}
