//! The codes of a strip's letters.

use super::equal_among;
use super::word::MOST_LETTER_BYTES;
use crate::prelude::*;

/// The letters that are compared at once, in a register, before any search.
const EARLIEST: usize = 16;

/// The letters of a strip in order, and their codes.
pub(super) struct Alphabet<T: Element, M: Memory> {
    letters: Small<T, M>,
    codes: Small<u32, M>,
    len: usize,
    /// The letters with the first codes, if they are small. Places without one repeat the first.
    earliest: Option<[T; EARLIEST]>,
}

#[aram]
impl<T: Element + Ord, M: Memory> Alphabet<T, M> {
    /// An empty alphabet with room for `room` letters.
    pub fn new(memory: &M, room: usize) -> Result<Self> {
        Ok(Self { letters: memory.small(room)?, codes: memory.small(room)?, len: 0, earliest: None })
    }

    /// The code of `letter`, or 0 if the strip does not have it.
    #[inline(always)]
    pub fn code(&self, letter: T) -> u32 {
        if let Some(earliest) = &self.earliest {
            let code = equal_among::<EARLIEST>(|index| earliest[index] == letter).trailing_zeros() + 1;
            if code <= EARLIEST as u32 {
                return code;
            } else if self.len <= EARLIEST {
                return 0;
            }
        }
        self.search(letter).map_or(0, |index| self.codes[index])
    }

    /// The planes that tell the codes apart.
    pub fn planes(&self) -> usize {
        (usize::BITS - self.len.leading_zeros()) as usize
    }

    /// The code of `letter`, which is new if need be, or `None` if there is no room for it.
    pub fn intern(&mut self, letter: T) -> Option<u32> {
        Some(self.code(letter)).filter(|&code| code > 0).or_else(|| self.add(letter))
    }

    #[cold]
    fn add(&mut self, letter: T) -> Option<u32> {
        let index = self.search(letter).err().filter(|_| self.len < self.letters.len())?;
        for moved in (index..self.len).rev() {
            self.letters[moved + 1] = self.letters[moved];
            self.codes[moved + 1] = self.codes[moved];
        }
        if size_of::<T>() <= MOST_LETTER_BYTES && self.len < EARLIEST {
            self.earliest.get_or_insert([letter; EARLIEST])[self.len] = letter;
        }
        self.len += 1;
        (self.letters[index], self.codes[index]) = (letter, self.len as u32);
        Some(self.len as u32)
    }

    #[inline]
    fn search(&self, letter: T) -> Result<usize, usize> {
        self.letters.memory().charge_small(self.planes() * aram_core::words_of::<T>());
        self.letters.as_slice()[..self.len].binary_search(&letter)
    }
}
