//! Sorting records of any length, such as the lines of a file. Both sorts are stable.
//!
//! | For input that | Use | It writes, beside what the caller does with the result |
//! |---|---|---|
//! | Comes once | [`Sorter`] | Nothing if it fits small memory, and otherwise each record once |
//! | Can be read again | [`by_passes`] | Nothing, while it is under about ω times small memory |
//!
//! ```
//! use aram::{prelude::*, sort::{Natural, records::{self, Lines}}};
//!
//! let memory = Counting::new(Ram::new(Model::new(4096, 10)?));
//! let text: String = (0..10_000).map(|i| format!("{:05}\n", i * 7919 % 10_000)).collect();
//! let (text, mut next) = (memory.lend(text.as_bytes()), 0);
//! let summary = records::by_passes(&memory, &mut Lines::new(&text, b'\n'), Natural, |line| {
//!     assert_eq!(line, format!("{next:05}").as_bytes());
//!     next += 1;
//!     Ok(())
//! })?;
//! assert_eq!((next, summary.runs, memory.counts().writes), (10_000, 0, 0));
//! # Ok::<(), aram::Error>(())
//! ```

mod batch;
mod by_passes;
mod hints;
mod order;
pub(crate) mod passes;
mod range;
pub(crate) mod runs;
mod sample;
mod sorter;
mod source;

use batch::{Batch, MOST_HEADER_BYTES, footprint, framed_len, unframe, write_header};
pub use by_passes::by_passes;
pub use hints::{Receipt, Sieve};
use order::common_len;
pub use order::{Distinct, Key, KeyBuffer, Order, Ties};
pub use sorter::{Sorted, Sorter};
pub use source::{Lines, Source};

/// What a sort of records did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The most times that any part of the input was read in making the output.
    pub passes: u64,
    /// The sorted runs that were written from the input.
    pub runs: u64,
    /// The merges of runs that were written. The last merge never is.
    pub merges: u64,
}
