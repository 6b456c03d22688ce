//! The rules of NOR flash, broken.

use embedded_storage::nor_flash::{NorFlashError, NorFlashErrorKind};

/// Why an operation on a [`Flash`](super::Flash) failed. Only a power cut or a worn sector leaves it half done.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FlashError {
    /// It passes the end of the chip, or ends before it starts.
    #[error("the bytes from {start:#x} to {end:#x} are out of bounds")]
    OutOfBounds {
        /// Its first address.
        start: u64,
        /// The address past its last.
        end: u64,
    },
    /// It starts or ends within a word or a sector.
    #[error("{address:#x} is not a multiple of {unit}")]
    NotAligned {
        /// That start or end.
        address: u32,
        /// The size of a word, or for an erase of a sector.
        unit: usize,
    },
    /// It writes a word that has been written since its last erase.
    #[error("the word at {address:#x} is written again without an erase")]
    WrittenTwice {
        /// The first such word.
        address: u32,
    },
    /// The power is off.
    #[error("the power was lost at {address:#x}")]
    PowerLost {
        /// The byte that was being written or erased.
        address: u32,
    },
    /// It reads a torn word, on a chip whose [`Faults`](super::Faults) make that fail.
    #[error("the word at {address:#x} is torn, and cannot be read")]
    Unreadable {
        /// The first such word.
        address: u32,
    },
    /// It erases a sector that has reached the endurance in the chip's [`Faults`](super::Faults).
    #[error("the sector at {address:#x} is worn out")]
    WornOut {
        /// The start of the sector.
        address: u32,
    },
}

impl NorFlashError for FlashError {
    fn kind(&self) -> NorFlashErrorKind {
        match self {
            Self::OutOfBounds { .. } => NorFlashErrorKind::OutOfBounds,
            Self::NotAligned { .. } => NorFlashErrorKind::NotAligned,
            _ => NorFlashErrorKind::Other,
        }
    }
}
