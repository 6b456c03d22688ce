//! The textbook queue: an implicit binary heap in large memory. A lowered key is a new entry, which
//! spares an index of positions.

use super::Queue;
use crate::layer::heap::{sift_down, sift_up};
use crate::prelude::*;

#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Entry<K> {
    key: K,
    vertex: u32,
}

impl<K: Weight> Entry<K> {
    #[inline(always)]
    fn is_before(&self, other: &Self) -> bool {
        let (key, other) = (self.key, other.key);
        key < other
    }
}

pub(crate) struct BinaryHeap<K: Weight, M: Memory> {
    entries: Array<Entry<K>, M>,
    len: usize,
}

impl<K: Weight, M: Memory> BinaryHeap<K, M> {
    /// A heap for a search along this many arcs.
    pub(crate) fn new(memory: &M, arcs: usize) -> Result<Self> {
        Ok(Self { entries: memory.uncleared(arcs + 1)?.named("binary heap"), len: 0 })
    }
}

#[aram]
impl<K: Weight, M: Memory> Queue<K> for BinaryHeap<K, M> {
    #[inline]
    fn update(&mut self, vertex: usize, _: Option<K>, key: K) -> Result<()> {
        sift_up(&mut *self.entries, self.len, Entry { key, vertex: vertex as u32 }, Entry::is_before);
        self.len += 1;
        Ok(())
    }

    #[inline]
    fn pop(&mut self) -> Option<(usize, K)> {
        self.len = self.len.checked_sub(1)?;
        let least = self.entries[0];
        if self.len > 0 {
            let last = self.entries[self.len];
            sift_down(&mut *self.entries, 0..self.len, last, Entry::is_before);
        }
        Some((least.vertex as usize, least.key))
    }
}
