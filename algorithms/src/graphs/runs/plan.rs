//! How a queue of runs divides its small memory, and what it is then expected to write.

use crate::layer::{Role, times_written};
use crate::prelude::*;

/// The bits that hold every number up to `greatest`.
pub(crate) fn bits_for(greatest: u64) -> u32 {
    u64::BITS - greatest.leading_zeros()
}

#[derive(Clone, Copy)]
pub(crate) struct QueuePlan {
    pub(super) widths: [u32; 3],
    pub entry_words: usize,
    /// The entries that the heap can grow to.
    pub capacity: usize,
    /// The entries that it starts with. With pages, what it does not yet need can cache them.
    pub(super) initial: usize,
    pub(super) runs: usize,
    /// The most entries that the queue ever holds.
    pub(super) most: usize,
    /// The entries in a page.
    pub(super) page: usize,
}

impl QueuePlan {
    /// Enough for two runs of wide entries, and a heap with room to merge them.
    pub(crate) const LEAST_WORDS: usize = 17;

    /// For at most `most` entries whose fields have these `widths` in bits, in `words` of small memory.
    pub(crate) fn new(model: Model, words: usize, widths: [u32; 3], most: usize) -> Self {
        let entry_words = if widths.iter().sum::<u32>() < u64::BITS { 1 } else { 2 };
        let (bytes, entry) = (words * WORD_BYTES, entry_words * WORD_BYTES);
        let place = Role::Queue.place_bytes(entry);
        let page = model.page_bytes().div_ceil(entry);
        // The table takes a third, and one more place, which in a very small memory saves many merges.
        // More runs mean smaller shares. Reading a page in more than 2ω shares costs more than a merge.
        // And a run is at least a third of the memory, which bounds how many there can be.
        let least_share = (page as u64).div_ceil(model.omega().saturating_mul(2)) as usize;
        let runs = (bytes / 3 / place + 1)
            .min((bytes / entry / (4 * least_share)).max(4))
            .min(most.saturating_mul(3) / (bytes / entry).max(1))
            .max(2);
        let capacity = (bytes.saturating_sub(runs * place) / entry).min(most.saturating_add(8));
        let initial = if has_pages(model) { capacity.min(16) } else { capacity };
        Self { widths, entry_words, capacity, initial, runs, most, page }
    }

    /// The same, with the whole heap from the start.
    pub(crate) fn at_once(self) -> Self {
        Self { initial: self.capacity, ..self }
    }

    /// How often an entry that leaves the heap is written, if `entries` wait at once.
    pub(crate) fn writes_of_each(self, entries: f64) -> f64 {
        // A run is about two thirds of the heap.
        times_written(1.5 * entries / self.capacity.max(1) as f64, self.runs)
    }
}
