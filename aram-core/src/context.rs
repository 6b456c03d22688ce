//! The state that every backend carries.

use core::sync::atomic::Ordering::Relaxed;

use aram_hooks::{MemoryId, paused};

use crate::{
    Error, Event, Memory, Model, WORD_BYTES,
    sync::{Arc, AtomicCount, AtomicUsize},
};

const LINE_BYTES: usize = 64;
const PAGE_BYTES: usize = 4096;

/// A memory's model, small-memory budget and logical address space. Clones share all three.
///
/// A storage backend creates one; a wrapper lends the one of the backend it wraps.
#[derive(Clone, Debug)]
pub struct Context(Arc<State>);

#[derive(Debug, Default)]
struct State {
    model: Model,
    small_bytes: AtomicUsize,
    small_peak_bytes: AtomicUsize,
    addresses: Arc<Addresses>,
    /// For a share: the part of another budget that this one is.
    _lease: Option<Lease>,
}

#[derive(Debug, Default)]
struct Addresses {
    arrays: AtomicCount,
    /// In lines. With only 32 bits, addresses come round again after 256 GiB.
    next_line: AtomicCount,
    reuses_cells: bool,
}

impl Default for Context {
    fn default() -> Self {
        paused(|| Self(Arc::default()))
    }
}

impl Context {
    /// A context with all of its small memory free.
    pub fn new(model: Model) -> Self {
        paused(|| Self(Arc::new(State { model, ..State::default() })))
    }

    /// The context of a memory that gives a freed array's cells to the next, as a `Region` does.
    pub fn reusing_cells(model: Model) -> Self {
        let addresses = paused(|| Arc::new(Addresses { reuses_cells: true, ..Addresses::default() }));
        paused(|| Self(Arc::new(State { model, addresses, ..State::default() })))
    }

    /// Whether it was made by [`reusing_cells`](Self::reusing_cells).
    #[inline]
    pub fn reuses_cells(&self) -> bool {
        self.0.addresses.reuses_cells
    }

    /// Runs `work`, and also returns the most small memory in use meanwhile, in words.
    pub fn small_peak_during<R>(&self, work: impl FnOnce() -> R) -> (R, usize) {
        let peak = &self.0.small_peak_bytes;
        let before = peak.swap(self.0.small_bytes.load(Relaxed), Relaxed);
        let result = work();
        (result, peak.fetch_max(before, Relaxed).div_ceil(WORD_BYTES))
    }

    /// The most small memory ever in use, in words.
    pub fn small_peak(&self) -> usize {
        self.0.small_peak_bytes.load(Relaxed).div_ceil(WORD_BYTES)
    }

    /// A context with the same addresses, whose budget is `words` of this one's.
    pub(crate) fn share(&self, words: usize) -> Result<Self, Error> {
        let model = Model::new(words, self.0.model.omega())?.with_page_bytes(self.0.model.page_bytes())?;
        let (addresses, lease) = (self.0.addresses.clone(), self.lease(words * WORD_BYTES)?);
        Ok(paused(|| Self(Arc::new(State { model, addresses, _lease: Some(lease), ..State::default() }))))
    }

    /// The same for all contexts that have the same addresses.
    #[inline]
    pub(crate) fn id(&self) -> MemoryId {
        Arc::as_ptr(&self.0.addresses).addr()
    }

    pub(crate) fn model(&self) -> Model {
        self.0.model
    }

    pub(crate) fn small_free_bytes(&self) -> usize {
        self.small_capacity() - self.0.small_bytes.load(Relaxed)
    }

    fn small_capacity(&self) -> usize {
        self.0.model.small_words() * WORD_BYTES
    }

    pub(crate) fn lease(&self, bytes: usize) -> Result<Lease, Error> {
        self.draw(bytes).map(|()| Lease { context: self.clone(), bytes })
    }

    /// Takes `bytes` of the budget, which the caller must [`give_back`](Self::give_back). Both pause the hooks, so that
    /// a cache gets their earlier records while it has its earlier size.
    #[inline]
    pub(crate) fn draw(&self, bytes: usize) -> Result<(), Error> {
        let capacity = self.small_capacity();
        let grow = |used: usize| used.checked_add(bytes).filter(|&total| total <= capacity);
        let used = paused(|| self.0.small_bytes.fetch_update(Relaxed, Relaxed, grow))
            .map_err(|used| Error::SmallMemoryExhausted { requested: bytes, available: capacity - used })?;
        // A load is much cheaper, and the peak seldom moves.
        if used + bytes > self.0.small_peak_bytes.load(Relaxed) {
            self.0.small_peak_bytes.fetch_max(used + bytes, Relaxed);
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn give_back(&self, bytes: usize) {
        paused(|| self.0.small_bytes.fetch_sub(bytes, Relaxed));
    }

    /// Gives a new array its number and its logical address. Addresses depend only on the sizes
    /// of earlier arrays and are never reused: each array is fresh memory, as free zeroes require.
    #[allow(clippy::useless_conversion, reason = "a count has 32 bits on some targets")]
    pub(crate) fn place(&self, bytes: usize, kept: bool) -> Placement {
        // No two arrays share a page of the model.
        let alignment = if bytes < PAGE_BYTES { LINE_BYTES } else { PAGE_BYTES };
        let mask = (alignment.max(self.0.model.page_bytes()) / LINE_BYTES - 1) as u64;
        let (start, lines) = (|next| (u64::from(next) + mask) & !mask, bytes.div_ceil(LINE_BYTES) as u64);
        let Addresses { arrays, next_line, .. } = &*self.0.addresses;
        let (Ok(next) | Err(next)) =
            next_line.fetch_update(Relaxed, Relaxed, |next| Some((start(next) + lines) as _));
        Placement {
            array: arrays.fetch_add(1, Relaxed).into(),
            address: start(next) * LINE_BYTES as u64,
            bytes: bytes as u64,
            kept,
            is_alias: false,
            drawn: 0,
        }
    }
}

/// What events say of an array, and what it holds of the budget.
#[derive(Clone, Copy, Default)]
pub(crate) struct Placement {
    pub array: u64,
    pub address: u64,
    pub bytes: u64,
    /// Whether the contents outlive the array.
    pub kept: bool,
    /// Whether it is another view of an array that is known already.
    pub is_alias: bool,
    /// The bytes of the budget that a small array has. A [`Lease`] would take two more atomic operations.
    pub drawn: usize,
}

impl Placement {
    /// Tells `memory` of a new array, whose bytes lie from `start` on.
    #[inline(always)]
    pub fn announce(self, memory: &impl Memory, start: usize) {
        self.set_self_reporting(memory, start, true);
        Event::Allocated { array: self.array, address: self.address, bytes: self.bytes }.tell(memory);
    }

    /// Tells `memory` of the end of that array.
    #[inline(always)]
    pub fn retire(self, memory: &impl Memory, start: usize) {
        let Self { array, address, bytes, kept, .. } = self;
        Event::Freed { array, address, bytes, kept }.tell(memory);
        self.set_self_reporting(memory, start, false);
    }

    #[inline(always)]
    fn set_self_reporting<M: Memory>(self, memory: &M, start: usize, reports: bool) {
        if aram_hooks::ARE_PRESENT && M::OBSERVES && self.bytes > 0 {
            aram_hooks::set_self_reporting(
                memory.context().id(),
                start..start + self.bytes as usize,
                reports,
            );
        }
    }
}

/// A share of the small-memory budget, given back on drop.
#[derive(Debug)]
pub(crate) struct Lease {
    context: Context,
    bytes: usize,
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.context.give_back(self.bytes);
    }
}
