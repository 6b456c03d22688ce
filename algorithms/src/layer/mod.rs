//! What every family of algorithms stands on. Nothing here is public, or knows of any one problem.

pub mod distribute;
pub mod heap;
mod machine;
pub mod merge;
pub mod mix;
pub mod plain;
pub mod runs;
pub mod scratch;
pub mod tournament;

use aram_core::SmallMemory;

use crate::prelude::*;
pub(crate) use distribute::{Distributed, Keyed, fill_by_windows, most_buckets, passes_differ};
pub use machine::{Machine, Transfers, free_bytes, free_pages, has_pages, log2, page_buffer, transfers};
pub(crate) use merge::{MergePass, RUN_BYTES, buffered, merge_evenly, read_through};
pub(crate) use mix::{scramble, spread};
pub(crate) use runs::{Role, Runs, first_to_merge, times_written};
pub(crate) use scratch::{Line, Window, append_all};
pub(crate) use tournament::{ENTRY_BYTES, MAX_RUNS, Tournament};

/// Part of a small array.
pub type SmallSlice<T, M> = Slice<T, SmallMemory<M>>;

/// Reports progress now and then, from a loop over items.
#[inline(always)]
pub fn report_progress(memory: &impl Memory, done: usize, total: usize) {
    if done.is_multiple_of(1 << 16) {
        memory.progress(done, total);
    }
}
