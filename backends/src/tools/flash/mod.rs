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
mod faults;
mod power;
mod search;
mod usage;

use std::cell::RefCell;
use std::future::poll_fn;
use std::rc::Rc;
use std::task::Poll;

use aram_core::{Error, Memory};
use embedded_storage::nor_flash as blocking;
use embedded_storage_async::nor_flash as nonblocking;

use cells::Cells;
pub use error::FlashError;
pub use faults::Faults;
pub use power::Cut;
pub use search::{Failure, PowerCuts};
pub use usage::{Chip, Usage};

/// NOR flash with words of `WRITE_SIZE` bytes and sectors of `ERASE_SIZE`, in an array of the memory `M`.
///
/// It starts erased, which reads as `0xff`. A word may be written once between erases, unless `MULTIWRITE` is
/// `true`; then writes are combined by AND. Reads are in units of `READ_SIZE` bytes. [`Faults`] make it harsher.
///
/// A clone is the same chip, so keep one to look at while the code under test owns another. The memory sees a
/// read or a write of each word, at the caller's line, and an erase as a write of its sector in the phase
/// `erase`. An `async` operation is done when it is called.
#[derive(Clone)]
pub struct Flash<
    M: Memory,
    const WRITE_SIZE: usize,
    const ERASE_SIZE: usize,
    const MULTIWRITE: bool = false,
    const READ_SIZE: usize = 1,
> {
    cells: Rc<RefCell<Cells<M, WRITE_SIZE>>>,
}

impl<
    M: Memory,
    const WRITE_SIZE: usize,
    const ERASE_SIZE: usize,
    const MULTIWRITE: bool,
    const READ_SIZE: usize,
> Flash<M, WRITE_SIZE, ERASE_SIZE, MULTIWRITE, READ_SIZE>
{
    /// An erased chip of this size.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] unless a sector is whole words, and the chip whole sectors below 4 GiB. Any
    /// refusal of the memory.
    pub fn new(memory: &M, bytes: usize) -> Result<Self, Error> {
        const {
            assert!(
                READ_SIZE > 0 && ERASE_SIZE.is_multiple_of(READ_SIZE),
                "a sector must be whole units of reading"
            )
        };
        let is_whole = |whole: usize, part: usize| whole > 0 && whole.is_multiple_of(part);
        if !is_whole(ERASE_SIZE, WRITE_SIZE) || !is_whole(bytes, ERASE_SIZE) || u32::try_from(bytes).is_err()
        {
            return Err(Error::invalid_input(format!(
                "a flash of {bytes} bytes must be whole sectors of {ERASE_SIZE}, each whole words of {WRITE_SIZE}, and below 4 GiB"
            )));
        }
        Ok(Self { cells: Rc::new(RefCell::new(Cells::new(memory, bytes, ERASE_SIZE, MULTIWRITE)?)) })
    }

    /// The same chip, with these faults from now on.
    #[must_use]
    pub fn with_faults(self, faults: Faults) -> Self {
        self.cells.borrow_mut().faults = faults;
        self
    }

    /// The same chip, on the power supply of `other`. A cut then counts the bytes of both, and stops both.
    #[must_use]
    pub fn powered_with<N: Memory, const W: usize, const E: usize, const MULTI: bool, const R: usize>(
        self,
        other: &Flash<N, W, E, MULTI, R>,
    ) -> Self {
        let power = other.power();
        self.cells.borrow_mut().power = power;
        self
    }

    fn power(&self) -> Rc<RefCell<power::Power>> {
        self.cells.borrow().power.clone()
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
        self.power().borrow_mut().schedule(cut);
    }

    /// Turns the power on, and cancels a cut that has not come. Returns whether it was off.
    pub fn restore_power(&self) -> bool {
        self.power().borrow_mut().restore()
    }
}

aram_core::__summarised!([M: Memory, const W: usize, const E: usize, const MULTIWRITE: bool, const R: usize] Flash<M, W, E, MULTIWRITE, R>, |it| usage: it.usage());

impl<M: Memory, const W: usize, const E: usize, const MULTIWRITE: bool, const R: usize> blocking::ErrorType
    for Flash<M, W, E, MULTIWRITE, R>
{
    type Error = FlashError;
}

/// Lets the executor run something else once.
async fn wait() {
    let mut has_waited = false;
    poll_fn(|context| {
        context.waker().wake_by_ref();
        if std::mem::replace(&mut has_waited, true) { Poll::Ready(()) } else { Poll::Pending }
    })
    .await;
}

macro_rules! at_once {
    ($flash:ident.$($operation:tt)*) => { $flash.cells.borrow_mut().$($operation)* };
}

/// Unless futures wait, the operation is done outside the future, where it still knows its caller's line.
macro_rules! in_future {
    ($flash:ident.$($operation:tt)*) => {{
        let waits = $flash.cells.borrow().faults.futures_wait;
        let done = if waits { None } else { Some(at_once!($flash.$($operation)*)) };
        async move {
            if let Some(outcome) = done {
                return outcome;
            }
            wait().await;
            let outcome = at_once!($flash.$($operation)*);
            wait().await;
            outcome
        }
    }};
}

macro_rules! nor_traits {
    ($traits:ident, $outcome:ty, $run:ident) => {
        impl<M: Memory, const W: usize, const E: usize, const MULTIWRITE: bool, const R: usize>
            $traits::ReadNorFlash for Flash<M, W, E, MULTIWRITE, R>
        {
            const READ_SIZE: usize = R;

            #[track_caller]
            fn read(&mut self, offset: u32, bytes: &mut [u8]) -> $outcome {
                $run!(self.read(offset, bytes, R))
            }

            fn capacity(&self) -> usize {
                self.cells.borrow().capacity()
            }
        }

        impl<M: Memory, const W: usize, const E: usize, const MULTIWRITE: bool, const R: usize>
            $traits::NorFlash for Flash<M, W, E, MULTIWRITE, R>
        {
            const WRITE_SIZE: usize = W;
            const ERASE_SIZE: usize = E;

            #[track_caller]
            fn erase(&mut self, from: u32, to: u32) -> $outcome {
                $run!(self.erase(from, to))
            }

            #[track_caller]
            fn write(&mut self, offset: u32, bytes: &[u8]) -> $outcome {
                $run!(self.write(offset, bytes))
            }
        }

        impl<M: Memory, const W: usize, const E: usize, const R: usize> $traits::MultiwriteNorFlash
            for Flash<M, W, E, true, R>
        {
        }
    };
}

nor_traits!(blocking, Result<(), FlashError>, at_once);
nor_traits!(nonblocking, impl Future<Output = Result<(), FlashError>>, in_future);
