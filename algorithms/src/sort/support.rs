//! Odds and ends that several sorts use.

use aram_core::Memory;

/// Reports progress now and then, from a loop over keys.
#[inline(always)]
pub(super) fn report_progress(memory: &impl Memory, done: usize, total: usize) {
    if done.is_multiple_of(1 << 16) {
        memory.progress(done, total);
    }
}

/// A fixed hash: the finaliser of SplitMix64.
pub(super) fn scramble(value: u64) -> u64 {
    let value = value.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}
