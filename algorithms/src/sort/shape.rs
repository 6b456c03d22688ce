//! What a sort's plan depends on: the keys, and the machine. Its prices are for one key.

use crate::layer::Transfers;
use crate::prelude::*;

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub len: usize,
    pub key_bytes: usize,
    /// The fewest keys that are worth moving together: a page of them, or 1 if a page is a word.
    pub page_keys: usize,
    pub machine: Machine,
}

impl Shape {
    pub fn of<T: Element, M: Memory>(input: &Slice<T, M>) -> Self {
        let machine = Machine::of(input.memory());
        let page_keys = if machine.has_pages() { buffer_len::<T>(machine.model) } else { 1 };
        Self { len: input.len(), key_bytes: size_of::<T>(), page_keys, machine }
    }

    /// The same keys with this much small memory.
    pub fn within(self, free_bytes: usize) -> Self {
        Self { machine: Machine { free_bytes, ..self.machine }, ..self }
    }

    /// Checks that small memory holds `keys` keys with `extra_bytes` beside each.
    pub fn require(
        self,
        memory: &impl Memory,
        algorithm: &'static str,
        (keys, extra_bytes): (usize, usize),
    ) -> Result<()> {
        memory
            .require_small(algorithm, (keys * (self.key_bytes + extra_bytes)).div_ceil(WORD_BYTES))
            .map(drop)
    }

    /// How many keys small memory holds, with `extra_bytes` beside each.
    pub fn room(self, extra_bytes: usize) -> usize {
        self.machine.free_bytes / (self.key_bytes + extra_bytes).max(1)
    }

    /// Whether small memory holds the whole input.
    pub fn fits(self) -> bool {
        self.len * self.key_bytes <= self.machine.free_bytes
    }

    /// `keys`, less those that would leave a page unfinished, unless that is all of them.
    pub fn whole_pages(self, keys: usize) -> usize {
        if keys < self.page_keys { keys } else { keys - keys % self.page_keys }
    }

    /// Reading every key, `block` at a time, with no cache.
    pub fn read(self, block: usize) -> Transfers {
        self.machine.read(self.key_bytes, block)
    }

    /// Writing every key likewise.
    pub fn write(self, block: usize) -> Transfers {
        self.machine.write(self.key_bytes, block)
    }

    /// Reading and writing every key likewise.
    pub fn copy(self, block: usize) -> Transfers {
        self.read(block) + self.write(block)
    }

    /// Writing and later reading `words` words a key, one by one.
    pub fn store_words(self, words: f64) -> Transfers {
        let word = Self { key_bytes: WORD_BYTES, ..self };
        word.copy(1) * words
    }

    pub fn q(self, cost: Transfers) -> f64 {
        self.machine.q(cost)
    }
}

/// Checks the lengths, and runs `sort` unless there is nothing to move. Every sort counts on that.
pub(super) fn checked<T: Element, M: Memory, R: Default>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    sort: impl FnOnce(&mut Slice<T, M>) -> Result<R>,
) -> Result<R> {
    check_lengths(input.len(), output.len())?;
    if input.is_empty() || size_of::<T>() == 0 { Ok(R::default()) } else { sort(output) }
}

pub(super) fn check_lengths(input: usize, output: usize) -> Result<()> {
    if input != output {
        return Err(Error::invalid_input_with(
            "the input and the output differ in length",
            format_args!("cannot sort {input} elements into an output of {output}"),
        ));
    }
    Ok(())
}
