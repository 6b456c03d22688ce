//! The paper's path sketch: recompute distances instead of writing them.
//!
//! The grid is cut into rectangles of h × k blocks of M′ × M′ nodes, and only their boundaries are
//! written. Inside a rectangle, each *slab* of M′ rows ends in a *superrow*. A superrow is not
//! stored but cut into *segments*, each of which records the one segment above through which its
//! shortest paths come. That chain is the segment's *sketch*, and a sweep along it recovers the
//! segment's distances when the next slab needs them. Writes fall by a factor of h.

mod boundaries;
mod build;
mod evaluate;
mod segments;
mod shape;
mod traceback;

use self::boundaries::Boundaries;
use self::segments::Segments;
pub use self::shape::{Shape, Tuning, sketch_shape};
use super::{Alignment, Costs, Grid, tiled};
use crate::prelude::*;
use segments::{LEFT, Origin};

/// The edit distance by the paper's path sketch, tuned for the least Q.
///
/// It is [`sketch_with`] and [`Tuning::Cost`].
///
/// # Errors
/// Those of [the module](super::edit_distance#errors).
pub fn sketch<T: Element, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Result<K::Cost> {
    sketch_with(a, b, costs, Tuning::Cost)
}

/// The edit distance by the paper's path sketch, on rectangles of h·M′ × k·M′ nodes.
///
/// A row of a slab takes three costs, two letters and four bytes of small memory, so M′ = 8M/30 − 1
/// for bytes and 64-bit costs. For lengths m ≤ n, it writes
///
/// - (⌈m/hM′⌉ − 1)·n + (⌈n/kM′⌉ − 1)·m distances on the boundaries between rectangles,
/// - at most k·h(h − 1)/2 segments in each rectangle, one word each, and
/// - at most (m + n)/M′ distances on the top and left edges of the grid.
///
/// With h ≤ min(k, M′) it makes O(hk·mn/M) reads at worst, and about 2h·mn/M′ if shortest paths
/// keep near the diagonals. If the shorter string fits in small memory, it is
/// [`tiled`](super::edit_distance::tiled) and writes nothing.
///
/// ```
/// use aram::{edit_distance::{self, Tuning, Weights}, prelude::*};
///
/// let memory = Counting::new(Ram::new(Model::new(128, 1000)?));
/// let a = memory.array_from_fn(600, |i| (i * i % 7) as u8)?;
/// let b = memory.array_from_fn(600, |i| (i * i % 11) as u8)?;
/// let costs = Weights::new(2u64, 3, 4);
///
/// let (by_strips, strips) = memory.measure(|| edit_distance::tiled(&a, &b, &costs));
/// let tuning = Tuning::Fixed { h: 20, k: 20 };
/// let (by_sketch, sketch) = memory.measure(|| edit_distance::sketch_with(&a, &b, &costs, tuning));
/// assert_eq!(by_sketch?, by_strips?);
/// assert!(3 * sketch.writes < strips.writes);
/// # Ok::<(), aram::Error>(())
/// ```
///
/// # Errors
/// Those of [the module](super::edit_distance#errors) and of [`sketch_shape`].
pub fn sketch_with<T: Element, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
    tuning: Tuning,
) -> Result<K::Cost> {
    let grid = Grid::new(a, b, costs);
    let shape = Shape::new(&grid, tuning)?;
    if grid.down.len() <= tiled::strip_rows(&grid) {
        return tiled::tiled(a, b, costs);
    }
    let mut sketcher = Sketcher::new(&grid, shape, false)?;
    let last = sketcher.build_all_but_last()?;
    grid.accept(sketcher.build(&last, false)?.0)
}

/// An alignment by tracing back through the path sketch, with Hirschberg's method in each slab.
///
/// It keeps the boundaries of all rectangles, and builds the sketch again in those that the path
/// crosses. So it costs at most twice what [`sketch_with`] does, plus O(h·k·M·log k) reads in
/// each such rectangle, plus a write for every 21 edits.
///
/// # Errors
/// As for [`sketch_with`].
pub fn sketch_align_with<T: Element + PartialEq, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
    tuning: Tuning,
) -> Result<Alignment<K::Cost, M>> {
    let grid = Grid::new(a, b, costs);
    let shape = Shape::new(&grid, tuning)?;
    if grid.down.len() <= shape.block() {
        return tiled::align(&grid);
    }
    grid.expect_traceback();
    let mut sketcher = Sketcher::new(&grid, shape, true)?;
    sketcher.build_all_but_last()?;
    grid.memory().phase("traceback", || sketcher.trace_back())
}

/// The letters beside and above a rectangle. The nodes just before them are its inputs.
struct Rectangle {
    rows: Range<usize>,
    columns: Range<usize>,
    slab_rows: usize,
}

impl Rectangle {
    /// The rectangle that holds node (`i`, `j`), cut off below and to the right of it.
    fn ending_at(shape: Shape, i: usize, j: usize) -> Self {
        let start = |end: usize, side: usize| (end - 1) / side * side;
        Self {
            rows: start(i, shape.height())..i,
            columns: start(j, shape.width())..j,
            slab_rows: shape.block(),
        }
    }

    fn slabs(&self) -> usize {
        self.rows.len().div_ceil(self.slab_rows)
    }

    /// The letters beside a slab.
    fn slab(&self, slab: usize) -> Range<usize> {
        let start = self.rows.start + slab * self.slab_rows;
        start..self.rows.end.min(start + self.slab_rows)
    }
}

/// All that the algorithm keeps in large memory.
struct Sketcher<'a, T, K: Costs<T>, M: Memory> {
    grid: &'a Grid<'a, T, K, M>,
    shape: Shape,
    boundaries: Boundaries<'a, T, K, M>,
    /// Those of the rectangle that was built last.
    segments: Segments<M>,
}

impl<'a, T: Element, K: Costs<T>, M: Memory> Sketcher<'a, T, K, M> {
    fn new(grid: &'a Grid<'a, T, K, M>, shape: Shape, keep_boundaries: bool) -> Result<Self> {
        let segments = Segments::new(grid.memory(), shape)?;
        Ok(Self { grid, shape, boundaries: Boundaries::new(grid, shape, keep_boundaries)?, segments })
    }

    /// Computes the inputs of the bottom right rectangle, and returns that rectangle.
    fn build_all_but_last(&mut self) -> Result<Rectangle> {
        let (m, n, shape) = (self.grid.down.len(), self.grid.across.len(), self.shape);
        let ends = |len: usize, side: usize| (1..=len.div_ceil(side)).map(move |count| len.min(count * side));
        for i in ends(m, shape.height()) {
            for j in ends(n, shape.width()).filter(|&j| (i, j) != (m, n)) {
                self.build(&Rectangle::ending_at(shape, i, j), true)?;
            }
        }
        Ok(Rectangle::ending_at(shape, m, n))
    }
}
