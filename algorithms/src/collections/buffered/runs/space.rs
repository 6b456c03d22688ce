//! Finds room for a run: in a gap that older ones have left, or else in a new segment.

use aram_core::{Element, Error, Memory};

use super::{Run, Runs};

const LEAST_SEGMENT_BYTES: usize = 1 << 14;
const MOST_ITEMS: usize = u32::MAX as usize;

impl<T: Element + Ord, M: Memory> Runs<T, M> {
    pub(super) fn is_free(&self, segment: u8, start: usize, len: usize) -> bool {
        let overlaps = |run: Run| {
            run.segment == segment && start < run.end as usize && (run.start as usize) < start + len
        };
        start + len <= self.segments[usize::from(segment)].len() && !self.table.iter().rev().any(overlaps)
    }

    /// An empty run that can grow to `len` items.
    pub(super) fn place(&mut self, len: usize) -> Result<Run, Error> {
        let ends =
            self.table.iter().rev().map(|run| (run.segment, (run.end as usize).next_multiple_of(self.unit)));
        let starts = (0..self.segments.len()).map(|segment| (segment as u8, 0));
        let (segment, start) =
            match ends.chain(starts).find(|&(segment, start)| self.is_free(segment, start, len)) {
                Some(gap) => gap,
                None => (self.add_segment(len)?, 0),
            };
        Ok(Run { start: start as u32, end: start as u32, segment, ..Run::default() })
    }

    fn add_segment(&mut self, len: usize) -> Result<u8, Error> {
        let index = u8::try_from(self.segments.len()).ok().filter(|_| len <= MOST_ITEMS);
        let index =
            index.ok_or_else(|| Error::invalid_input("a buffered collection holds under 2^32 items"))?;
        let held: usize = self.segments.iter().map(|segment| segment.len()).sum();
        let size = len.max(held).max(LEAST_SEGMENT_BYTES / size_of::<T>().max(1)).min(MOST_ITEMS);
        self.segments.push(self.memory.zeroed(size)?.named("sorted runs"));
        Ok(index)
    }
}
