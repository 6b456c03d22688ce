//! A backend that counts what gets past a cache.

use std::cell::RefCell;
use std::rc::Rc;

use aram_core::{Access, Error, Event, Memory};
use aram_hooks::paused;

use super::{Cache, CacheConfig};
use crate::observers::simulator::{Shared, Simulator, Transfers, Unseen};
use crate::{AccessKind, Counts, forward_storage};

/// Simulates a write-back cache in front of the backend it wraps, and counts line fills and
/// write-backs.
///
/// It models a processor's cache, of any shape. It does not draw on the budget, so an algorithm that also
/// uses small arrays gets M twice: compare algorithms on [`Paged`](crate::Paged). Each hit is an access
/// to small memory. The wrapped backend still sees every access.
///
/// ```
/// use aram::prelude::*;
///
/// let memory = Cached::new(Ram::default());
/// let mut counter = memory.zeroed::<u64>(1)?;
/// let ((), counts) = memory.measure(|| (0..1000).for_each(|_| counter.set(0, counter[0] + 1)));
/// assert_eq!((counts.reads, counts.writes), (1, 1));
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cached<M> {
    inner: M,
    cache: Rc<RefCell<Watched>>,
    /// The same cache.
    shared: Shared,
}

#[derive(Debug)]
struct Watched {
    cache: Cache,
    unseen: Unseen,
}

impl Simulator for Watched {
    fn page_bytes(&self) -> usize {
        1 << self.cache.line_shift
    }

    fn transfers(&mut self) -> Transfers {
        self.unseen.share()
    }

    fn is_dirty(&self, _: u64, address: u64) -> bool {
        self.cache.is_dirty(address)
    }

    fn flush(&mut self) {
        self.cache.flush(|transfer| self.unseen.push(|| transfer));
    }
}

impl<M: Memory> Cached<M> {
    /// Wraps `inner` in a fully associative LRU cache of M one-word lines.
    pub fn new(inner: M) -> Self {
        let config = CacheConfig::new(inner.model());
        Self::with_config(inner, config).expect("one set of one-word lines fits any M")
    }

    /// Wraps `inner` in a cache of another shape.
    ///
    /// # Errors
    /// As for [`Cache::new`].
    pub fn with_config(inner: M, config: CacheConfig) -> Result<Self, Error> {
        let watch = |cache| Rc::new(RefCell::new(Watched { cache, unseen: Unseen::default() }));
        let cache = paused(|| Cache::new(config).map(watch))?;
        Ok(Self { inner, shared: cache.clone(), cache })
    }

    /// The wrapped backend.
    pub fn inner(&self) -> &M {
        &self.inner
    }

    /// The fills (as `reads`) and write-backs (as `writes`) so far.
    pub fn counts(&self) -> Counts {
        paused(|| Counts { small_peak: self.context().small_peak(), ..self.cache.borrow().cache.counts })
    }

    /// Writes every dirty line back, and empties the cache.
    pub fn flush(&self) {
        paused(|| self.cache.borrow_mut().flush());
    }

    /// Runs `work` on an empty cache, and returns its result with its fills and write-backs, the
    /// final flush included.
    pub fn measure<R>(&self, work: impl FnOnce() -> R) -> (R, Counts) {
        Counts::during(self.context(), work, || {
            self.flush();
            self.counts()
        })
    }

    #[inline(always)]
    fn simulate(&self, kind: AccessKind, access: Access<'_>) {
        let Watched { cache, unseen } = &mut *self.cache.borrow_mut();
        let note = |transfer| unseen.push(|| transfer);
        match access.values() {
            1 => cache.access(kind, access.address(), access.value_bytes(), note),
            values => cache.access_run(kind, access.address(), access.value_bytes(), values, note),
        }
    }
}

impl<M: Memory> Memory for Cached<M> {
    forward_storage!(with a cache of its own);

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        match event {
            Event::Read(access) => self.simulate(AccessKind::Read, access),
            Event::Write(access) => self.simulate(AccessKind::Write, access),
            Event::Small(words) => self.cache.borrow_mut().cache.counts.small_accesses += words,
            Event::Freed { address, bytes, kept: false, .. } => {
                self.cache.borrow_mut().cache.free(address, bytes)
            }
            _ => {}
        }
        self.inner.observe(event);
    }
}
