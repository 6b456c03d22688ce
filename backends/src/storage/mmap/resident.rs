//! A limit on dirty pages.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;

use aram_core::{Error, Event, Memory};
use rustc_hash::FxHashMap;

use super::{Mmap, mapping};
use crate::forward_storage;

/// Room for the largest piece of a bulk write, and to spare.
const LEAST_PAGES: usize = 32;
/// A store is seen only after it is made, and may straddle two pages.
const HEADROOM_PAGES: usize = 2;
/// This share of the pages is written back at once, since each call waits for the device.
const BATCH_DIVISOR: usize = 16;
const RECENT_SLOTS: usize = 64;

/// An [`Mmap`] that keeps at most so many bytes dirty, and writes the least recently written pages
/// back to the device.
///
/// Left alone, the system absorbs repeated writes in its page cache. With the limit, an array many
/// times larger behaves like a real asymmetric memory. Needs a Unix system.
#[derive(Clone, Debug)]
pub struct Resident {
    inner: Mmap,
    dirty: Rc<RefCell<DirtyPages>>,
}

#[derive(Debug)]
struct DirtyPages {
    page_shift: u32,
    limit: usize,
    /// When each dirty page was last seen to be written.
    stamps: FxHashMap<usize, u64>,
    /// Pages stamped since the last batch, which are new enough to need no new stamp.
    recent: [usize; RECENT_SLOTS],
    clock: u64,
    failure: Option<io::Error>,
}

impl Resident {
    /// Limits the dirty pages of `inner` to `bytes`.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if that is less than 32 pages.
    pub fn new(inner: Mmap, bytes: usize) -> Result<Self, Error> {
        let page_bytes = mapping::page_bytes();
        if bytes / page_bytes < LEAST_PAGES {
            let least = LEAST_PAGES * page_bytes;
            return Err(Error::invalid_input(format!(
                "at least {least} bytes must stay resident, not {bytes}"
            )));
        }
        let dirty = DirtyPages {
            page_shift: page_bytes.ilog2(),
            limit: bytes / page_bytes - HEADROOM_PAGES,
            stamps: FxHashMap::default(),
            recent: [usize::MAX; RECENT_SLOTS],
            clock: 0,
            failure: None,
        };
        Ok(Self { inner, dirty: Rc::new(RefCell::new(dirty)) })
    }

    /// The wrapped backend.
    pub fn inner(&self) -> &Mmap {
        &self.inner
    }

    /// Writes every dirty page back.
    ///
    /// # Errors
    /// [`Error::Storage`] if this or any earlier write-back failed.
    pub fn flush(&self) -> Result<(), Error> {
        let mut dirty = self.dirty.borrow_mut();
        let all = dirty.stamps.len();
        dirty.write_back_oldest(all);
        dirty.failure.take().map_or(Ok(()), |cause| Err(Error::storage("write dirty pages back", cause)))
    }
}

impl DirtyPages {
    #[inline(always)]
    fn note_write(&mut self, address: usize, bytes: usize) {
        let (first, last) = (address >> self.page_shift, (address + bytes - 1) >> self.page_shift);
        if first != last || self.recent[first % RECENT_SLOTS] != first {
            self.stamp(first, last);
        }
    }

    #[inline(never)]
    fn stamp(&mut self, first: usize, last: usize) {
        for page in first..=last {
            self.clock += 1;
            self.stamps.insert(page, self.clock);
            self.recent[page % RECENT_SLOTS] = page;
        }
        if self.stamps.len() > self.limit {
            self.write_back_oldest(self.stamps.len() - self.limit + self.limit / BATCH_DIVISOR);
        }
    }

    fn write_back_oldest(&mut self, count: usize) {
        let mut pages: Vec<usize> = self.stamps.keys().copied().collect();
        if count < pages.len() {
            pages.select_nth_unstable_by_key(count, |page| self.stamps[page]);
            pages.truncate(count);
        }
        pages.sort_unstable();
        for run in pages.chunk_by(|a, b| a + 1 == *b) {
            if let Err(cause) =
                mapping::write_back(run[0] << self.page_shift..(run[0] + run.len()) << self.page_shift)
            {
                self.failure.get_or_insert(cause);
            }
        }
        for page in &pages {
            self.stamps.remove(page);
        }
        self.recent.fill(usize::MAX);
    }
}

impl Memory for Resident {
    forward_storage!();

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        if let Event::Write(access) = event
            && !access.after().is_empty()
        {
            self.dirty.borrow_mut().note_write(access.physical_address(), access.after().len());
        }
    }
}
