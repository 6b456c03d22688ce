//! Exact counts from any number of threads.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use aram_core::{Event, Memory};
use aram_hooks::paused;

use crate::{Counts, forward_storage};

/// Threads add to different cache lines, as long as there are no more of them than this.
const SHARDS: usize = 32;

/// Like [`Counting`](crate::Counting), but `Send` and `Sync`, for parallel code. The totals are exact once
/// the threads have been joined. An access costs an atomic addition, so it is slower.
///
/// ```
/// use aram::{SyncCounting, prelude::*};
///
/// let memory = SyncCounting::new(Ram::default());
/// let mut values = memory.zeroed::<u64>(1000)?;
/// let ((), counts) = memory.measure(|| {
///     std::thread::scope(|scope| {
///         for mut part in values.chunks_mut(250) {
///             scope.spawn(move || part.fill(1));
///         }
///     })
/// });
/// assert_eq!(counts.writes, 1000);
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct SyncCounting<M> {
    inner: M,
    shards: Arc<[Shard; SHARDS]>,
}

#[derive(Debug, Default)]
#[repr(align(128))]
struct Shard {
    reads: AtomicU64,
    writes: AtomicU64,
    small_accesses: AtomicU64,
}

static THREADS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static SHARD: usize = THREADS.fetch_add(1, Relaxed);
}

impl<M: Memory> SyncCounting<M> {
    /// Wraps `inner`, with counters of its own that start at zero.
    pub fn new(inner: M) -> Self {
        Self { inner, shards: paused(Arc::default) }
    }

    /// The wrapped backend.
    pub fn inner(&self) -> &M {
        &self.inner
    }

    /// Everything counted so far.
    pub fn counts(&self) -> Counts {
        let total = |counter: fn(&Shard) -> &AtomicU64| {
            self.shards.iter().map(|shard| counter(shard).load(Relaxed)).sum()
        };
        paused(|| Counts {
            reads: total(|shard| &shard.reads),
            writes: total(|shard| &shard.writes),
            small_accesses: total(|shard| &shard.small_accesses),
            small_peak: self.context().small_peak(),
        })
    }

    /// Runs `work`, and returns its result and what every thread cost meanwhile. Calls may nest.
    pub fn measure<R>(&self, work: impl FnOnce() -> R) -> (R, Counts) {
        Counts::during(self.context(), work, || self.counts())
    }
}

impl<M: Memory> Memory for SyncCounting<M> {
    forward_storage!(and only count);

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        let shard = || &self.shards[SHARD.with(|&shard| shard) % SHARDS];
        match event {
            Event::Read(access) => shard().reads.fetch_add(access.words(), Relaxed),
            Event::Write(access) => shard().writes.fetch_add(access.words(), Relaxed),
            Event::Small(words) => shard().small_accesses.fetch_add(words, Relaxed),
            _ => 0,
        };
        self.inner.observe(event);
    }
}
