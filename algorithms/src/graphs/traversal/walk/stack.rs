//! A stack whose top is a ring in small memory. Only what is pushed out of the ring is written.

use crate::prelude::*;

pub(crate) struct Stack<T: Element, M: Memory> {
    bottom: Array<T, M>,
    /// A power of two of them, or none.
    top: Small<T, M>,
    /// The items before this are in `bottom`.
    spilled: usize,
    len: usize,
}

#[aram]
impl<T: Element, M: Memory> Stack<T, M> {
    /// Room for `most` items, of which the last are kept in up to `room` bytes of small memory.
    pub fn new(memory: &M, most: usize, room: usize) -> Result<Self> {
        let held = (room / size_of::<T>()).min(2 * most).checked_ilog2().map_or(0, |log| 1 << log);
        Ok(Self {
            bottom: memory.uncleared(most)?.named("stack"),
            top: memory.small(held)?,
            spilled: 0,
            len: 0,
        })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> T {
        if index < self.spilled { self.bottom[index] } else { self.top[index & (self.top.len() - 1)] }
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        if self.len - self.spilled == self.top.len() {
            if self.top.is_empty() {
                self.bottom[self.len] = item;
                self.spilled += 1;
            } else {
                self.spill();
            }
        }
        if let Some(mask) = self.top.len().checked_sub(1) {
            self.top[self.len & mask] = item;
        }
        self.len += 1;
    }

    /// Writes the ring's oldest item. With pages it writes them all, so that a page is seldom written twice.
    #[inline]
    fn spill(&mut self) {
        let end = if has_pages(self.bottom.memory().model()) { self.len } else { self.spilled + 1 };
        for index in self.spilled..end {
            self.bottom[index] = self.get(index);
        }
        self.spilled = end;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        self.len = self.len.checked_sub(1)?;
        let item = self.get(self.len);
        self.spilled = self.spilled.min(self.len);
        Some(item)
    }
}
