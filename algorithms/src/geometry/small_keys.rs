//! Sorting one-word keys in small memory, so that neither they nor their order is written.

use crate::prelude::*;

/// Pages of cache for what a scan moves along while the keys are held: points in two places, and its stack.
pub(super) const SPARE_PAGES: usize = 3;

/// The bytes that keys may take.
pub(super) fn room(memory: &impl Memory) -> usize {
    let cache = if has_pages(memory.model()) { SPARE_PAGES * memory.model().page_bytes() } else { 0 };
    free_bytes(memory).saturating_sub(cache)
}

/// Sorts `keys` by their upper halves, and by `break_tie` where those are equal.
pub(super) fn sort<M: Memory>(keys: &mut Small<u64, M>, break_tie: &dyn Fn(u64, u64) -> Ordering) {
    keys.memory().charge_small(3 * keys.len() * (keys.len() + 1).ilog2() as usize);
    sort_slice(keys.as_mut_slice(), break_tie);
}

fn sort_slice(keys: &mut [u64], break_tie: &dyn Fn(u64, u64) -> Ordering) {
    keys.sort_unstable();
    for ties in keys.chunk_by_mut(|a, b| a >> 32 == b >> 32).filter(|ties| ties.len() > 1) {
        ties.sort_unstable_by(|&a, &b| break_tie(a, b));
    }
}
