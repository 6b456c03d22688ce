//! The methods that move elements within a vector. Each writes only those that move.

use core::ops::{Bound, RangeBounds};

use super::Vector;
use crate::prelude::*;

impl<T: Element, M: Memory> Vector<T, M> {
    /// Puts `value` at `index`, and moves every later element up.
    ///
    /// # Errors
    /// As for [`reserve`](Self::reserve).
    ///
    /// # Panics
    /// If `index` is past the end.
    #[track_caller]
    pub fn insert(&mut self, index: usize, value: T) -> Result<()> {
        assert!(index <= self.len(), "cannot insert at {index} in a vector of {} elements", self.len());
        let len = self.lengthen(1)?;
        self.copy_within(index..len, index + 1);
        self.set(index, value);
        Ok(())
    }

    /// Removes and returns element `index`, and moves every later one down.
    ///
    /// # Panics
    /// If `index` is out of bounds.
    #[track_caller]
    pub fn remove(&mut self, index: usize) -> T {
        let removed = self[index];
        self.close_gap(index..index + 1);
        removed
    }

    /// Removes and returns element `index`, and puts the last one in its place.
    ///
    /// # Panics
    /// If `index` is out of bounds.
    #[inline]
    #[track_caller]
    pub fn swap_remove(&mut self, index: usize) -> T {
        let (removed, last) = (self[index], self.len() - 1);
        if index < last {
            self.set(index, self[last]);
        }
        self.truncate(last);
        removed
    }

    /// Yields the elements in `range`. When the iterator is dropped they are removed, read or not, and
    /// every later one moves down.
    ///
    /// # Panics
    /// If `range` is out of bounds.
    #[track_caller]
    pub fn drain(
        &mut self,
        range: impl RangeBounds<usize>,
    ) -> impl DoubleEndedIterator<Item = T> + ExactSizeIterator {
        let len = self.view((range.start_bound().cloned(), range.end_bound().cloned())).len();
        let start = self.len() - self.view((range.start_bound().cloned(), Bound::Unbounded)).len();
        let drained = Drained { vector: self, gap: start..start + len };
        (start..start + len).map(move |index| drained.read(index))
    }

    #[track_caller]
    fn close_gap(&mut self, gap: Range<usize>) {
        if !gap.is_empty() {
            self.copy_within(gap.end.., gap.start);
            self.truncate(self.len() - gap.len());
        }
    }

    /// Removes the elements that are not `wanted`. Those before the first of them are not written.
    #[track_caller]
    pub fn retain(&mut self, mut wanted: impl FnMut(&T) -> bool) {
        let mut kept = 0;
        for index in 0..self.len() {
            let value = self[index];
            if wanted(&value) {
                if kept < index {
                    self.set(kept, value);
                }
                kept += 1;
            }
        }
        self.truncate(kept);
    }

    /// Keeps the first of each run of equal elements.
    #[track_caller]
    pub fn dedup(&mut self)
    where
        T: PartialEq,
    {
        self.dedup_by_key(|&value| value);
    }

    /// Keeps the first of each run of elements with equal keys.
    #[track_caller]
    pub fn dedup_by_key<K: PartialEq>(&mut self, mut key: impl FnMut(&T) -> K) {
        let mut last = None;
        self.retain(|value| {
            let key = Some(key(value));
            let is_new = key != last;
            if is_new {
                last = key;
            }
            is_new
        });
    }
}

/// Closes the gap that [`Vector::drain`] leaves.
struct Drained<'a, T: Element, M: Memory> {
    vector: &'a mut Vector<T, M>,
    gap: Range<usize>,
}

impl<T: Element, M: Memory> Drained<'_, T, M> {
    fn read(&self, index: usize) -> T {
        self.vector[index]
    }
}

impl<T: Element, M: Memory> Drop for Drained<'_, T, M> {
    fn drop(&mut self) {
        self.vector.close_gap(self.gap.clone());
    }
}
