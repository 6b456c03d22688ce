//! Numbers of a few bits each in small memory, so that more vertices fit.

use aram_core::SmallMemory;

use crate::prelude::*;

/// The widest number that one unaligned word holds, whatever bit of a byte it starts on.
const WIDEST_UNALIGNED: u32 = 57;

/// Numbers of this width are loaded and stored alone. That is twice as fast, since the load of a word that overlaps
/// one just stored must wait for the store.
const WHOLE: usize = 32;

/// An array of zeroes.
pub(crate) struct Packed<M: Memory> {
    bytes: Small<u8, M>,
    width: usize,
    greatest: u64,
}

/// The size of so many numbers of `width` bits.
pub(crate) fn bytes(len: usize, width: u32) -> usize {
    let bits = len as u64 * u64::from(if width > WIDEST_UNALIGNED { u64::BITS } else { width });
    usize::try_from(bits / 8).unwrap_or(usize::MAX).saturating_add(WORD_BYTES)
}

impl<M: Memory> Packed<M> {
    pub fn new(memory: &M, len: usize, width: u32) -> Result<Self> {
        let stored = if width > WIDEST_UNALIGNED { u64::BITS } else { width };
        let greatest = u64::MAX.unbounded_shr(u64::BITS - stored);
        Ok(Self { bytes: memory.small(bytes(len, width))?, width: stored as usize, greatest })
    }

    /// The same, with a faster width if that takes at most `spare` bytes more and there is no cache to lose.
    pub fn roomy(memory: &M, len: usize, width: u32, spare: usize) -> Result<Self> {
        let more = bytes(len, WHOLE as u32).checked_sub(bytes(len, width));
        let widens = more.is_some_and(|more| more <= spare) && !has_pages(memory.model());
        Self::new(memory, len, if widens { WHOLE as u32 } else { width })
    }

    pub fn memory(&self) -> &SmallMemory<M> {
        self.bytes.memory()
    }

    /// `source` must have the same length and width.
    pub fn copy_from(&mut self, source: &Self) {
        self.bytes.copy_from(&source.bytes);
    }

    /// The greatest number that fits.
    pub fn greatest(&self) -> u64 {
        self.greatest
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> u64 {
        if self.width == WHOLE {
            self.bytes.memory().charge_small(1);
            return u32::from_le_bytes(self.bytes.as_slice().as_chunks().0[index]).into();
        }
        let (start, shift) = self.locate(index);
        self.word(start) >> shift & self.greatest
    }

    #[inline(always)]
    pub fn set(&mut self, index: usize, value: u64) {
        if self.width == WHOLE {
            self.bytes.memory().charge_small(1);
            return self.bytes.as_mut_slice().as_chunks_mut().0[index] = (value as u32).to_le_bytes();
        }
        let (start, shift) = self.locate(index);
        let word = self.word(start) & !(self.greatest << shift) | value << shift;
        self.bytes.as_mut_slice()[start..start + WORD_BYTES].copy_from_slice(&word.to_le_bytes());
    }

    #[inline(always)]
    fn locate(&self, index: usize) -> (usize, u32) {
        let bit = index as u64 * self.width as u64;
        ((bit / 8) as usize, (bit % 8) as u32)
    }

    #[inline(always)]
    fn word(&self, start: usize) -> u64 {
        self.bytes.memory().charge_small(1);
        let mut word = [0; WORD_BYTES];
        word.copy_from_slice(&self.bytes.as_slice()[start..start + WORD_BYTES]);
        u64::from_le_bytes(word)
    }
}

#[cfg(test)]
mod tests {
    use aram_core::Ram;

    use super::*;
    use crate::layer::mix::scramble;

    #[test]
    fn neighbours_keep_their_values_at_every_width() {
        for width in 0..=64 {
            let mut packed = Packed::new(&Ram::default(), 19, width).unwrap();
            let greatest = packed.greatest();
            assert!(greatest.count_ones() >= width);
            (0..19).for_each(|index| packed.set(index, greatest));
            (0..19).for_each(|index| packed.set(index * 7 % 19, scramble(index as u64) & greatest));
            assert!((0..19).all(|index| packed.get(index * 7 % 19) == scramble(index as u64) & greatest));
        }
    }
}
