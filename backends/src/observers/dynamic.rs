//! Any backend behind one type.

use alloc::boxed::Box;
use alloc::rc::Rc;
use core::alloc::Layout;
use core::any::Any;

use aram_core::{Block, Context, Error, Event, Memory};
use aram_hooks::paused;

use super::counting::Counters;
use crate::Counts;

/// A backend that is chosen at run time. A program that offers several compiles its algorithms once, for this type.
///
/// It counts as [`Counting`](crate::Counting) does, and nearly as fast. An access costs a call only if the backend
/// inside [observes](Memory::OBSERVES) it.
///
/// ```
/// use aram::{Dynamic, prelude::*};
///
/// let paged = Paged::new(Ram::new(Model::new(1024, 10)?.with_page_bytes(4096)?));
/// for memory in [Dynamic::new(Ram::default()), Dynamic::new(paged.clone())] {
///     let mut values = memory.zeroed::<u64>(2048)?;
///     let ((), counts) = memory.measure(|| values.fill(1));
///     assert_eq!(counts.writes, 2048);
///     paged.flush();
/// }
/// assert_eq!(paged.counts().writes, 4);
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone)]
pub struct Dynamic {
    /// Beside the pointer, so that an access waits for one load fewer.
    on_access: OnAccess,
    shared: Rc<Shared>,
}

struct Shared {
    counters: Counters,
    /// That of `inner`, at hand without a call.
    context: Context,
    inner: Box<dyn Backend>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum OnAccess {
    Nothing,
    Count,
    CountAndPassOn,
}

/// The methods of [`Memory`] that a backend implements.
trait Backend {
    fn provide(&self, layout: Layout) -> Result<Block, Error>;
    fn on_event(&self, event: &Event<'_>);
    fn cache(&self) -> Option<&dyn Any>;
}

impl<M: Memory> Backend for M {
    fn provide(&self, layout: Layout) -> Result<Block, Error> {
        self.allocate(layout)
    }

    fn on_event(&self, event: &Event<'_>) {
        self.observe(*event);
    }

    fn cache(&self) -> Option<&dyn Any> {
        self.simulated_cache()
    }
}

impl Dynamic {
    /// Wraps `inner`, with counters of its own that start at zero.
    pub fn new<M: Memory + 'static>(inner: M) -> Self {
        Self::with(inner, OnAccess::Count)
    }

    /// Like [`new`](Self::new), but its counts stay zero unless `inner` observes accesses. That is a little faster.
    pub fn uncounted<M: Memory + 'static>(inner: M) -> Self {
        Self::with(inner, OnAccess::Nothing)
    }

    fn with<M: Memory + 'static>(inner: M, unobserved: OnAccess) -> Self {
        let on_access = if M::OBSERVES { OnAccess::CountAndPassOn } else { unobserved };
        let (counters, context) = (Counters::default(), inner.context().clone());
        Self { on_access, shared: paused(|| Rc::new(Shared { counters, context, inner: Box::new(inner) })) }
    }

    /// Everything counted so far, in words.
    pub fn counts(&self) -> Counts {
        self.shared.counters.counts(self.context())
    }

    /// Runs `work`, and returns its result and what it cost in words. Calls may nest.
    pub fn measure<R>(&self, work: impl FnOnce() -> R) -> (R, Counts) {
        self.shared.counters.measure(self.context(), work)
    }
}

impl Shared {
    #[cold]
    #[inline(never)]
    fn pass_on(&self, event: &Event<'_>) {
        self.counters.add(*event);
        self.inner.on_event(event);
    }

    #[cold]
    #[inline(never)]
    fn pass_on_small(&self, words: u64) {
        self.pass_on(&Event::Small(words));
    }
}

impl Memory for Dynamic {
    #[inline]
    fn context(&self) -> &Context {
        &self.shared.context
    }

    #[inline(always)]
    fn only_counts(&self) -> bool {
        self.on_access != OnAccess::CountAndPassOn
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        self.shared.inner.provide(layout)
    }

    fn simulated_cache(&self) -> Option<&dyn Any> {
        self.shared.inner.cache()
    }

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        let shared = &*self.shared;
        match event {
            Event::Read(_) | Event::Write(_) | Event::Small(_) if self.on_access == OnAccess::Nothing => {}
            Event::Read(_) | Event::Write(_) | Event::Small(_) if self.on_access == OnAccess::Count => {
                shared.counters.add(event);
            }
            // Each is built anew, so that only this branch has to put it in memory.
            Event::Read(access) => shared.pass_on(&Event::Read(access)),
            Event::Write(access) => shared.pass_on(&Event::Write(access)),
            Event::Small(words) => shared.pass_on_small(words),
            _ => shared.pass_on(&event),
        }
    }
}

aram_core::__summarised!([] Dynamic, |it| counts: it.counts());
