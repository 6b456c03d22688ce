//! Merge sort for pages, which trades reads for writes as ω grows.
//!
//! With a page of buffer for each run, small memory merges M/B runs at a time. Two things save passes
//! at the price of reads. Buffers of 1/c of a page merge c times as many runs, and read each page c
//! times. And r rounds of selection make first runs about r times as long, and read them r times.

use super::{MergePlan, Natural, Shape, checked, merge};
use crate::planner::sorts::external_plan;
use crate::prelude::*;

/// Sorts `input` into `output` by merging through page buffers. It is not stable.
///
/// For N pages of keys and m pages of small memory it writes N(1 + p) pages and reads N(r + cp), in
/// p ≈ ⌈log_cm(N/rm)⌉ merge passes. It takes the r and c with the least Q, unless they are slow and save little, so p is 1 up to about
/// N = m² whatever ω is, and up to N = (ωm)²/6 if writes are dear. It needs M ≥ 2w + 3 for keys of w
/// words, and N pages of scratch (twice that if p > 1).
///
/// ```
/// use aram::{prelude::*, sort};
///
/// let memory = Paged::new(Ram::new(Model::new(8192, 10)?.with_page_bytes(4096)?));
/// let input = memory.array_from_fn(256 * 512, |i| (i as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15))?;
/// let mut output = memory.zeroed(input.len())?;
/// let (result, counts) = memory.measure(|| sort::external(&input, &mut output));
/// result?;
/// assert_eq!(counts.writes, 2 * 256);
/// # Ok::<(), aram::Error>(())
/// ```
///
/// # Errors
/// As for [`run`](super::run).
pub fn external<T: Element + Ord, M: Memory>(input: &Slice<T, M>, output: &mut Slice<T, M>) -> Result<()> {
    checked(input, output, |output| merge::sort("external", plan, input, output, &mut Natural))
}

pub(crate) fn plan(shape: Shape) -> Option<MergePlan> {
    external_plan(shape, shape.room(0))
}
