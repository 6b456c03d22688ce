//! What a sort's plan depends on, and the prices that plans are compared by.

use alloc::format;
use core::ops::{Add, Mul};

use aram_core::{Element, Error, Memory, Slice, WORD_BYTES};

use crate::pages::buffer_len;

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub len: usize,
    pub key_bytes: usize,
    pub small_bytes: usize,
    pub page_bytes: usize,
    /// The fewest keys that are worth moving together: a page of them, or 1 if a page is a word.
    pub page_keys: usize,
    pub omega: f64,
}

impl Shape {
    pub fn of<T: Element, M: Memory>(input: &Slice<T, M>) -> Self {
        let model = input.memory().model();
        Self {
            len: input.len(),
            key_bytes: size_of::<T>(),
            small_bytes: input.memory().small_free() * WORD_BYTES,
            page_bytes: model.page_bytes(),
            page_keys: if model.page_bytes() > WORD_BYTES { buffer_len::<T>(model) } else { 1 },
            omega: model.omega() as f64,
        }
    }

    /// The shape of a sort of `input` into `output`, or `None` if there is nothing to move.
    pub fn checked<T: Element, M: Memory>(
        input: &Slice<T, M>,
        output: &Slice<T, M>,
    ) -> Result<Option<Self>, Error> {
        check_lengths(input.len(), output.len())?;
        Ok((!input.is_empty() && size_of::<T>() > 0).then(|| Self::of(input)))
    }

    /// Checks that small memory holds `keys` keys with `extra_bytes` beside each.
    pub fn require(
        self,
        memory: &impl Memory,
        algorithm: &'static str,
        (keys, extra_bytes): (usize, usize),
    ) -> Result<(), Error> {
        memory
            .require_small(algorithm, (keys * (self.key_bytes + extra_bytes)).div_ceil(WORD_BYTES))
            .map(drop)
    }

    /// How many keys small memory holds, with `extra_bytes` beside each.
    pub fn room(self, extra_bytes: usize) -> usize {
        self.small_bytes / (self.key_bytes + extra_bytes).max(1)
    }

    /// Whether small memory holds the whole input.
    pub fn fits(self) -> bool {
        self.len * self.key_bytes <= self.small_bytes
    }

    /// Whether a page is more than a word.
    pub fn is_paged(self) -> bool {
        self.page_bytes > WORD_BYTES
    }

    /// `keys`, less those that would leave a page unfinished, unless that is all of them.
    pub fn whole_pages(self, keys: usize) -> usize {
        if keys < self.page_keys { keys } else { keys - keys % self.page_keys }
    }

    /// Reading every key, `block` at a time, with no cache.
    pub fn read(self, block: usize) -> Cost {
        if !self.is_paged() {
            return Cost { reads: self.key_bytes.div_ceil(WORD_BYTES) as f64, writes: 0.0 };
        }
        let bytes = block * self.key_bytes;
        let alignment = 1 << bytes.trailing_zeros().min(self.page_bytes.ilog2());
        let pages = 1.0 + bytes.saturating_sub(alignment) as f64 / self.page_bytes as f64;
        Cost { reads: pages / block as f64, writes: 0.0 }
    }

    /// Writing every key likewise. A page that is written in part must be read first.
    pub fn write(self, block: usize) -> Cost {
        let writes = self.read(block).reads;
        let is_whole = !self.is_paged() || (block * self.key_bytes).is_multiple_of(self.page_bytes);
        Cost { reads: if is_whole { 0.0 } else { writes.min(2.0 / block as f64) }, writes }
    }

    /// Reading and writing every key likewise.
    pub fn copy(self, block: usize) -> Cost {
        self.read(block) + self.write(block)
    }

    /// Writing and later reading `words` words a key, one by one.
    pub fn store_words(self, words: f64) -> Cost {
        let word = Self { key_bytes: WORD_BYTES, ..self };
        word.copy(1) * words
    }

    pub fn q(self, cost: Cost) -> f64 {
        cost.reads + self.omega * cost.writes
    }
}

pub(super) fn check_lengths(input: usize, output: usize) -> Result<(), Error> {
    if input != output {
        return Err(Error::invalid_input(format!("cannot sort {input} elements into an output of {output}")));
    }
    Ok(())
}

/// Predicted pages a key.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub reads: f64,
    pub writes: f64,
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { reads: self.reads + other.reads, writes: self.writes + other.writes }
    }
}

impl Mul<f64> for Cost {
    type Output = Self;

    fn mul(self, times: f64) -> Self {
        Self { reads: self.reads * times, writes: self.writes * times }
    }
}
