//! The fair machine: small memory is shared between small arrays and a cache of pages.

mod frames;

use std::cell::RefCell;
use std::rc::Rc;

use aram_core::{Access, Event, Memory, WORD_BYTES};
use aram_hooks::paused;

use crate::observers::simulator::Shared;
use crate::{AccessKind, Counts, forward_storage};
use frames::Frames;

/// Counts the pages that move to and from the backend it wraps, behind a write-back LRU cache that
/// holds whatever part of M the small arrays leave free. So nothing gets M twice, and any two
/// algorithms can be compared on it.
///
/// - The page size is the model's: see [`Model::with_page_bytes`](aram_core::Model::with_page_bytes).
/// - A miss reads the page, unless it is a write that covers all that the array has of it, as a bulk
///   copy can.
/// - A new small array evicts the pages that it displaces. If no whole page is free, every access
///   goes to the device.
/// - A freed array's pages are dropped unwritten.
/// - The words of an access that hits count as accesses to small memory.
///
/// ```
/// use aram::prelude::*;
///
/// let memory = Paged::new(Ram::new(Model::new(1024, 10)?.with_page_bytes(4096)?));
/// let mut values = memory.zeroed::<u64>(4 * 512)?;
/// let ((), in_order) = memory.measure(|| values.fill(1));
/// let ((), strided) = memory.measure(|| (0..2048).for_each(|i| values.set(i % 4 * 512 + i / 4, 1)));
/// assert_eq!((in_order.writes, strided.writes), (4, 2048));
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Paged<M> {
    inner: M,
    frames: Rc<RefCell<Frames>>,
    /// The same frames.
    shared: Shared,
}

impl<M: Memory> Paged<M> {
    /// Wraps `inner`, with an empty cache.
    pub fn new(inner: M) -> Self {
        let frames = paused(|| Rc::new(RefCell::new(Frames::new(inner.model().page_bytes()))));
        Self { inner, shared: frames.clone(), frames }
    }

    /// The wrapped backend.
    pub fn inner(&self) -> &M {
        &self.inner
    }

    /// The pages read and written so far.
    pub fn counts(&self) -> Counts {
        paused(|| Counts { small_peak: self.context().small_peak(), ..self.frames.borrow().counts })
    }

    /// Writes every dirty page back, and empties the cache.
    pub fn flush(&self) {
        paused(|| self.frames.borrow_mut().shrink_to(0));
    }

    /// Runs `work` on an empty cache, and returns its result with the pages that it moved, the final
    /// flush included.
    pub fn measure<R>(&self, work: impl FnOnce() -> R) -> (R, Counts) {
        Counts::during(self.context(), work, || {
            self.flush();
            self.counts()
        })
    }

    fn free_bytes(&self) -> usize {
        self.inner.small_free() * WORD_BYTES
    }

    #[inline(always)]
    fn simulate(&self, kind: AccessKind, access: Access<'_>) {
        self.frames.borrow_mut().access(kind, &access, || self.free_bytes());
    }
}

impl<M: Memory> Memory for Paged<M> {
    forward_storage!(with a cache of its own);

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        match event {
            Event::Read(access) => self.simulate(AccessKind::Read, access),
            Event::Write(access) => self.simulate(AccessKind::Write, access),
            Event::Small(words) => self.frames.borrow_mut().counts.small_accesses += words,
            Event::SmallAllocated { .. } => self.frames.borrow_mut().shrink_to(self.free_bytes()),
            Event::Allocated { array, address, bytes, .. } => {
                self.frames.borrow_mut().add(array, address, bytes)
            }
            Event::Freed { array, kept, .. } => self.frames.borrow_mut().remove(array, kept),
            _ => {}
        }
        self.inner.observe(event);
    }
}
