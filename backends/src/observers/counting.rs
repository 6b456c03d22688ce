//! Exact counts of reads and writes.

use alloc::rc::Rc;
use core::cell::Cell;

use aram_core::{Context, Event, Memory};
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
pub(super) struct Counters {
    reads: Cell<u64>,
    writes: Cell<u64>,
    small_accesses: Cell<u64>,
}

impl Counters {
    #[inline(always)]
    pub fn add(&self, event: Event<'_>) {
        let add = |counter: &Cell<u64>, words: u64| counter.set(counter.get().wrapping_add(words));
        match event {
            Event::Read(access) => add(&self.reads, access.words()),
            Event::Write(access) => add(&self.writes, access.words()),
            Event::Small(words) => add(&self.small_accesses, words),
            _ => {}
        }
    }

    pub fn counts(&self, context: &Context) -> Counts {
        paused(|| Counts {
            reads: self.reads.get(),
            writes: self.writes.get(),
            small_accesses: self.small_accesses.get(),
            small_peak: context.small_peak(),
        })
    }

    pub fn measure<R>(&self, context: &Context, work: impl FnOnce() -> R) -> (R, Counts) {
        Counts::during(context, work, || self.counts(context))
    }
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
        self.counters.counts(self.context())
    }

    /// Runs `work`, and returns its result and what it cost. Calls may nest.
    pub fn measure<R>(&self, work: impl FnOnce() -> R) -> (R, Counts) {
        self.counters.measure(self.context(), work)
    }
}

impl<M: Memory> Memory for Counting<M> {
    forward_storage!(and only count);

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        self.counters.add(event);
        self.inner.observe(event);
    }
}
