//! The backend that makes a profile.

use std::{alloc::Layout, cell::RefCell, rc::Rc};

use aram_core::{Access, Block, Context, Error, Event, Memory};

use super::{
    Profile,
    tally::{Tally, Touch},
};
use crate::{AccessKind, counts::unchanged_words, observers::heap};

/// Attributes every access to the backend it wraps to its source line, array and phase, and
/// measures wear, for which it keeps a word for each word written.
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
}

#[derive(Debug)]
struct Tallies {
    /// One for each measurement under way, outermost first. That one stays when it ends.
    stack: Vec<Tally>,
    measuring: usize,
}

/// Ends a measurement, even if its work panics.
struct Measurement<'a>(&'a RefCell<Tallies>);

impl<'a> Measurement<'a> {
    fn start(tallies: &'a RefCell<Tallies>) -> Self {
        let Tallies { stack, measuring } = &mut *tallies.borrow_mut();
        let fresh = stack[0].restarted();
        stack.truncate(*measuring);
        stack.push(fresh);
        *measuring += 1;
        Self(tallies)
    }
}

impl Drop for Measurement<'_> {
    fn drop(&mut self) {
        let Tallies { stack, measuring } = &mut *self.0.borrow_mut();
        *measuring -= 1;
        stack.truncate(1.max(*measuring));
    }
}

impl<M: Memory> Profiling<M> {
    /// Wraps `inner`.
    pub fn new(inner: M) -> Self {
        Self {
            inner,
            tallies: Rc::new(RefCell::new(Tallies { stack: vec![Tally::new(true)], measuring: 0 })),
        }
    }

    /// The wrapped backend.
    pub fn inner(&self) -> &M {
        &self.inner
    }

    /// The profile of everything since the last outermost [`measure`](Self::measure) began, or else
    /// of everything so far.
    pub fn profile(&self) -> Profile {
        self.tallies.borrow().stack[0].profile(self.model(), self.context().small_peak())
    }

    /// Runs `work`, and returns its result and its profile. Calls may nest.
    pub fn measure<R>(&self, work: impl FnOnce() -> R) -> (R, Profile) {
        let _measurement = Measurement::start(&self.tallies);
        let (result, small_peak) = self.context().small_peak_during(work);
        let Tallies { stack, measuring } = &*self.tallies.borrow();
        (result, stack[measuring - 1].profile(self.model(), small_peak))
    }
}

impl<M: Memory> Memory for Profiling<M> {
    fn context(&self) -> &Context {
        self.inner.context()
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        heap::exempt(|| self.inner.allocate(layout))
    }

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        heap::exempt(|| {
            self.tallies.borrow_mut().stack.iter_mut().for_each(|tally| observe(tally, &event));
            self.inner.observe(event);
        });
        if let Event::SmallAllocated { bytes, .. } = event {
            heap::expect_small_array(bytes);
        }
    }
}

fn observe(tally: &mut Tally, event: &Event<'_>) {
    match *event {
        Event::Read(access) => add(tally, AccessKind::Read, &access, 0),
        Event::Write(access) => add(tally, AccessKind::Write, &access, unchanged_words(&access)),
        Event::Small(words) => tally.small_accesses += words,
        Event::Allocated { array, address, .. } => tally.allocate(array, address),
        Event::Named { array, name, .. } => tally.name(array, name),
        Event::Freed { array, .. } => tally.free(array),
        Event::PhaseStarted(name) => tally.start_phase(name),
        Event::Erased => tally.erases += 1,
        Event::PhaseEnded => tally.end_phase(),
        _ => {}
    }
}

fn add(tally: &mut Tally, kind: AccessKind, access: &Access<'_>, unchanged_words: u64) {
    let (array, address, value_bytes, values) =
        (access.array(), access.address(), access.value_bytes(), access.values());
    let location = access.location();
    let line = || format!("{}:{}", location.file(), location.line());
    tally.add(
        std::ptr::from_ref(location).addr(),
        line,
        Touch { kind, array, address, value_bytes, values, unchanged_words },
    );
}
