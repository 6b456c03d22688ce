//! Multiway merge sort: the best sort when reads and writes cost the same, and a page is a word.
//!
//! Sort runs that fill small memory, then merge as many at a time as it has room for heads. Every
//! pass reads and writes each key once.

use super::{MergePlan, Natural, Shape, checked, merge};
use crate::prelude::*;

/// Sorts `input` into `output` by multiway merging. It is not stable.
///
/// For n keys of w words it reads and writes wn(1 + p) words, in p = ⌈log_k(wn/M)⌉ merge passes of
/// k = M/(w + 1.5) runs. It needs M ≥ 2w + 3, and wn words of scratch (twice that if p > 1). It moves
/// one key at a time: for pages, see [`external`](super::external()).
///
/// # Errors
/// As for [`run`](super::run).
pub fn multiway<T: Element + Ord, M: Memory>(input: &Slice<T, M>, output: &mut Slice<T, M>) -> Result<()> {
    checked(input, output, |output| merge::sort("multiway", plan, input, output, &mut Natural))
}

pub(crate) fn plan(shape: Shape) -> Option<MergePlan> {
    MergePlan::new(shape, shape.room(0), 1, 1)
}
