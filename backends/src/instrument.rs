//! Counting a closure of ordinary Rust, in a program that `aram profile` has built with hooks.

use std::panic::{self, AssertUnwindSafe};

use aram_core::__private::Feed;
use aram_core::{Error, Memory};
use aram_hooks::{Record, Refusal, paused};

const NO_HOOKS: &str = "`aram::instrument` needs hooks: run this with `aram profile test`, `run` or `bench`";
const OWN_ALLOCATOR: &str = "`aram::instrument` cannot tell small memory from large under a global allocator that does not call `malloc`";
const OTHER_THREADS: &str = "`aram::instrument` counts one thread, but threads that the closure started used the heap: `aram profile` counts those";

/// Runs `work`, and tells `memory` of every access that it makes to the heap. It may be any Rust code, such as std's
/// or another crate's, and its data may have been allocated earlier. The program must be run by `aram profile`.
///
/// ```no_run
/// use std::collections::BinaryHeap;
///
/// use aram::{prelude::*, testing::Budget};
///
/// let (memory, mut heap) = (Profiling::new(Ram::default()), BinaryHeap::with_capacity(1000));
/// Budget::new()
///     .writes(3000)
///     .assert(&memory, || aram::instrument(&memory, || (0..1000u64).rev().for_each(|key| heap.push(key))))?;
/// # Ok::<(), aram::Error>(())
/// ```
///
/// No access counts twice. The arrays of `memory` report their own accesses as always, small arrays are free, and what
/// goes to `memory` goes neither to an outer call nor to the command's profile.
///
/// The accesses arrive in batches while `work` runs, and always before anything else that aram tells or asks `memory`.
/// A batch interrupts `work` as a signal would, so `work` must not itself borrow the state of a backend that you wrote.
/// An access has a logical address only, and its bytes show no more than how many words it changed. Each call sees the
/// heap as new arrays.
///
/// # Errors
/// [`Error::Uninstrumented`] if the program has no hooks, or has a global allocator that does not call `malloc`. Then
/// `work` has not run. It is the error afterwards too, if `work` started threads that used the heap. Threads that were
/// started earlier, as a pool's are, count only in the command's profile.
#[track_caller]
pub fn instrument<M: Memory, R>(memory: &M, work: impl FnOnce() -> R) -> Result<R, Error> {
    let refuse = |reason| Error::Uninstrumented { reason };
    if paused(|| aram_hooks::is_counted((&raw const *Box::new(0u8)).addr())) {
        return Err(refuse(OWN_ALLOCATOR));
    }
    let location = panic::Location::caller();
    let feed = paused(|| Feed::new(memory, aram_hooks::describe, location));
    // The arrays end even if `work` panics.
    let (memory_id, mut feed) = (feed.memory_id(), scopeguard::guard(feed, |feed| paused(|| feed.finish())));
    // The compiler takes it that no hook unwinds, so a panic of the memory's waits until `work` has ended.
    let mut fed = Ok(());
    let mut listener = |records: &[Record]| {
        if fed.is_ok() {
            fed = panic::catch_unwind(AssertUnwindSafe(|| feed.feed(records.iter().copied())));
        }
    };
    let result = aram_hooks::listen(memory_id, memory.only_counts(), &mut listener, work);
    fed.unwrap_or_else(|payload| panic::resume_unwind(payload));
    result.map_err(|refusal| refuse(if refusal == Refusal::NoHooks { NO_HOOKS } else { OTHER_THREADS }))
}
