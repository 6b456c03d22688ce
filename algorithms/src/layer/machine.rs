//! The machine that a plan is made for, and what a plan costs on it.
//!
//! A *transfer* moves one page, which is one word unless the model says otherwise. So one formula
//! prices a plan in words and in pages alike.

use core::ops::{Add, Mul};

use crate::prelude::*;

/// Whether large memory moves more than a word at a time.
pub fn has_pages(model: Model) -> bool {
    model.page_bytes() > WORD_BYTES
}

pub fn free_bytes(memory: &impl Memory) -> usize {
    memory.small_free() * WORD_BYTES
}

/// The whole pages that the free small memory could cache.
pub fn free_pages(memory: &impl Memory) -> usize {
    Machine::of(memory).free_pages()
}

/// The elements in a buffer of at most a page and at most `bytes`: none if it would save nothing.
pub fn page_buffer<T>(model: Model, bytes: usize) -> usize {
    let fitting = (bytes / size_of::<T>().max(1)).checked_ilog2().map_or(0, |log| 1 << log);
    Some(buffer_len::<T>(model).min(fitting)).filter(|&len| len > 1 && has_pages(model)).unwrap_or(0)
}

/// The transfers that move `len` elements in order, through a buffer of `buffer` elements or none.
pub fn transfers<T>(model: Model, len: usize, buffer: usize) -> f64 {
    let at_once = buffer.clamp(1, len.max(1));
    len.div_ceil(at_once) as f64 * (at_once * size_of::<T>()).div_ceil(model.page_bytes()) as f64
}

/// A model, and the small memory that is free now.
#[derive(Clone, Copy, Debug)]
pub struct Machine {
    pub model: Model,
    pub free_bytes: usize,
}

impl Machine {
    pub fn of(memory: &impl Memory) -> Self {
        Self { model: memory.model(), free_bytes: free_bytes(memory) }
    }

    /// The machine that is left once `bytes` are taken, if so many are free.
    pub fn without(self, bytes: usize) -> Option<Self> {
        Some(Self { free_bytes: self.free_bytes.checked_sub(bytes)?, ..self })
    }

    /// Whether this is how a user says "plain RAM", where only time matters: ω = 1, and room for all of so many `bytes`.
    pub fn is_plain_ram(self, bytes: usize) -> bool {
        self.model.omega() == 1 && !self.has_pages() && bytes <= self.free_bytes
    }

    pub fn free_words(self) -> usize {
        self.free_bytes / WORD_BYTES
    }

    pub fn free_pages(self) -> usize {
        self.free_bytes / self.page_bytes()
    }

    pub fn page_bytes(self) -> usize {
        self.model.page_bytes()
    }

    pub fn page_words(self) -> usize {
        self.page_bytes() / WORD_BYTES
    }

    pub fn has_pages(self) -> bool {
        has_pages(self.model)
    }

    pub fn omega(self) -> f64 {
        self.model.omega() as f64
    }

    /// Q = reads + ω × writes.
    pub fn q(self, transfers: Transfers) -> f64 {
        transfers.reads + self.omega() * transfers.writes
    }

    /// Reading one item of `item_bytes`, when they are read `block` at a time with no cache.
    pub fn read(self, item_bytes: usize, block: usize) -> Transfers {
        if !self.has_pages() {
            return Transfers::reading(item_bytes.div_ceil(WORD_BYTES) as f64);
        }
        // A block touches one page, and one more for each page boundary that falls inside it.
        let bytes = block * item_bytes;
        let alignment = 1 << bytes.trailing_zeros().min(self.page_bytes().ilog2());
        let pages = 1.0 + bytes.saturating_sub(alignment) as f64 / self.page_bytes() as f64;
        Transfers::reading(pages / block as f64)
    }

    /// Writing one likewise. A page that is written in part must be read first.
    pub fn write(self, item_bytes: usize, block: usize) -> Transfers {
        let writes = self.read(item_bytes, block).reads;
        let is_whole = !self.has_pages() || (block * item_bytes).is_multiple_of(self.page_bytes());
        Transfers { reads: if is_whole { 0.0 } else { writes.min(2.0 / block as f64) }, writes }
    }
}

/// The pages that a plan is predicted to move. They add, and scale by a number.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Transfers {
    pub reads: f64,
    pub writes: f64,
}

impl Transfers {
    pub fn reading(reads: f64) -> Self {
        Self { reads, writes: 0.0 }
    }
}

impl Add for Transfers {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { reads: self.reads + other.reads, writes: self.writes + other.writes }
    }
}

impl Mul<f64> for Transfers {
    type Output = Self;

    fn mul(self, times: f64) -> Self {
        Self { reads: self.reads * times, writes: self.writes * times }
    }
}

/// The logarithm to base 2, to within 0.01. Unlike the library's it takes next to no code on a microcontroller.
pub fn log2(number: usize) -> f64 {
    let whole = (number | 1).ilog2();
    let excess = number.max(1) as f64 / (1usize << whole) as f64 - 1.0;
    f64::from(whole) + excess + 0.346 * excess * (1.0 - excess)
}

#[cfg(test)]
mod tests {
    use aram_backends::Paged;
    use aram_core::Ram;

    use super::*;

    #[test]
    fn prices_of_blocks_are_what_paged_counts() {
        const LEN: usize = 3 << 12;
        for (page, block) in [(8, 1), (64, 1), (64, 3), (256, 16), (256, 24), (4096, 512), (4096, 96)] {
            let memory =
                Paged::new(Ram::new(Model::new(3 * block, 10).unwrap().with_page_bytes(page).unwrap()));
            let source = memory.array_from_fn(LEN, |i| [i as u64 + 1; 3]).unwrap();
            let (mut target, machine) = (memory.zeroed(LEN).unwrap(), Machine::of(&memory));
            // The buffer takes all of small memory, which leaves no cache.
            let mut buffer = memory.small(block).unwrap();
            let ((), counts) = memory.measure(|| {
                for start in (0..LEN).step_by(block) {
                    buffer.copy_from(&source.view(start..start + block));
                    target.view_mut(start..start + block).copy_from(&buffer);
                }
            });
            let predicted = (machine.read(24, block) + machine.write(24, block)) * LEN as f64;
            assert!((predicted.writes / counts.writes as f64 - 1.0).abs() < 0.01, "{page} {block}");
            assert!(
                (1.0..1.15).contains(&(1e-9 + machine.q(predicted) / counts.cost(10) as f64)),
                "{page} {block}"
            );
        }
    }

    #[test]
    fn logarithms_are_close() {
        assert!(
            (1..5000).chain([usize::MAX]).all(|number| (log2(number) - (number as f64).log2()).abs() < 0.01)
        );
    }
}
