//! How a buffered collection divides its small memory.

use aram_core::Model;

use crate::pages::buffer_len;

/// With fewer runs than this there are too many merges, so it pays to read less than a page at a time.
const FEW_RUNS: usize = 8;

/// What a collection can hold, and how it moves it.
#[derive(Clone, Copy, Debug)]
pub(in crate::collections) struct Plan {
    /// The items that a full buffer holds.
    pub buffer: usize,
    /// The items that merges can keep in small memory.
    pub scratch: usize,
    /// The most runs.
    pub runs: usize,
    /// The items in a page, or in half of the scratch if that is less. A power of two.
    pub unit: usize,
}

impl Plan {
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
        let spills = (len / self.buffer) as f64;
        // With k places, C(k + t − 1, t) spills are absorbed before any item is written t + 1 times.
        let (mut absorbed, mut times) = (self.runs as f64, 1.0);
        let mut writes = spills.min(1.0);
        while absorbed < spills {
            writes += 1.0 - absorbed / spills;
            (absorbed, times) = (absorbed * (self.runs as f64 + times) / (times + 1.0), times + 1.0);
        }
        writes
    }
}
