//! The predicted Q of the edit distance, and the choice among its algorithms.

use super::fitted::*;
use crate::edit_distance::{Algorithm, Costs, Shape, Tuning};
use crate::layer::transfers;
use crate::prelude::*;
use crate::strings::bit_parallel::{self, Fit, StripPlan};
use crate::strings::grid::Grid;
use crate::strings::tiled::{self, Buffers};

/// The algorithm with the least predicted Q for these lengths and costs, the free small memory, ω and
/// the page size. It reads nothing, so it takes `banded` wherever a band might help.
#[inline]
pub fn choose<T: Element, K: Costs<T>, M: Memory>(a: &Slice<T, M>, b: &Slice<T, M>, costs: &K) -> Algorithm {
    match bit_parallel::fit(a.memory(), (a.len().min(b.len()), a.len().max(b.len())), costs) {
        Some(Fit::Word) => Algorithm::BitParallel,
        Some(Fit::SmallMemory) => Algorithm::Banded,
        None => cheapest_on(&Grid::new(a, b, costs), false),
    }
}

/// Like [`choose`], for an alignment. The sketch traces back without `tiled`'s middle columns.
pub fn choose_align<T: Element, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Algorithm {
    cheapest_on(&Grid::new(a, b, costs), true)
}

fn cheapest_on<T: Element, K: Costs<T>, M: Memory>(grid: &Grid<T, K, M>, aligns: bool) -> Algorithm {
    let in_bits = |is_banded| if is_banded && !aligns { Algorithm::Banded } else { Algorithm::BitParallel };
    let sweeps = if aligns { 2.0 } else { 1.0 };
    let middle_columns = if aligns { middle_columns(grid) } else { 0.0 };
    // A single strip reads each letter once and writes nothing. Tuning a sketch would take longer than that.
    let has_strips = grid.down.len() > tiled::strip_rows(grid);
    let shape = has_strips.then(|| Shape::new(grid, Tuning::Cost).ok()).flatten();
    // The fastest comes first, and wins a tie.
    let predictions = [
        bit_parallel::best_plan(grid).map(|(q, is_banded)| (in_bits(is_banded), sweeps * q)),
        tiled(grid).map(|q| (Algorithm::Tiled, sweeps * q + middle_columns)),
        textbook(grid, aligns).map(|q| (Algorithm::Textbook, sweeps * q)),
        shape.map(|shape| (Algorithm::Sketch, sweeps * sketch(grid, shape, 0.0))),
    ];
    super::cheapest(predictions.into_iter().flatten()).map_or(Algorithm::Textbook, |best| best.0)
}

/// Q, if there are pages and a cache of them holds the column. Otherwise strips are cheaper.
fn textbook<T: Element, K: Costs<T>, M: Memory>(grid: &Grid<T, K, M>, aligns: bool) -> Option<f64> {
    let (model, m) = (grid.memory().model(), grid.down.len());
    let pages = |len: usize, size: usize| len.saturating_mul(size).div_ceil(model.page_bytes());
    let cached = pages(m, size_of::<T>()) + pages(m + 1, size_of::<K::Cost>());
    // An alignment has a second column and its script, and goes back over the other string.
    let more = pages(m + 1, size_of::<K::Cost>()) + pages(grid.across.len(), size_of::<T>());
    (has_pages(model) && cached + usize::from(aligns) * more < free_pages(grid.memory()))
        .then(|| (cached + pages(grid.across.len(), size_of::<T>())) as f64)
}

/// Q, or `None` if small memory is too small.
fn tiled<T: Element, K: Costs<T>, M: Memory>(grid: &Grid<T, K, M>) -> Option<f64> {
    let (m, n, model) = (grid.down.len(), grid.across.len(), grid.memory().model());
    let plan = Buffers::new(grid, m);
    let strips = (plan.rows > 0).then(|| m.div_ceil(plan.rows).max(1) as f64)?;
    let boundary =
        if plan.boundary < n { (strips - 1.0) * transfers::<K::Cost>(model, n, plan.boundary) } else { 0.0 };
    let letters = transfers::<T>(model, m, plan.letters) + strips * transfers::<T>(model, n, plan.letters);
    Some(letters + boundary * (1.0 + model.omega() as f64))
}

/// The Q of an alignment's middle columns: those of each halving, until parts fit in small memory.
fn middle_columns<T: Element, K: Costs<T>, M: Memory>(grid: &Grid<T, K, M>) -> f64 {
    let (m, model, plan) = (grid.down.len(), grid.memory().model(), Buffers::new(grid, usize::MAX));
    let halvings = m.div_ceil((plan.rows / 2).max(1)).next_power_of_two().ilog2();
    f64::from(halvings) * transfers::<K::Cost>(model, m, plan.boundary) * (1.0 + model.omega() as f64)
}

/// The Q of a path sketch, if sweeping a column costs `column_cost` beside its reads.
pub fn sketch<T: Element, K: Costs<T>, M: Memory>(
    grid: &Grid<T, K, M>,
    shape: Shape,
    column_cost: f64,
) -> f64 {
    let (m, n) = (grid.down.len().max(1), grid.across.len().max(1));
    // It takes all of small memory, so each access moves a page.
    let model = grid.memory().model();
    let slabs = m.div_ceil(shape.block());
    let bands = slabs.div_ceil(shape.h());
    // Over the superrows that are evaluated, the number of slabs in their sketches.
    let triangle = |h: usize| (h * h.saturating_sub(1) / 2) as f64;
    let depth = (slabs / shape.h()) as f64 * triangle(shape.h()) + triangle(slabs % shape.h());
    // The left boundary cuts sketches short.
    let depth = depth / (1.0 + shape.h() as f64 / shape.k() as f64);
    let outputs = (bands - 1) as f64 * n as f64 + (n.div_ceil(shape.width()) - 1) as f64 * m as f64;
    let (n, block) = (n as f64, shape.block() as f64);
    let segments = (slabs - bands) as f64 * SEGMENTS_PER_BLOCK * n / block;
    let boundaries = (outputs + slabs as f64 + n / block) * transfers::<K::Cost>(model, 1, 0);
    let letters = (m as f64 + n * (slabs as f64 + depth * EVALUATION_READS)) * transfers::<T>(model, 1, 0);
    // Each level of a sketch is found by following parents from its end.
    let parents = depth * shape.h() as f64 / 3.0 * SEGMENTS_PER_BLOCK * n / block;
    let columns = n * (slabs as f64 + depth * EVALUATION_COLUMNS);
    let omega = model.omega() as f64;
    letters + parents + 2.0 * boundaries + omega * (boundaries + segments) + column_cost * columns
}

/// The Q of m × n nodes by bit-parallel strips.
pub fn bit_parallel<T>(plan: StripPlan, model: Model, m: usize, n: usize) -> f64 {
    let strips = m.div_ceil(plan.rows).max(1) as f64;
    let sweeps = if plan.across >= n { 1.0 } else { strips };
    let boundary = if plan.boundary_held < plan.boundary {
        (strips - 1.0) * transfers::<u64>(model, plan.boundary, plan.boundary_held)
    } else {
        0.0
    };
    transfers::<T>(model, m, plan.down)
        + sweeps * transfers::<T>(model, n, plan.across)
        + boundary * (1.0 + model.omega() as f64)
}
