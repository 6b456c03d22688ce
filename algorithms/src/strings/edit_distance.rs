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

use super::grid::Grid;
pub use super::{
    alignment::{Alignment, Edit},
    bit_parallel::bit_parallel,
    costs::{Costs, Weights},
    sketch::{Shape, Tuning, sketch, sketch_align_with, sketch_shape, sketch_with},
    textbook::textbook,
    tiled::tiled,
};
pub use crate::cost::Cost;

algorithms! {
    Textbook: textbook = "textbook",
    Tiled: tiled = "tiled",
    Sketch: sketch = "sketch",
    BitParallel: bit_parallel = "bit-parallel",
}

/// The algorithm with the least predicted Q for these lengths and costs, the free small memory and
/// ω. It reads nothing.
pub fn choose<T: Element, K: Costs<T>, M: Memory>(a: &Slice<T, M>, b: &Slice<T, M>, costs: &K) -> Algorithm {
    let grid = Grid::new(a, b, costs);
    // The fastest comes first, and wins a tie.
    let predictions = [
        (Algorithm::BitParallel, super::bit_parallel::predict(&grid)),
        (Algorithm::Tiled, super::tiled::predict(&grid)),
        (Algorithm::Sketch, super::sketch::predict(&grid)),
    ];
    let possible = predictions.into_iter().filter_map(|(algorithm, q)| Some((algorithm, q?)));
    possible.min_by(|first, second| first.1.total_cmp(&second.1)).map_or(Algorithm::Textbook, |best| best.0)
}

/// The edit distance by `algorithm`.
///
/// # Errors
/// Those of the algorithm.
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
    run(choose(a, b, costs), a, b, costs)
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
    let grid = Grid::new(a, b, costs);
    match algorithm {
        Algorithm::Textbook => super::textbook::align(&grid),
        Algorithm::Tiled => super::tiled::align(&grid),
        Algorithm::Sketch => sketch_align_with(a, b, costs, Tuning::Cost),
        Algorithm::BitParallel => super::bit_parallel::align(&grid),
    }
}

/// A cheapest way to turn `a` into `b`, by the algorithm that [`choose`] picks.
///
/// # Errors
/// Those of [the module](self#errors).
pub fn align<T: Element + Ord, K: Costs<T>, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    costs: &K,
) -> Result<Alignment<K::Cost, M>, Error> {
    run_align(choose(a, b, costs), a, b, costs)
}
