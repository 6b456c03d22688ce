//! Which arrays a store has seen, where in the file they lie, and which of their pages were written.

use std::collections::{BTreeMap, BTreeSet};

use aram_core::Event;
use rustc_hash::FxHashSet;

use super::disk::PAGE_BYTES;
use super::format::Extent;

#[derive(Debug, Default)]
pub struct Tracker {
    /// The live arrays that are not empty, by logical address.
    pub arrays: BTreeMap<u64, Tracked>,
    /// The address of the array in each extent, by its first page.
    settled: BTreeMap<u64, u64>,
    /// The addresses of the arrays with written pages.
    changed: BTreeSet<u64>,
    /// The addresses of the page last written, which need not be looked up again.
    recent: std::ops::Range<u64>,
}

#[derive(Debug, Default)]
pub struct Tracked {
    /// `None` until it is committed, and then all of it is written.
    pub extent: Option<Extent>,
    pub written: FxHashSet<u64>,
    /// Runs of pages, as the end for each start, that code which need not report its writes has had.
    exposed: BTreeMap<u64, u64>,
    bytes: u64,
}

impl Tracked {
    fn may_have_changed(&self) -> bool {
        !self.written.is_empty() || !self.exposed.is_empty()
    }

    /// The pages that were exposed, in order.
    pub fn exposed(&self) -> impl Iterator<Item = u64> {
        let mut done = 0;
        self.exposed.iter().flat_map(move |(&start, &end)| {
            let first = start.max(done);
            done = done.max(end);
            first..end
        })
    }
}

impl Tracker {
    #[inline(always)]
    pub fn observe(&mut self, event: &Event<'_>) {
        match *event {
            Event::Write(access) => {
                let (start, end) = (access.address(), access.address() + access.after().len() as u64);
                if start < end && (start < self.recent.start || end > self.recent.end) {
                    self.note_write(start, end);
                }
            }
            Event::Exposed { address, bytes: bytes @ 1.., .. } => {
                self.note_exposure(address, address + bytes)
            }
            Event::Allocated { address, bytes: bytes @ 1.., .. } => {
                self.arrays.insert(address, Tracked { bytes, ..Tracked::default() });
            }
            Event::Freed { address, bytes: 1.., .. } => drop(self.arrays.remove(&address)),
            _ => {}
        }
    }

    #[inline(never)]
    fn note_write(&mut self, start: u64, end: u64) {
        let Some((&base, array)) = self.arrays.range_mut(..=start).next_back() else { return };
        self.recent = base..base + array.bytes;
        if array.extent.is_some() {
            if array.written.is_empty() {
                self.changed.insert(base);
            }
            let [first, last] = [start, end - 1].map(|address| (address - base) / PAGE_BYTES as u64);
            array.written.extend(first..=last);
            self.recent =
                base + last * PAGE_BYTES as u64..self.recent.end.min(base + (last + 1) * PAGE_BYTES as u64);
        }
    }

    #[inline(never)]
    fn note_exposure(&mut self, start: u64, end: u64) {
        let found = self.arrays.range_mut(..=start).next_back();
        if let Some((&base, array)) = found.filter(|(_, array)| array.extent.is_some()) {
            let known = array.exposed.entry((start - base) / PAGE_BYTES as u64).or_default();
            *known = (end - base).div_ceil(PAGE_BYTES as u64).max(*known);
            self.changed.insert(base);
        }
    }

    /// The arrays in the file that may have been written since their last commit.
    pub fn changed(&mut self) -> impl Iterator<Item = &Tracked> {
        let arrays = &self.arrays;
        self.changed.retain(|address| arrays.get(address).is_some_and(Tracked::may_have_changed));
        self.changed.iter().map(|address| &arrays[address])
    }

    /// Says that the array at `address`, and no other, is now as `extent` holds it.
    pub fn settle(&mut self, address: u64, extent: Extent) {
        if extent.bytes == 0 {
            return;
        }
        self.unsettle(extent);
        self.recent = 0..0;
        if let Some(array) = self.arrays.get_mut(&address) {
            array.extent = Some(extent);
            self.settled.insert(extent.first, address);
        }
    }

    /// Says that no name holds `extent`, so an array that lay there is new if it is committed again.
    pub fn unsettle(&mut self, extent: Extent) {
        let array = self.settled.remove(&extent.first).and_then(|address| self.arrays.get_mut(&address));
        if let Some(array) = array.filter(|array| array.extent == Some(extent)) {
            *array = Tracked { bytes: array.bytes, ..Tracked::default() };
        }
    }
}
