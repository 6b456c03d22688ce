//! The edit distance between two strings, and an alignment that attains it.
//!
//! Letters are any [`Element`]. Edits are priced by [`Weights`], or by your own [`Costs`].
//!
//! | Algorithm | Costs | Writes | Reads |
//! |---|---|---|---|
//! | [`textbook`] | any | mn | 2mn |
//! | [`tiled`] | any | O(mn/M) | O(mn/M) |
//! | [`sketch`] | any | O(mn/hM), for h ≤ √M | O(hk·mn/M) |
//! | [`bit_parallel`] | unit | about mn/400M, for DNA | about mn/12M |
//! | [`banded`] | unit | none, if a band of the distance's width fits | about m + n, if it does |
//!
//! ```
//! use aram::{edit_distance::{self, Weights}, prelude::*};
//!
//! let memory = Ram::default();
//! let (a, b) = (memory.array_from(b"kitten")?, memory.array_from(b"sitting")?);
//! assert_eq!(edit_distance::auto(&a, &b, &Weights::UNIT)?, 3);
//!
//! let alignment = edit_distance::align(&a, &b, &Weights::new(2, 2, 3))?;
//! assert_eq!((alignment.cost(), alignment.cigar().to_string().as_str()), (8, "1X3=1X1=1I"));
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! # Errors
//!
//! - [`Error::Overflow`] if the distance is [`Cost::INFINITE`] or more.
//! - [`Error::InvalidInput`] if an edit has a negative or NaN cost.
//! - [`Error::SmallMemoryTooSmall`], with the least M for the algorithm.
//! - Whatever keeps the memory from holding a scratch array.

use aram_core::{Element, Error, Memory, Slice};

pub use super::{
    alignment::{Alignment, Edit},
    bit_parallel::{banded, bit_parallel},
    costs::{Costs, Weights},
    sketch::{Shape, Tuning, sketch, sketch_align_with, sketch_shape, sketch_with},
    textbook::textbook,
    tiled::tiled,
};
use super::{bit_parallel::Fit, grid::Grid};
pub use crate::cost::Cost;
use crate::layer::{self, free_bytes, room::first_with_room};

/// An alignment reads each letter many times, so it copies strings that take no more than this
/// share of small memory, if that leaves it these bytes.
const HELD_SHARE: usize = 4;
const WORKING_BYTES: usize = 2048;

algorithms! {
    Textbook: textbook = "textbook",
    Tiled: tiled = "tiled",
    Sketch: sketch = "sketch",
    BitParallel: bit_parallel = "bit-parallel",
    Banded: banded = "banded",
}

/// What `auto` falls back on if large memory has no room for its choice. The one that writes most is last.
const BY_ROOM: [Algorithm; 5] =
    [Algorithm::Banded, Algorithm::BitParallel, Algorithm::Tiled, Algorithm::Sketch, Algorithm::Textbook];

/// The algorithm with the least predicted Q for these lengths and costs, the free small memory, ω and
/// the page size. It reads nothing, so it takes [`banded`] wherever a band might help.
#[inline]
pub fn choose<T: Element, K: Costs<T>, M: Memory>(a: &Slice<T, M>, b: &Slice<T, M>, costs: &K) -> Algorithm {
    match super::bit_parallel::fit(a.memory(), (a.len().min(b.len()), a.len().max(b.len())), costs) {
        Some(Fit::Word) => Algorithm::BitParallel,
        Some(Fit::SmallMemory) => Algorithm::Banded,
        None => cheapest(&Grid::new(a, b, costs), false),
    }
}

/// Like [`choose`], for an alignment. The sketch traces back without [`tiled`]'s middle columns.
pub fn choose_align<T: Element, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Algorithm {
    cheapest(&Grid::new(a, b, costs), true)
}

fn cheapest<T: Element, K: Costs<T>, M: Memory>(grid: &Grid<T, K, M>, aligns: bool) -> Algorithm {
    let in_bits = |is_banded| if is_banded && !aligns { Algorithm::Banded } else { Algorithm::BitParallel };
    let sweeps = if aligns { 2.0 } else { 1.0 };
    let middle_columns = if aligns { super::tiled::predict_middle_columns(grid) } else { 0.0 };
    // A single strip reads each letter once and writes nothing. Tuning a sketch would take longer than that.
    let has_strips = grid.down.len() > super::tiled::strip_rows(grid);
    // The fastest comes first, and wins a tie.
    let predictions = [
        super::bit_parallel::predict(grid).map(|(q, is_banded)| (in_bits(is_banded), sweeps * q)),
        super::tiled::predict(grid).map(|q| (Algorithm::Tiled, sweeps * q + middle_columns)),
        super::textbook::predict(grid, aligns).map(|q| (Algorithm::Textbook, sweeps * q)),
        has_strips.then(|| super::sketch::predict(grid)).flatten().map(|q| (Algorithm::Sketch, sweeps * q)),
    ];
    layer::cheapest(predictions.into_iter().flatten()).map_or(Algorithm::Textbook, |best| best.0)
}

/// The edit distance by `algorithm`.
///
/// # Errors
/// Those of the algorithm.
#[inline]
pub fn run<T: Element + Ord, K: Costs<T>, M: Memory>(
    algorithm: Algorithm,
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Result<K::Cost, Error> {
    match algorithm {
        Algorithm::Textbook => textbook(a, b, costs),
        Algorithm::Tiled => tiled(a, b, costs),
        Algorithm::Sketch => sketch(a, b, costs),
        Algorithm::BitParallel => bit_parallel(a, b, costs),
        Algorithm::Banded => banded(a, b, costs),
    }
}

/// The least cost of turning `a` into `b`, by the algorithm that [`choose`] picks. Its scratch
/// space is linear in the lengths, apart from a sketch's segments.
///
/// # Errors
/// Those of [the module](self#errors).
pub fn auto<T: Element + Ord, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Result<K::Cost, Error> {
    first_with_room(choose(a, b, costs), BY_ROOM, |algorithm| run(algorithm, a, b, costs))
}

/// A cheapest alignment by `algorithm`.
///
/// The sketch is traced back as in [`sketch_align_with`]. The others use Hirschberg's method, in
/// linear space: about twice the cost of the distance, plus O((m + n) log n) reads, O(m log n)
/// writes for the middle columns, and a write for every 21 edits.
///
/// # Errors
/// Those of the algorithm.
pub fn run_align<T: Element + Ord, K: Costs<T>, M: Memory>(
    algorithm: Algorithm,
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Result<Alignment<K::Cost, M>, Error> {
    let (memory, bytes) = (a.memory(), (a.len() + b.len()) * size_of::<T>());
    let holds = !matches!(algorithm, Algorithm::Textbook | Algorithm::Sketch)
        && bytes <= (free_bytes(memory) / HELD_SHARE).min(free_bytes(memory).saturating_sub(WORKING_BYTES));
    let copy = |string: &Slice<T, M>| {
        let mut copy = memory.small(if holds { string.len() } else { 0 })?;
        let len = copy.len();
        copy.copy_from(&string.view(..len));
        Ok::<_, Error>(copy)
    };
    let (first, second) = (copy(a)?, copy(b)?);
    let grid = Grid::new(a, b, costs).holding(first.as_slice(), second.as_slice());
    match algorithm {
        Algorithm::Textbook => super::textbook::align(&grid),
        Algorithm::Tiled => super::tiled::align(&grid),
        Algorithm::Sketch => sketch_align_with(a, b, costs, Tuning::Cost),
        Algorithm::BitParallel | Algorithm::Banded => super::bit_parallel::align(&grid),
    }
}

/// A cheapest way to turn `a` into `b`, by the algorithm that [`choose_align`] picks.
///
/// # Errors
/// Those of [the module](self#errors).
pub fn align<T: Element + Ord, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Result<Alignment<K::Cost, M>, Error> {
    first_with_room(choose_align(a, b, costs), BY_ROOM, |algorithm| run_align(algorithm, a, b, costs))
}
