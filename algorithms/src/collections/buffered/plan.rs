//! How a buffered collection divides its small memory.

use crate::layer::{Role, Runs, times_written};
use crate::prelude::*;

/// With fewer runs than this there are too many merges, so it pays to read less than a page at a time.
const FEW_RUNS: usize = 8;
/// A run that grows at one end is cut where a segment ends, so the first should not be tiny.
const FIRST_SEGMENT_BYTES: usize = 1 << 14;

/// What a collection can hold, and how it moves it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BufferPlan {
    /// The items that a full buffer holds.
    pub buffer: usize,
    /// The items that merges can keep in small memory.
    pub scratch: usize,
    /// The most runs.
    pub runs: usize,
    /// The items in a page, or in half of the scratch if that is less. A power of two.
    pub unit: usize,
}

impl BufferPlan {
    /// A plan for up to `runs` runs of `T`.
    pub fn new<T>(model: Model, buffer: usize, scratch: usize, runs: usize) -> Self {
        let page = buffer_len::<T>(model);
        // A merge costs ω reads a page, so it is better put off until a page is read in ω parts.
        let least_window = (page as u64).div_ceil(model.omega()) as usize;
        let runs = if page == 1 { runs } else { runs.min((scratch / 2 / least_window).max(FEW_RUNS)) };
        Self { buffer, scratch, runs, unit: 1 << page.min(scratch / 2).ilog2() }
    }

    /// How many runs of `bytes_each` to provide for in `words`, of which they may take one `share`th.
    /// Past 2√M of them, they would take more from the buffer than they are worth.
    pub fn runs_in(words: usize, share: usize, bytes_each: usize) -> usize {
        (words * 8 / share / bytes_each).min(2 * words.isqrt()).min(u16::MAX.into())
    }

    /// How often each of `len` items is written, on average, if they come in no order.
    pub fn writes(self, len: usize) -> f64 {
        if len < self.buffer { 0.0 } else { times_written((len / self.buffer) as f64, self.runs) }
    }

    /// No runs yet.
    pub fn runs<T: Element, M: Memory>(self, memory: &M, role: Role) -> Result<Runs<T, M>> {
        Runs::new(memory, role, self.runs, self.unit, FIRST_SEGMENT_BYTES / size_of::<T>().max(1))
    }
}

/// The parts of a collection that it needs only once its buffer is full. Making them would take longer than all the work
/// of a short one, so until then it only holds their share of small memory.
pub(super) struct Deferred<P, M: Memory> {
    pub parts: Option<P>,
    share: Option<Small<u8, M>>,
}

impl<P, M: Memory> Deferred<P, M> {
    pub fn new(memory: &M, bytes: usize) -> Result<Self> {
        Ok(Self { parts: None, share: Some(Small::partial(memory, bytes)?) })
    }

    pub fn get_or_make(&mut self, make: impl FnOnce() -> Result<P>) -> Result<&mut P> {
        self.share = None;
        let parts = self.parts.take().map_or_else(make, Ok)?;
        Ok(self.parts.insert(parts))
    }
}
