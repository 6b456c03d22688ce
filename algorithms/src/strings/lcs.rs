//! The longest common subsequence of two strings.
//!
//! It is the [edit distance](edit_distance) without substitutions, and has the same algorithms,
//! costs and errors. Distances are 64 bits wide.
//!
//! ```
//! use aram::{lcs, prelude::*};
//!
//! let memory = Ram::default();
//! let (a, b) = (memory.array_from(b"kitten")?, memory.array_from(b"sitting")?);
//! assert_eq!(lcs::auto(&a, &b)?, 4);
//! assert_eq!(lcs::align(&a, &b)?.common(&a).collect::<Vec<_>>(), b"ittn");
//! # Ok::<(), aram::Error>(())
//! ```

use super::edit_distance::{self, Cost, Weights};
pub use super::edit_distance::{Algorithm, Alignment, Tuning};
use crate::prelude::*;

/// The costs under which the edit distance is m + n − 2·LCS.
pub const COSTS: Weights<u64> = Weights::new(1, 1, u64::INFINITE);

/// The algorithm with the least predicted Q for these lengths, the free small memory and ω.
pub fn choose<T: Element + PartialEq, M: Memory>(a: &Slice<T, M>, b: &Slice<T, M>) -> Algorithm {
    edit_distance::choose(a, b, &COSTS)
}

/// The length of a longest common subsequence, by the algorithm that [`choose`] picks.
///
/// # Errors
/// As for [`edit_distance::auto`].
pub fn auto<T: Element + Ord, M: Memory>(a: &Slice<T, M>, b: &Slice<T, M>) -> Result<usize> {
    Ok(length(a.len() + b.len(), edit_distance::auto(a, b, &COSTS)?))
}

/// Like [`auto`], and also returns the algorithm that ran.
///
/// # Errors
/// As for [`auto`].
pub fn auto_with_choice<T: Element + Ord, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
) -> Result<(Algorithm, usize)> {
    edit_distance::auto_with_choice(a, b, &COSTS)
        .map(|(chosen, edits)| (chosen, length(a.len() + b.len(), edits)))
}

/// The length by `algorithm`.
///
/// # Errors
/// As for [`edit_distance::run`].
pub fn run<T: Element + Ord, M: Memory>(
    algorithm: Algorithm,
    a: &Slice<T, M>,
    b: &Slice<T, M>,
) -> Result<usize> {
    Ok(length(a.len() + b.len(), edit_distance::run(algorithm, a, b, &COSTS)?))
}

/// The length by the usual recurrence: mn writes.
///
/// # Errors
/// As for [`edit_distance::textbook`].
pub fn textbook<T: Element + PartialEq, M: Memory>(a: &Slice<T, M>, b: &Slice<T, M>) -> Result<usize> {
    Ok(length(a.len() + b.len(), edit_distance::textbook(a, b, &COSTS)?))
}

/// The length by a strip sweep: O(mn/M) writes.
///
/// # Errors
/// As for [`edit_distance::tiled`].
pub fn tiled<T: Element + PartialEq, M: Memory>(a: &Slice<T, M>, b: &Slice<T, M>) -> Result<usize> {
    Ok(length(a.len() + b.len(), edit_distance::tiled(a, b, &COSTS)?))
}

/// The length by the path sketch, tuned for the least Q.
///
/// # Errors
/// As for [`edit_distance::sketch`].
pub fn sketch<T: Element + PartialEq, M: Memory>(a: &Slice<T, M>, b: &Slice<T, M>) -> Result<usize> {
    Ok(length(a.len() + b.len(), edit_distance::sketch(a, b, &COSTS)?))
}

/// The length by the path sketch: O(mn/hM) writes.
///
/// # Errors
/// As for [`edit_distance::sketch_with`].
pub fn sketch_with<T: Element + PartialEq, M: Memory>(
    a: &Slice<T, M>,
    b: &Slice<T, M>,
    tuning: Tuning,
) -> Result<usize> {
    Ok(length(a.len() + b.len(), edit_distance::sketch_with(a, b, &COSTS, tuning)?))
}

/// The length by bit-parallel strips: a write for 64 nodes of each boundary.
///
/// # Errors
/// As for [`edit_distance::bit_parallel`].
pub fn bit_parallel<T: Element + Ord, M: Memory>(a: &Slice<T, M>, b: &Slice<T, M>) -> Result<usize> {
    run(Algorithm::BitParallel, a, b)
}

/// The length by bit-parallel strips in a band that doubles: fast if few letters are left out.
///
/// # Errors
/// As for [`edit_distance::banded`].
pub fn banded<T: Element + Ord, M: Memory>(a: &Slice<T, M>, b: &Slice<T, M>) -> Result<usize> {
    run(Algorithm::Banded, a, b)
}

/// An alignment whose [`common`](Alignment::common) letters are a longest common subsequence.
///
/// # Errors
/// As for [`edit_distance::align`].
pub fn align<T: Element + Ord, M: Memory>(a: &Slice<T, M>, b: &Slice<T, M>) -> Result<Alignment<u64, M>> {
    edit_distance::align(a, b, &COSTS)
}

/// Like [`align`], by `algorithm`.
///
/// # Errors
/// As for [`edit_distance::run_align`].
pub fn run_align<T: Element + Ord, M: Memory>(
    algorithm: Algorithm,
    a: &Slice<T, M>,
    b: &Slice<T, M>,
) -> Result<Alignment<u64, M>> {
    edit_distance::run_align(algorithm, a, b, &COSTS)
}

fn length(letters: usize, unpaired: u64) -> usize {
    (letters - unpaired as usize) / 2
}
