//! The backend that makes a profile.

use std::alloc::Layout;
use std::cell::RefCell;
use std::rc::Rc;

use aram_core::{Access, Block, Context, Error, Event, Memory};
use aram_hooks::paused;

use super::Profile;
use super::tally::{Tally, Touch};
use crate::AccessKind;
use crate::counts::unchanged_words;
use crate::observers::heap;
use crate::observers::simulator::{CacheView, Shared, Transfers, simulator_of};

/// Attributes every access to the backend it wraps to its source line, array and phase, and
/// measures wear, for which it keeps a word for each word written.
///
/// Around [`Paged`](crate::Paged) or [`Cached`](crate::Cached) it also attributes pages: a fill to the access that
/// missed, and a write-back to the one that dirtied the page, even if the page has yet to leave the cache.
///
/// ```
/// use aram::prelude::*;
///
/// let memory = Profiling::new(Ram::default());
/// let mut flags = memory.zeroed::<u64>(100)?.named("flags");
/// let ((), profile) = memory.measure(|| memory.phase("clear", || flags.fill(0)));
/// assert_eq!((&*profile.phases()[0].name, profile.unchanged_writes()), ("clear", 100));
/// println!("{profile}");
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Profiling<M> {
    inner: M,
    tallies: Rc<RefCell<Tallies>>,
    cache: Option<Shared>,
}

#[derive(Debug)]
struct Tallies {
    /// One for each measurement under way, outermost first. That one stays when it ends.
    stack: Vec<Tally>,
    measuring: usize,
    /// The cache, the size of its pages, and its transfers.
    cache: Option<(Shared, u64, Transfers)>,
    /// Whether arrays take turns in the same cells, whose wear then adds up.
    reuses_cells: bool,
}

impl<M: Memory> Profiling<M> {
    /// Wraps `inner`.
    pub fn new(inner: M) -> Self {
        let cache = simulator_of(&inner);
        let tallies = paused(|| {
            let cache = cache.clone().map(|cache| {
                let page_bytes = cache.borrow().page_bytes();
                let transfers = cache.borrow_mut().transfers();
                (cache, page_bytes as u64, transfers)
            });
            let reuses_cells = inner.context().reuses_cells();
            Rc::new(RefCell::new(Tallies {
                stack: vec![Tally::new(true)],
                measuring: 0,
                cache,
                reuses_cells,
            }))
        });
        Self { inner, tallies, cache }
    }

    /// Like [`new`](Self::new), and samples call stacks for [`Profile::flame_graph`].
    #[cfg(feature = "flamegraph")]
    pub fn with_stacks(inner: M) -> Self {
        let memory = Self::new(inner);
        memory.tallies.borrow_mut().stack[0].sampler = Some(Default::default());
        aram_hooks::record_stacks();
        memory
    }

    /// Empties the cache that it wraps, if there is one.
    pub(crate) fn flush(&self) {
        paused(|| self.cache.iter().for_each(|cache| cache.borrow_mut().flush()));
    }

    fn page_bytes(&self) -> Option<usize> {
        self.cache.as_ref().map(|cache| cache.borrow().page_bytes())
    }

    /// The wrapped backend.
    pub fn inner(&self) -> &M {
        &self.inner
    }

    /// The profile of everything since the last outermost [`measure`](Self::measure) began, or else
    /// of everything so far.
    pub fn profile(&self) -> Profile {
        self.profile_of(|_| 0, self.context().small_peak())
    }

    /// Runs `work`, and returns its result and its profile. Calls may nest.
    pub fn measure<R>(&self, work: impl FnOnce() -> R) -> (R, Profile) {
        paused(|| self.tallies.borrow_mut().start_measuring());
        scopeguard::defer!(paused(|| self.tallies.borrow_mut().end_measuring()));
        let (result, small_peak) = self.context().small_peak_during(work);
        (result, self.profile_of(|measuring| measuring - 1, small_peak))
    }

    /// The profile of the tally that `pick` takes, given how many measurements are under way.
    fn profile_of(&self, pick: fn(usize) -> usize, small_peak: usize) -> Profile {
        paused(|| {
            let Tallies { stack, measuring, .. } = &*self.tallies.borrow();
            stack[pick(*measuring)].profile(self.model(), small_peak, self.page_bytes())
        })
    }
}

impl<M: Memory> Memory for Profiling<M> {
    fn context(&self) -> &Context {
        self.inner.context()
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        heap::exempt(|| self.inner.allocate(layout))
    }

    fn simulated_cache(&self) -> Option<&dyn std::any::Any> {
        self.inner.simulated_cache()
    }

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        heap::exempt(
            #[inline(always)]
            || {
                self.tallies.borrow_mut().take_uncaused_transfers();
                self.inner.observe(event);
                let tallies = &mut *self.tallies.borrow_mut();
                match &event {
                    Event::Read(access) => tallies.access::<false>(access),
                    Event::Write(access) => tallies.access::<true>(access),
                    other => tallies.note(other),
                }
            },
        );
        if let Event::SmallAllocated { bytes, .. } = event {
            heap::expect_small_array(bytes);
        }
    }
}

impl Tallies {
    fn start_measuring(&mut self) {
        let fresh = self.stack[0].restarted();
        self.stack.splice(self.measuring.., [fresh]);
        self.measuring += 1;
    }

    fn end_measuring(&mut self) {
        self.measuring -= 1;
        self.stack.truncate(1.max(self.measuring));
    }

    /// Takes what the cache has moved for no access, as in a flush.
    #[inline(always)]
    fn take_uncaused_transfers(&mut self) {
        #[cold]
        fn take(stack: &mut [Tally], transfers: &Transfers) {
            stack.iter_mut().for_each(|tally| tally.written_back(&transfers.borrow()));
            transfers.borrow_mut().clear();
        }
        if let Some((_, _, transfers)) = &self.cache
            && !transfers.borrow().is_empty()
        {
            take(&mut self.stack, transfers);
        }
    }

    /// Most accesses are one value that moves no page, within one measurement. Their path is kept short.
    #[inline(never)]
    fn access<const IS_WRITE: bool>(&mut self, access: &Access<'_>) {
        let (touch, cache) = (self.touch::<IS_WRITE>(access), self.cache.as_ref());
        if let [tally] = &mut self.stack[..]
            && cache.is_none_or(|(_, _, transfers)| transfers.borrow().is_empty())
            && tally.add_plain(access.site().id(), touch, cache.map(|&(_, page_bytes, _)| page_bytes))
        {
            return;
        }
        self.any_access(access, touch);
    }

    #[inline(always)]
    fn touch<const IS_WRITE: bool>(&self, access: &Access<'_>) -> Touch {
        Touch {
            kind: if IS_WRITE { AccessKind::Write } else { AccessKind::Read },
            array: access.array(),
            address: access.address(),
            cell: if self.reuses_cells { access.physical_address() as u64 } else { access.address() },
            value_bytes: access.value_bytes(),
            values: access.values(),
            unchanged_words: if IS_WRITE { unchanged_words(access) } else { 0 },
        }
    }

    #[inline(never)]
    fn any_access(&mut self, access: &Access<'_>, touch: Touch) {
        let Some((simulator, page_bytes, transfers)) = &self.cache else {
            return self.stack.iter_mut().for_each(|tally| tally.add(access, touch, None));
        };
        let mut transfers = transfers.borrow_mut();
        for tally in &mut self.stack {
            tally.add(
                access,
                touch,
                Some(CacheView { simulator, page_bytes: *page_bytes, transfers: &transfers }),
            );
        }
        transfers.clear();
    }

    #[inline(never)]
    fn note(&mut self, event: &Event<'_>) {
        self.take_uncaused_transfers();
        for tally in &mut self.stack {
            match *event {
                Event::Small(words) => tally.small_accesses += words,
                Event::Allocated { array, address, bytes, .. } => {
                    tally.allocate(array, address..address + bytes)
                }
                Event::Named { array, name, .. } => tally.name(array, name),
                Event::Freed { array, address, bytes, .. } => {
                    if let Some((ref simulator, page_bytes, _)) = self.cache {
                        let cache = CacheView { simulator, page_bytes, transfers: &[] };
                        tally.drop_pages(array, address..address + bytes, &cache);
                    }
                    tally.free(array, self.reuses_cells);
                }
                Event::PhaseStarted(name) => tally.start_phase(name),
                Event::Erased => tally.erase(),
                Event::PhaseEnded => tally.end_phase(),
                _ => {}
            }
        }
    }
}
