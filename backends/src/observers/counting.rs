//! Exact counts of reads and writes.

use alloc::rc::Rc;
use core::cell::Cell;

use aram_core::{Event, Memory};
use aram_hooks::paused;

use crate::{Counts, forward_storage};

/// Counts every access to the backend it wraps.
///
/// ```
/// use aram::prelude::*;
///
/// let memory = Counting::new(Ram::default());
/// let mut values = memory.array_from(&[1u64, 2, 3])?;
/// let ((), counts) = memory.measure(|| values.swap(0, 2));
/// assert_eq!((counts.reads, counts.writes, counts.cost(10)), (2, 2, 22));
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Counting<M> {
    inner: M,
    counters: Rc<Counters>,
}

#[derive(Debug, Default)]
struct Counters {
    reads: Cell<u64>,
    writes: Cell<u64>,
    small_accesses: Cell<u64>,
}

impl<M: Default> Default for Counting<M> {
    fn default() -> Self {
        Self { inner: M::default(), counters: paused(Rc::default) }
    }
}

impl<M: Memory> Counting<M> {
    /// Wraps `inner`, with counters of its own that start at zero.
    pub fn new(inner: M) -> Self {
        Self { inner, counters: paused(Rc::default) }
    }

    /// The wrapped backend.
    pub fn inner(&self) -> &M {
        &self.inner
    }

    /// Everything counted so far.
    pub fn counts(&self) -> Counts {
        paused(|| Counts {
            reads: self.counters.reads.get(),
            writes: self.counters.writes.get(),
            small_accesses: self.counters.small_accesses.get(),
            small_peak: self.context().small_peak(),
        })
    }

    /// Runs `work`, and returns its result and what it cost. Calls may nest.
    pub fn measure<R>(&self, work: impl FnOnce() -> R) -> (R, Counts) {
        let before = self.counts();
        let (result, small_peak) = self.context().small_peak_during(work);
        (result, self.counts().since(before, small_peak))
    }
}

impl<M: Memory> Memory for Counting<M> {
    const __ONLY_ADDS: bool = M::__ONLY_ADDS;

    forward_storage!();

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        let add = |counter: &Cell<u64>, words: u64| counter.set(counter.get().wrapping_add(words));
        match event {
            Event::Read(access) => add(&self.counters.reads, access.words()),
            Event::Write(access) => add(&self.counters.writes, access.words()),
            Event::Small(words) => add(&self.counters.small_accesses, words),
            _ => {}
        }
        self.inner.observe(event);
    }
}
