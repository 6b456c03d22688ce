//! Sorting, at little more than one write a key.
//!
//! Each sort reads an `input` and fills an `output` of the same length, which costs nothing to
//! create. [`in_place`] sorts one array, but must write most keys twice. A [`Sorter`] needs no array at all,
//! and [`records`] sorts lines and other strings of bytes.
//!
//! ```
//! use aram::{prelude::*, sort};
//!
//! let memory = Counting::new(Ram::new(Model::new(1024, 10)?));
//! let input = memory.array_from_fn(50_000, |i| i as u64 * 7919 % 50_000)?;
//! let mut output = memory.zeroed(input.len())?;
//! let (result, counts) = memory.measure(|| sort::auto(&input, &mut output));
//! result?;
//! assert!(output.iter().eq(0..50_000));
//! assert!(counts.writes < 60_000);
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! | Sort | Writes a one-word key | Reads | Stable |
//! |---|---|---|---|
//! | [`textbook`] | about ½ log n | about 1.1 log n | no |
//! | [`tree`] | 5 to 7 | about 2 log n | yes |
//! | [`multiway`] | 2, up to n ≈ M²/2.5 | 2 | no |
//! | [`packed`] | 1.1 to 1.25, up to n ≈ M²/5 | 2.1 to 2.25 | yes |
//! | [`sample`] | the same, expected, up to n ≈ M²/20 | the same | no |
//! | [`selection`] | 1 | ⌈1.5 n/M⌉ | yes |
//! | [`external`] | 2, in whole pages | 2, or more to save a pass | no |
//! | [`network`] | about log² n / (2 log M) | the same | no |
//!
//! [`auto`] and [`in_place`] are not stable: for a stable sort, give [`run_by`] a stable algorithm.
//!
//! # Floats
//! Sort them by `f64::total_cmp`. Its order is: NaN with the sign bit set, −∞, the negative
//! numbers, −0, +0, the positive numbers, +∞, and NaN without the sign bit.
//!
//! # Comparators that misbehave
//! No element is ever lost: `input` is only read, and [`in_place`] leaves a permutation of its
//! array even if it unwinds. If a comparator is not a total order, a sort returns the elements in
//! an unspecified order, returns an error, or panics as `slice::sort_unstable_by` may.

mod batches;
mod bits;
mod dispatch;
pub(crate) mod external;
mod field;
mod in_place;
pub(crate) mod merge;
pub(crate) mod multiway;
mod network;
mod one_pass;
mod order;
pub(crate) mod packed;
pub(crate) mod packing;
mod radix;
pub mod records;
pub(crate) mod sample;
pub(crate) mod selection;
pub(crate) mod shape;
mod small;
mod sorter;
pub(crate) mod stable;
mod textbook;
mod tree;
mod vector;

use crate::planner::keep_to_cache;
pub use crate::planner::sorts::choose;
use crate::prelude::*;
use bits::{bytes_of, zeroed};
pub use dispatch::Algorithm;
use dispatch::dispatch;
pub use external::external;
pub use in_place::{in_place, in_place_by, in_place_by_key};
use merge::{EvenRuns, MergePlan};
pub use multiway::multiway;
pub use network::{Network, network, network_lower_bound};
pub use one_pass::one_pass;
pub use order::Natural;
pub(crate) use order::is_integer;
use order::{Order, by_key};
pub use packed::packed;
pub use sample::sample;
pub use selection::selection;
use shape::{Shape, check_lengths, checked};
pub use sorter::{Sorted, Sorter};
pub use textbook::textbook;
pub use tree::tree;

/// Sorts `input` into `output` in [`one_pass`] if it can, and otherwise with the algorithm that
/// [`choose`] picks. It works in any M, and if there is no room for that algorithm it takes the next best.
///
/// # Errors
/// If the lengths differ.
pub fn auto<T: Element + Ord, M: Memory>(input: &Slice<T, M>, output: &mut Slice<T, M>) -> Result<()> {
    sort(input, output, &mut Natural).map(drop)
}

/// Like [`auto`], and returns the algorithm that ran: none if [`one_pass`] did, or there was nothing to sort.
///
/// # Errors
/// As for [`auto`].
pub fn auto_with_choice<T: Element + Ord, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
) -> Result<Option<Algorithm>> {
    sort(input, output, &mut Natural)
}

/// Like [`auto`], in the order of `compare`.
///
/// # Errors
/// As for [`auto`].
pub fn auto_by<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    mut compare: impl FnMut(&T, &T) -> Ordering,
) -> Result<()> {
    sort(input, output, &mut compare).map(drop)
}

/// Like [`auto`], in the order of `key`, which is computed anew for each comparison.
///
/// # Errors
/// As for [`auto`].
pub fn auto_by_key<T: Element, K: Ord, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    key: impl FnMut(&T) -> K,
) -> Result<()> {
    auto_by(input, output, by_key(key))
}

/// Sorts `input` into `output` with `algorithm`.
///
/// # Errors
/// If the lengths differ, large memory cannot hold the scratch arrays, or M is too small or the input too
/// long for `algorithm`.
pub fn run<T: Element + Ord, M: Memory>(
    algorithm: Algorithm,
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
) -> Result<()> {
    dispatch(algorithm, input, output, &mut Natural)
}

/// Like [`run`], in the order of `compare`.
///
/// # Errors
/// As for [`run`].
pub fn run_by<T: Element, M: Memory>(
    algorithm: Algorithm,
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    mut compare: impl FnMut(&T, &T) -> Ordering,
) -> Result<()> {
    dispatch(algorithm, input, output, &mut compare)
}

/// Like [`run`], in the order of `key`, which is computed anew for each comparison.
///
/// # Errors
/// As for [`run`].
pub fn run_by_key<T: Element, K: Ord, M: Memory>(
    algorithm: Algorithm,
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    key: impl FnMut(&T) -> K,
) -> Result<()> {
    run_by(algorithm, input, output, by_key(key))
}

fn sort<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<Option<Algorithm>> {
    checked(input, output, |output| {
        if one_pass::is_seen_to_ascend(input, order) {
            output.copy_from(input);
            return Ok(None);
        }
        let _set_aside = keep_to_cache(input.memory(), input.len() * size_of::<T>());
        // These two fail only if the heap cannot provide small memory. A merge sort of one run is a sort in small memory.
        if one_pass::is_worth_trying(input) && one_pass::sort(input, output, order).unwrap_or(false) {
            return Ok(None);
        } else if Shape::of(input).fits() && small::sort_all(Some(input), output, order).is_ok() {
            return Ok(Some(Algorithm::Multiway));
        }
        dispatch::sort_by_cheapest(input, output, order).map(|(algorithm, ())| Some(algorithm))
    })
}
