//! Filling the consecutive buckets of one array in any order, a page at a time.

use aram_core::{Array, Element, Error, Memory, Small};
use aram_macros::aram;

use super::buffer_len;

/// Each bucket takes a buffer and two counters of small memory.
pub(crate) struct Buckets<E: Element, M: Memory> {
    entries: Array<E, M>,
    /// A bucket's buffer mirrors the stretch of `width` entries in which its next one lies.
    buffers: Small<E, M>,
    width: usize,
    written: Small<usize, M>,
    next: Small<usize, M>,
}

#[aram]
impl<E: Element, M: Memory> Buckets<E, M> {
    /// Buckets that will each be given exactly so many entries.
    pub fn new(memory: &M, sizes: Small<usize, M>) -> Result<Self, Error> {
        let (mut written, mut next, mut start) = (memory.small::<usize>(sizes.len())?, sizes, 0);
        for bucket in 0..next.len() {
            (written[bucket], next[bucket], start) = (start, start, start + next[bucket]);
        }
        let width = buffer_len::<E>(memory.model());
        let buffers = memory.small(next.len() * width)?;
        Ok(Self { entries: memory.zeroed(start)?.named("buckets"), buffers, width, written, next })
    }

    /// Whether the array ends where `bucket` would take its next entry.
    pub fn would_overrun(&self, bucket: usize) -> bool {
        self.next[bucket] == self.entries.len()
    }

    #[inline]
    pub fn push(&mut self, bucket: usize, entry: E) {
        let position = self.next[bucket];
        let offset = position % self.width;
        self.buffers[bucket * self.width + offset] = entry;
        self.next[bucket] = position + 1;
        if offset + 1 == self.width {
            self.flush(bucket);
        }
    }

    fn flush(&mut self, bucket: usize) {
        let (start, end) = (self.written[bucket], self.next[bucket]);
        let held = self.buffers.view(bucket * self.width + start % self.width..);
        self.entries.view_mut(start..end).copy_from(&held.view(..end - start));
        self.written[bucket] = end;
    }

    /// The entries by bucket, and within one in the order given.
    pub fn finish(mut self) -> Array<E, M> {
        (0..self.next.len()).for_each(|bucket| self.flush(bucket));
        self.entries
    }
}
