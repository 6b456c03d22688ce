//! The two parameters of the cost model.

use crate::Error;

/// The size of a word in bytes.
pub const WORD_BYTES: usize = 8;

const MOST_PAGE_BYTES: usize = 1 << 30;

/// An (M, ω)-Asymmetric RAM: M words of small memory are free, and a write to large memory costs
/// as much as ω reads.
///
/// Large memory moves a page at a time. The default is M = 65,536, ω = 10 and pages of one word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(try_from = "Unchecked"))]
pub struct Model {
    small_words: usize,
    omega: u64,
    page_bytes: usize,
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
            return Ok(Self { small_words, omega, page_bytes: WORD_BYTES });
        };
        Err(Error::InvalidModel { reason })
    }

    /// The same model on a device that reads and writes whole pages of this size, as an SSD does.
    /// Algorithms then tune themselves to touch few pages, and `Paged` counts pages.
    ///
    /// # Errors
    /// [`Error::InvalidModel`] unless it is a power of two from 8 to 2³⁰.
    pub const fn with_page_bytes(self, page_bytes: usize) -> Result<Self, Error> {
        if !page_bytes.is_power_of_two() || page_bytes < WORD_BYTES || page_bytes > MOST_PAGE_BYTES {
            return Err(Error::InvalidModel { reason: "a page must be a power of two from 8 to 2^30 bytes" });
        }
        Ok(Self { page_bytes, ..self })
    }

    /// The size of a page of large memory in bytes.
    pub const fn page_bytes(self) -> usize {
        self.page_bytes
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

/// A model as it was read.
#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
#[serde(rename = "Model")]
struct Unchecked {
    small_words: usize,
    omega: u64,
    page_bytes: usize,
}

#[cfg(feature = "serde")]
impl TryFrom<Unchecked> for Model {
    type Error = Error;

    fn try_from(read: Unchecked) -> Result<Self, Error> {
        Self::new(read.small_words, read.omega)?.with_page_bytes(read.page_bytes)
    }
}

impl Default for Model {
    fn default() -> Self {
        Self { small_words: 65_536, omega: 10, page_bytes: WORD_BYTES }
    }
}
