//! Sorting and selecting in a plain slice, which lies in small memory.
//!
//! Those of `core` take several KB of code for each type and order, which a microcontroller cannot spare. There
//! a heapsort does both jobs. Q does not depend on which runs.

use super::heap;
use crate::prelude::*;

/// Whether to leave out code that only buys speed. It must change no count of reads or writes.
pub const SAVES_CODE: bool = cfg!(target_os = "none");

#[inline]
pub fn sort<T: Copy>(items: &mut [T], mut compare: impl FnMut(&T, &T) -> Ordering) {
    if SAVES_CODE {
        heap::sort_backwards(items, |a, b| compare(a, b).is_gt());
    } else {
        items.sort_unstable_by(compare);
    }
}

/// Puts the item of `rank` in its place, with none greater before it and none less after it, and returns it.
#[inline]
pub fn select<T: Copy>(items: &mut [T], rank: usize, compare: impl FnMut(&T, &T) -> Ordering) -> T {
    if SAVES_CODE {
        sort(items, compare);
    } else {
        items.select_nth_unstable_by(rank, compare);
    }
    items[rank]
}

/// Whether either holds, with one branch for both. The optimiser would make two, and mispredict each.
pub fn either(a: bool, b: bool) -> bool {
    core::hint::black_box(a | b)
}
