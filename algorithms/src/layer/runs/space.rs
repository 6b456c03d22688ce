//! Finds room for a run: in a gap that older ones have left, or else in a new segment.

use aram_hooks::paused;

use super::{Run, Runs};
use crate::prelude::*;

const MOST_ITEMS: usize = u32::MAX as usize;

impl<T: Element, M: Memory> Runs<T, M> {
    pub(super) fn is_free(&self, segment: usize, start: usize, len: usize) -> bool {
        let overlaps = |run: Run| {
            run.segment() == segment && start < run.end as usize && (run.start as usize) < start + len
        };
        start + len <= self.segments[segment].len() && !self.table.iter().rev().any(overlaps)
    }

    /// An empty run with room for `len` items: at the start of a gap, or at its end if more are likely to
    /// come before them.
    pub(super) fn place(&mut self, len: usize, descends: bool) -> Result<Run> {
        loop {
            let segments = self.segments.iter().enumerate();
            let edges =
                self.table.iter().rev().map(|run| (run.segment(), run.end as usize, run.start as usize));
            let edges = edges.chain(segments.map(|(index, segment)| (index, 0, segment.len())));
            let mut places = edges.filter_map(|(segment, after, before)| {
                let start = if descends { before.checked_sub(len)? } else { after + self.unit - 1 };
                Some((segment, start - start % self.unit))
            });
            if let Some((segment, start)) = places.find(|&(segment, start)| self.is_free(segment, start, len))
            {
                return Ok(Run::empty(segment, start));
            }
            self.add_segment(len)?;
        }
    }

    fn add_segment(&mut self, len: usize) -> Result<()> {
        if len > MOST_ITEMS || self.segments.len() == Run::SEGMENTS {
            return Err(Error::invalid_input("a sorted run holds under 2^32 items"));
        }
        let held: usize = self.segments.iter().map(|segment| segment.len()).sum();
        let size = len.max(held).max(self.first_segment).min(MOST_ITEMS);
        // The handles are small memory, as the arrays' headers are.
        paused(|| self.segments.try_reserve(1))
            .map_err(|_| Error::HeapExhausted { bytes: size_of::<Array<T, M>>() })?;
        self.segments.push(self.memory.uncleared(size)?.named("sorted runs"));
        Ok(())
    }
}
