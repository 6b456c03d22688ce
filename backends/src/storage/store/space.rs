//! The free pages of a store's file. They are not stored, but follow from the pages in use.

use std::collections::BTreeMap;
use std::io;
use std::ops::Range;

use super::disk::Disk;

/// The file grows by an eighth, within these pages, since each growth costs a sync.
const GROWTH: Range<u64> = 4..256;

#[derive(Debug)]
pub struct Space {
    /// The end of each free run, by its start.
    free: BTreeMap<u64, u64>,
    end: u64,
}

impl Space {
    /// `None` if two ranges in use overlap, or one passes the `end` of the file.
    pub fn new(mut used: Vec<Range<u64>>, end: u64) -> Option<Self> {
        used.retain(|pages| pages.start != pages.end);
        used.sort_by_key(|pages| pages.start);
        let (mut space, mut next) = (Self { free: BTreeMap::new(), end }, 0);
        for pages in used.into_iter().chain(std::iter::once(end..end)) {
            (next <= pages.start && pages.start <= pages.end).then(|| space.release(next..pages.start))?;
            next = pages.end;
        }
        Some(space)
    }

    /// The first free run of `count` pages. The file grows if it has none.
    pub fn take(&mut self, count: u64, disk: &impl Disk) -> io::Result<Range<u64>> {
        if count == 0 {
            return Ok(0..0);
        }
        loop {
            if let Some((&start, &end)) = self.free.iter().find(|&(start, end)| end - start >= count) {
                self.free.remove(&start);
                self.release(start + count..end);
                return Ok(start..start + count);
            }
            let last = self.free.last_key_value().filter(|&(_, &end)| end == self.end);
            let missing = count - last.map_or(0, |(start, end)| end - start);
            let grown = self.end..self.end + missing.max(GROWTH.start.max(self.end / 8).min(GROWTH.end));
            // On a disk that is nearly full, what is needed may fit where more does not.
            let least = self.end..self.end + missing;
            let grown = disk
                .clear(grown.clone())
                .map(|()| grown)
                .or_else(|_| disk.clear(least.clone()).map(|()| least))?;
            self.end = grown.end;
            self.release(grown);
        }
    }

    /// Gives the free pages at the end of the file back to the system.
    pub fn shrink(&mut self, disk: &impl Disk) {
        if let Some((&start, _)) = self.free.last_key_value().filter(|&(_, &end)| end == self.end)
            && disk.truncate(start).is_ok()
        {
            self.free.remove(&start);
            self.end = start;
        }
    }

    pub fn release(&mut self, Range { mut start, end }: Range<u64>) {
        if start == end {
            return;
        }
        let end = self.free.remove(&end).unwrap_or(end);
        if let Some((&earlier, _)) = self.free.range(..start).next_back().filter(|&(_, &end)| end == start) {
            start = earlier;
        }
        self.free.insert(start, end);
    }
}
