//! The choice of h and k.

use crate::planner;
use crate::prelude::*;
use crate::strings::{Column, Costs, Grid, require_rows};

/// Columns and segments are numbered in 32 bits, with room for the rows of a slab beside them.
pub(super) const MOST_INDICES: usize = i32::MAX as usize;

/// How the path sketch chooses the size of its rectangles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tuning {
    /// For the least predicted Q.
    #[default]
    Cost,
    /// For the least predicted T, which also counts the recomputation in small memory.
    Time,
    /// By hand. A rectangle larger than the grid is cut down to it.
    Fixed {
        /// Blocks from top to bottom, along the shorter string: the number of superrows.
        h: usize,
        /// Blocks from left to right.
        k: usize,
    },
}

/// The size of the path sketch's rectangles: h × k blocks of M′ × M′ nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    h: usize,
    k: usize,
    block: usize,
}

/// The rectangles that [`sketch_with`](super::sketch_with) would use now. It reads nothing.
///
/// # Errors
/// [`Error::SmallMemoryTooSmall`], or [`Error::InvalidInput`] if h or k is zero or a string has
/// 2³¹ letters or more.
pub fn sketch_shape<T: Element, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
    tuning: Tuning,
) -> Result<Shape> {
    Shape::new(&Grid::new(a, b, costs), tuning)
}

impl Shape {
    /// The number of superrows in a rectangle.
    pub fn h(self) -> usize {
        self.h
    }

    /// The number of blocks across a rectangle.
    pub fn k(self) -> usize {
        self.k
    }

    /// M′: the rows of a slab, and the most nodes in a segment.
    pub fn block(self) -> usize {
        self.block
    }

    pub(super) fn height(self) -> usize {
        self.h * self.block
    }

    pub(crate) fn width(self) -> usize {
        self.k * self.block
    }

    pub(crate) fn new<T: Element, K: Costs<T>, M: Memory>(
        grid: &Grid<T, K, M>,
        tuning: Tuning,
    ) -> Result<Self> {
        // The sweep's column and its origins, and the evaluation's column and segment.
        let row_bytes = 2 * Column::<T, K, M>::ROW_BYTES + size_of::<u32>() + size_of::<K::Cost>();
        let block = require_rows(grid.memory(), "the path sketch", row_bytes)?;
        if grid.across.len() > MOST_INDICES {
            return Err(Error::invalid_input("the path sketch takes strings of fewer than 2^31 letters"));
        }
        let blocks = |len: usize| len.div_ceil(block).max(1);
        let whole = Self { h: blocks(grid.down.len()), k: blocks(grid.across.len()), block };
        match tuning {
            Tuning::Cost => Ok(whole.best_part(grid, 0.0)),
            Tuning::Time => Ok(whole.best_part(grid, (block * Column::<T, K, M>::NODE_WORDS) as f64)),
            Tuning::Fixed { h: 0, .. } | Tuning::Fixed { k: 0, .. } => {
                Err(Error::invalid_input("the path sketch's h and k must be at least 1"))
            }
            Tuning::Fixed { h, k } => Ok(Self { h: h.min(whole.h), k: k.min(whole.k), block }),
        }
    }

    /// The cheapest shape within this one, if sweeping a column costs `column_cost` beside its reads.
    ///
    /// Wider rectangles write less, but on a bad input each column is swept about hk times. So hk
    /// is held to where that costs no more than a few strip sweeps' writes. Up to h = 2 every
    /// evaluation resumes the last, and any width is safe.
    fn best_part<T: Element, K: Costs<T>, M: Memory>(self, grid: &Grid<T, K, M>, column_cost: f64) -> Self {
        let most_blocks = (4.0 * grid.memory().model().omega() as f64 / (1.0 + column_cost)) as usize;
        let shape = |h| Self { h, k: if h <= 2 { self.k } else { self.k.min(most_blocks / h) }, ..self };
        let shapes = (1..=self.h.min(most_blocks.isqrt().max(2))).map(shape);
        let priced = shapes.map(|shape| (shape, planner::strings::sketch(grid, shape, column_cost)));
        planner::cheapest(priced).map_or(self, |(shape, _)| shape)
    }
}
