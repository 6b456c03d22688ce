//! The two parameters of the cost model.

use crate::Error;

/// The size of a word in bytes.
pub const WORD_BYTES: usize = 8;

/// An (M, ω)-Asymmetric RAM: M words of small memory are free, and a write to large memory costs
/// as much as ω reads.
///
/// The default is M = 65,536 and ω = 10.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Model {
    small_words: usize,
    omega: u64,
}

impl Model {
    /// A model with `small_words` words of small memory and writes that cost `omega`.
    ///
    /// # Errors
    /// [`Error::InvalidModel`] if either is zero, or M words exceed the address space.
    pub const fn new(small_words: usize, omega: u64) -> Result<Self, Error> {
        let reason = if omega == 0 {
            "ω (omega), the cost of a write, must be at least 1"
        } else if small_words == 0 {
            "the small memory M must be at least 1 word"
        } else if small_words > isize::MAX as usize / WORD_BYTES {
            "the small memory M exceeds the address space"
        } else {
            return Ok(Self { small_words, omega });
        };
        Err(Error::InvalidModel { reason })
    }

    /// M: the size of small memory in words.
    pub const fn small_words(self) -> usize {
        self.small_words
    }

    /// ω: the cost of a write, in reads.
    pub const fn omega(self) -> u64 {
        self.omega
    }
}

impl Default for Model {
    fn default() -> Self {
        Self { small_words: 65_536, omega: 10 }
    }
}
