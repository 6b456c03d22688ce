//! The backend that makes a profile.

use std::{alloc::Layout, cell::RefCell, rc::Rc};

use aram_core::{Access, Block, Context, Error, Event, Memory};
use aram_hooks::paused;

use super::{
    Profile,
    tally::{Tally, Touch},
};
use crate::{
    AccessKind, Transfer,
    counts::unchanged_words,
    observers::{
        heap,
        simulator::{Shared, Simulator, simulator_of},
    },
};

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
    transfers: Vec<Transfer>,
}

/// Ends a measurement, even if its work panics.
struct Measurement<'a>(&'a RefCell<Tallies>);

impl<'a> Measurement<'a> {
    fn start(tallies: &'a RefCell<Tallies>) -> Self {
        let Tallies { stack, measuring, .. } = &mut *tallies.borrow_mut();
        let fresh = stack[0].restarted();
        stack.truncate(*measuring);
        stack.push(fresh);
        *measuring += 1;
        Self(tallies)
    }
}

impl Drop for Measurement<'_> {
    fn drop(&mut self) {
        paused(|| {
            let Tallies { stack, measuring, .. } = &mut *self.0.borrow_mut();
            *measuring -= 1;
            stack.truncate(1.max(*measuring));
        });
    }
}

impl<M: Memory> Profiling<M> {
    /// Wraps `inner`.
    pub fn new(inner: M) -> Self {
        let (cache, mut transfers) = (simulator_of(&inner), Vec::new());
        let tallies = paused(|| {
            cache.iter().for_each(|cache| cache.borrow_mut().take_transfers(&mut transfers));
            Rc::new(RefCell::new(Tallies { stack: vec![Tally::new(true)], measuring: 0, transfers }))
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
        let _measurement = paused(|| Measurement::start(&self.tallies));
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

    fn __cache(&self) -> Option<&dyn std::any::Any> {
        self.inner.__cache()
    }

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        heap::exempt(|| {
            self.take_transfers(true);
            self.inner.observe(event);
            self.tally(&event);
        });
        if let Event::SmallAllocated { bytes, .. } = event {
            heap::expect_small_array(bytes);
        }
    }
}

impl<M: Memory> Profiling<M> {
    /// Takes what the cache has moved, which was for no access if `are_uncaused`.
    fn take_transfers(&self, are_uncaused: bool) {
        let Some(cache) = &self.cache else { return };
        let Tallies { stack, transfers, .. } = &mut *self.tallies.borrow_mut();
        transfers.clear();
        cache.borrow_mut().take_transfers(transfers);
        if are_uncaused {
            stack.iter_mut().for_each(|tally| tally.written_back(transfers));
        }
    }

    #[inline(never)]
    fn tally(&self, event: &Event<'_>) {
        self.take_transfers(!matches!(event, Event::Read(_) | Event::Write(_)));
        let (cache, is_physical) =
            (self.cache.as_ref().map(|cache| cache.borrow()), self.context().__reuses_cells());
        let Tallies { stack, transfers, .. } = &mut *self.tallies.borrow_mut();
        let cache = cache.as_deref().map(|cache| (&transfers[..], cache));
        stack.iter_mut().for_each(|tally| observe(tally, event, cache, is_physical));
    }
}

fn observe(
    tally: &mut Tally,
    event: &Event<'_>,
    cache: Option<(&[Transfer], &dyn Simulator)>,
    is_physical: bool,
) {
    let mut add = |kind, access: &Access<'_>, unchanged_words| {
        let (array, address, value_bytes, values) =
            (access.array(), access.address(), access.value_bytes(), access.values());
        let cell = if is_physical { access.physical_address() as u64 } else { address };
        let touch = Touch { kind, array, address, cell, value_bytes, values, unchanged_words };
        tally.add(&access.site(), touch, cache);
    };
    match *event {
        Event::Read(access) => add(AccessKind::Read, &access, 0),
        Event::Write(access) => add(AccessKind::Write, &access, unchanged_words(&access)),
        Event::Small(words) => tally.small_accesses += words,
        Event::Allocated { array, address, bytes, .. } => tally.allocate(array, address..address + bytes),
        Event::Named { array, name, .. } => tally.name(array, name),
        Event::Freed { array, address, bytes, .. } => {
            cache.inspect(|(_, cache)| tally.drop_pages(array, address..address + bytes, *cache));
            tally.free(array, is_physical);
        }
        Event::PhaseStarted(name) => tally.start_phase(name),
        Event::Erased => tally.erase(),
        Event::PhaseEnded => tally.end_phase(),
        _ => {}
    }
}
