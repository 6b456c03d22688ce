//! A NOR flash simulator, for measuring the wear and testing the power-fail safety of any code that is written
//! against the traits of `embedded-storage` or `embedded-storage-async`.
//!
//! ```
//! use aram::{flash::Flash, prelude::*};
//! use embedded_storage::nor_flash::NorFlash;
//!
//! let mut flash = Flash::<_, 4, 4096>::new(&Ram::default(), 16 << 10)?;
//! flash.write(8, &[1, 2, 3, 4]).unwrap();
//! let error = flash.write(8, &[0; 4]).unwrap_err();
//! assert_eq!(error.to_string(), "the word at 0x8 is written again without an erase");
//! flash.erase(0, 4096).unwrap();
//! assert_eq!(flash.usage().erases, [1, 0, 0, 0]);
//! # Ok::<(), aram::Error>(())
//! ```

mod cells;
mod error;
mod power;
mod search;
mod usage;

use std::{cell::RefCell, future::ready, rc::Rc};

use aram_core::{Error, Memory};
use cells::Cells;
use embedded_storage::nor_flash as blocking;
use embedded_storage_async::nor_flash as nonblocking;
pub use error::FlashError;
pub use power::Cut;
pub use search::{Failure, PowerCuts};
pub use usage::{Chip, Usage};

/// NOR flash with words of `WRITE_SIZE` bytes and sectors of `ERASE_SIZE`, in an array of the memory `M`.
///
/// It starts erased, which reads as `0xff`. A word may be written once between erases, unless `MULTIWRITE` is
/// `true`; then writes are combined by AND. Any bytes can be read.
///
/// A clone is the same chip, so keep one to look at while the code under test owns another. The memory sees a
/// read or a write of each word, at the caller's line, and an erase as a write of its sector in the phase
/// `erase`. An `async` operation is done when it is called.
#[derive(Clone)]
pub struct Flash<M: Memory, const WRITE_SIZE: usize, const ERASE_SIZE: usize, const MULTIWRITE: bool = false>
{
    cells: Rc<RefCell<Cells<M, WRITE_SIZE>>>,
}

impl<M: Memory, const WRITE_SIZE: usize, const ERASE_SIZE: usize, const MULTIWRITE: bool>
    Flash<M, WRITE_SIZE, ERASE_SIZE, MULTIWRITE>
{
    /// An erased chip of this size.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] unless a sector is whole words, and the chip whole sectors below 4 GiB. Any
    /// refusal of the memory.
    pub fn new(memory: &M, bytes: usize) -> Result<Self, Error> {
        let is_whole = |whole: usize, part: usize| whole > 0 && whole.is_multiple_of(part);
        if !is_whole(ERASE_SIZE, WRITE_SIZE) || !is_whole(bytes, ERASE_SIZE) || u32::try_from(bytes).is_err()
        {
            return Err(Error::invalid_input(format!(
                "a flash of {bytes} bytes must be whole sectors of {ERASE_SIZE}, each whole words of {WRITE_SIZE}, and below 4 GiB"
            )));
        }
        Ok(Self { cells: Rc::new(RefCell::new(Cells::new(memory, bytes, ERASE_SIZE, MULTIWRITE)?)) })
    }

    /// What has been done to the chip.
    pub fn usage(&self) -> Usage {
        self.cells.borrow().usage.clone()
    }

    /// Returns the [`usage`](Self::usage), and starts it again from nothing.
    pub fn take_usage(&self) -> Usage {
        let usage = &mut self.cells.borrow_mut().usage;
        std::mem::replace(usage, Usage::new(usage.erases.len(), ERASE_SIZE))
    }

    /// Schedules a power cut. From then on every operation fails with [`FlashError::PowerLost`].
    pub fn cut_power(&self, cut: Cut) {
        self.cells.borrow_mut().power.schedule(cut);
    }

    /// Turns the power on, and cancels a cut that has not come. Returns whether it was off.
    pub fn restore_power(&self) -> bool {
        self.cells.borrow_mut().power.restore()
    }
}

impl<M: Memory, const W: usize, const E: usize, const MULTIWRITE: bool> blocking::ErrorType
    for Flash<M, W, E, MULTIWRITE>
{
    type Error = FlashError;
}

macro_rules! nor_traits {
    ($traits:ident, $outcome:ty, $finish:expr) => {
        impl<M: Memory, const W: usize, const E: usize, const MULTIWRITE: bool> $traits::ReadNorFlash for Flash<M, W, E, MULTIWRITE> {
            const READ_SIZE: usize = 1;

            #[track_caller]
            fn read(&mut self, offset: u32, bytes: &mut [u8]) -> $outcome {
                $finish(self.cells.borrow_mut().read(offset, bytes))
            }

            fn capacity(&self) -> usize {
                self.cells.borrow().capacity()
            }
        }

        impl<M: Memory, const W: usize, const E: usize, const MULTIWRITE: bool> $traits::NorFlash for Flash<M, W, E, MULTIWRITE> {
            const WRITE_SIZE: usize = W;
            const ERASE_SIZE: usize = E;

            #[track_caller]
            fn erase(&mut self, from: u32, to: u32) -> $outcome {
                $finish(self.cells.borrow_mut().erase(from, to))
            }

            #[track_caller]
            fn write(&mut self, offset: u32, bytes: &[u8]) -> $outcome {
                $finish(self.cells.borrow_mut().write(offset, bytes))
            }
        }

        impl<M: Memory, const W: usize, const E: usize> $traits::MultiwriteNorFlash for Flash<M, W, E, true> {}
    };
}

nor_traits!(blocking, Result<(), FlashError>, std::convert::identity);
nor_traits!(nonblocking, impl Future<Output = Result<(), FlashError>>, ready);
