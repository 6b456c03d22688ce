//! Building blocks for algorithms that touch few pages.
//!
//! Each keeps a buffer in small memory, and moves whole pages of the [`Model`]. With pages of one
//! word they cost what plain loops do.
//!
//! ```
//! use aram::{pages::{Appender, Reader, Scatter}, prelude::*};
//!
//! let memory = Paged::new(Ram::new(Model::new(4096, 10)?.with_page_bytes(4096)?));
//! let permutation = memory.array_from_fn(1 << 14, |i| (i * 7919 % (1 << 14)) as u32)?;
//! let mut inverse = memory.zeroed::<u32>(1 << 14)?;
//! let (result, counts) = memory.measure(|| {
//!     let mut scatter = Scatter::new(&memory, inverse.len(), permutation.len())?;
//!     for (i, target) in Reader::new(&permutation)?.enumerate() {
//!         scatter.push(target as usize, i as u32)?;
//!     }
//!     scatter.write_to(&mut inverse, 0)
//! });
//! result?;
//! assert_eq!(inverse[7919], 1);
//! assert_eq!(counts.writes, 32 + 16); // the log, then the result
//! # Ok::<(), aram::Error>(())
//! ```

mod appender;
mod buckets;
mod reader;
mod scatter;

use crate::prelude::*;
pub use appender::Appender;
pub(crate) use buckets::Buckets;
pub use buckets::{distribute, most_buckets};
pub use reader::Reader;
pub use scatter::Scatter;

/// A buffer takes up to this many pages, so as to end where both a page and an element do.
const MOST_BUFFER_PAGES: usize = 5;

/// The elements in a buffer of the least useful size: one page, or the few that hold a whole number of
/// elements.
pub fn buffer_len<T>(model: Model) -> usize {
    let (size, page) = (size_of::<T>().max(1), model.page_bytes());
    let whole = page >> size.trailing_zeros().min(page.trailing_zeros());
    if whole * size <= MOST_BUFFER_PAGES * page { whole } else { page.div_ceil(size) }
}

/// How many elements from the start of `slice` a buffer of `capacity` should take: all if they fit, and
/// otherwise so many that the next starts on a page, if any can.
pub(crate) fn until_page_end<T: Element, M: Memory>(slice: &Slice<T, M>, capacity: usize) -> usize {
    if slice.len() <= capacity {
        return slice.len();
    }
    let (size, page) = (size_of::<T>().max(1) as u64, slice.memory().model().page_bytes() as u64);
    let end = slice.address() + capacity as u64 * size;
    let mut excesses = (0..MOST_BUFFER_PAGES as u64).map(|pages| end % page + pages * page);
    let excess = excesses.find(|bytes| bytes % size == 0).map_or(0, |bytes| (bytes / size) as usize);
    if excess < capacity { capacity - excess } else { capacity }
}
