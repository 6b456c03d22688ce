//! Odds and ends that several sorts use.

use aram_core::Memory;

/// Reports progress now and then, from a loop over keys.
#[inline(always)]
pub(super) fn report_progress(memory: &impl Memory, done: usize, total: usize) {
    if done.is_multiple_of(1 << 16) {
        memory.progress(done, total);
    }
}
