//! Sorting, at little more than one write a key.
//!
//! Each sort reads an `input` and fills an `output` of the same length, which costs nothing to
//! create. [`in_place`] sorts one array, but must write most keys twice.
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

mod choice;
mod heap;
mod in_place;
mod multiway;
mod network;
mod order;
mod packed;
mod packing;
mod sample;
mod selection;
mod small;
mod textbook;
mod tournament;
mod tree;
mod vector;

use std::cmp::Ordering;

use aram_core::{Element, Error, Memory, Slice};

pub use choice::choose;
pub use in_place::{in_place, in_place_by, in_place_by_key};
pub use multiway::multiway;
pub use network::{Network, network, network_lower_bound};
use order::{By, Natural, Order, by_key};
pub use packed::packed;
pub use sample::sample;
pub use selection::selection;
pub use textbook::textbook;
pub use tree::tree;

algorithms! {
    Textbook: textbook = "textbook",
    Tree: tree = "tree",
    Multiway: multiway = "multiway",
    Packed: packed = "packed",
    Sample: sample = "sample",
    Selection: selection = "selection",
    Network: network = "network",
}

impl Algorithm {
    /// Whether equal elements keep their order.
    pub const fn is_stable(self) -> bool {
        matches!(self, Self::Tree | Self::Packed | Self::Selection)
    }
}

/// Sorts `input` into `output` with the algorithm that [`choose`] picks. It works in any M.
///
/// # Errors
/// If the lengths differ, or large memory cannot hold the scratch arrays.
pub fn auto<T: Element + Ord, M: Memory>(input: &Slice<T, M>, output: &mut Slice<T, M>) -> Result<(), Error> {
    run(choose(input), input, output)
}

/// Like [`auto`], in the order of `compare`.
///
/// # Errors
/// As for [`auto`].
pub fn auto_by<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    compare: impl FnMut(&T, &T) -> Ordering,
) -> Result<(), Error> {
    run_by(choose(input), input, output, compare)
}

/// Like [`auto`], in the order of `key`, which is computed anew for each comparison.
///
/// # Errors
/// As for [`auto`].
pub fn auto_by_key<T: Element, K: Ord, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    key: impl FnMut(&T) -> K,
) -> Result<(), Error> {
    run_by_key(choose(input), input, output, key)
}

/// Sorts `input` into `output` with `algorithm`.
///
/// # Errors
/// As for [`auto`], or if M is too small or the input too long for `algorithm`.
pub fn run<T: Element + Ord, M: Memory>(
    algorithm: Algorithm,
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
) -> Result<(), Error> {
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
    compare: impl FnMut(&T, &T) -> Ordering,
) -> Result<(), Error> {
    dispatch(algorithm, input, output, &mut By(compare))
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
) -> Result<(), Error> {
    run_by(algorithm, input, output, by_key(key))
}

fn dispatch<T: Element, M: Memory>(
    algorithm: Algorithm,
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<(), Error> {
    check_lengths(input.len(), output.len())?;
    if input.is_empty() || size_of::<T>() == 0 {
        return Ok(());
    }
    match algorithm {
        Algorithm::Textbook => textbook::sort(input, output, order),
        Algorithm::Tree => tree::sort(input, output, order),
        Algorithm::Multiway => multiway::sort(input, output, order),
        Algorithm::Packed => packed::sort(input, output, order),
        Algorithm::Sample => sample::sort(input, output, order),
        Algorithm::Selection => selection::sort(input, output, order),
        Algorithm::Network => Network::bitonic(input.len()).evaluate(input, output, order),
    }
}

fn check_lengths(input: usize, output: usize) -> Result<(), Error> {
    if input != output {
        return Err(Error::invalid_input(format!("cannot sort {input} elements into an output of {output}")));
    }
    Ok(())
}

/// Reports progress now and then, from a loop over keys.
#[inline(always)]
fn report_progress(memory: &impl Memory, done: usize, total: usize) {
    if done.is_multiple_of(1 << 16) {
        memory.progress(done, total);
    }
}

/// A fixed hash: the finaliser of SplitMix64.
fn scramble(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}
