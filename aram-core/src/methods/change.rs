//! Changing many elements.

use core::ops::RangeBounds;

use super::Values;
use crate::{Element, Memory, Slice, WORD_BYTES, storage::resolve};

/// No type is this.
#[diagnostic::on_unimplemented(
    message = "cannot loop over mutable references to an array's elements: the writes would not be counted",
    label = "borrowed mutably here",
    note = "write `a.for_each_mut(|x| ..)`, or loop over the indices and assign `a[i] = x`",
    note = "to read only, write `a.iter()`"
)]
pub trait Uncounted {}

impl<T: Element, M: Memory> Slice<T, M> {
    /// Writes `value` to every element.
    #[inline]
    #[track_caller]
    pub fn fill(&mut self, value: T) {
        if let Some(plain) = self.unobserved_mut() {
            return plain.fill(value);
        }
        self.fill_with(|| value);
    }

    /// Writes a result of `value` to every element, in order.
    #[inline]
    #[track_caller]
    pub fn fill_with(&mut self, mut value: impl FnMut() -> T) {
        for index in 0..self.len() {
            self.set(index, value());
        }
    }

    /// Reads each element in order, lets `change` change it, and writes it back. This is the counted form
    /// of a loop over `iter_mut()`.
    ///
    /// ```
    /// use aram::prelude::*;
    ///
    /// let mut values = Ram::default().array_from(&[1, 2, 3])?;
    /// values.for_each_mut(|value| *value *= 10);
    /// assert_eq!(values, [10, 20, 30]);
    /// # Ok::<(), aram::Error>(())
    /// ```
    #[inline]
    #[track_caller]
    pub fn for_each_mut(&mut self, mut change: impl FnMut(&mut T)) {
        for index in 0..self.len() {
            let mut element = self[index];
            change(&mut element);
            self.set(index, element);
        }
    }

    /// Cannot be called, and says what to write in its place.
    #[doc(hidden)]
    pub fn iter_mut(&mut self) -> core::slice::IterMut<'_, T>
    where
        T: Uncounted,
    {
        [].iter_mut()
    }

    /// Writes every element from `source`, which may be an array or a plain slice.
    ///
    /// # Panics
    /// If the lengths differ.
    #[inline]
    #[track_caller]
    pub fn clone_from_slice(&mut self, source: &(impl Values<T> + ?Sized)) {
        self.copy_from_slice(source.read_all());
    }

    /// Reverses the elements, at the cost of a [`swap`](Self::swap) for each pair.
    #[inline]
    #[track_caller]
    pub fn reverse(&mut self) {
        if let Some(plain) = self.unobserved_mut() {
            return plain.reverse();
        }
        for front in 0..self.len() / 2 {
            self.swap(front, self.len() - 1 - front);
        }
    }

    /// Exchanges the elements with those of `other`, by reading and writing each.
    ///
    /// # Panics
    /// If the lengths differ.
    #[inline]
    #[track_caller]
    pub fn swap_with_slice<N: Memory>(&mut self, other: &mut Slice<T, N>) {
        assert_eq!(self.len(), other.len(), "cannot swap slices of different lengths");
        if let (Some(ours), Some(theirs)) = (self.unobserved_mut(), other.unobserved_mut()) {
            return ours.swap_with_slice(theirs);
        }
        for index in 0..self.len() {
            let (ours, theirs) = (self[index], other[index]);
            self.set(index, theirs);
            other.set(index, ours);
        }
    }

    /// Copies the elements in `source` to the same number from `target` on, which may overlap them: one
    /// read and one write each.
    ///
    /// # Panics
    /// If either range is out of bounds.
    #[inline]
    #[track_caller]
    pub fn copy_within(&mut self, source: impl RangeBounds<usize>, target: usize) {
        let source = resolve(source, self.len());
        let len = self.view(source.clone()).len();
        assert!(target <= self.len() - len, "the target is out of bounds");
        if let Some(plain) = self.unobserved_mut() {
            return plain.copy_within(source, target);
        }
        for step in 0..len {
            let offset = if target <= source.start { step } else { len - 1 - step };
            self.set(target + offset, self[source.start + offset]);
        }
    }

    /// Moves the first `count` elements to the end. It follows the cycles of the permutation, and so reads
    /// and writes each element once, or not at all if none moves. The cycles jump from page to page, so if the
    /// model has pages it makes three [`reverse`](Self::reverse)s instead, which write each page twice.
    ///
    /// # Panics
    /// If `count` exceeds the length.
    #[track_caller]
    pub fn rotate_left(&mut self, count: usize) {
        let len = self.len();
        assert!(count <= len, "cannot rotate {len} elements by {count}");
        if let Some(plain) = self.unobserved_mut() {
            return plain.rotate_left(count);
        }
        if count == 0 || count == len {
            return;
        }
        if self.memory().model().page_bytes() > WORD_BYTES {
            self.view_mut(..count).reverse();
            self.view_mut(count..).reverse();
            return self.reverse();
        }
        let (mut start, mut moved) = (0, 0);
        while moved < len {
            let (first, mut hole) = (self[start], start);
            loop {
                moved += 1;
                let next = if hole < len - count { hole + count } else { hole - (len - count) };
                if next == start {
                    break;
                }
                self.set(hole, self[next]);
                hole = next;
            }
            self.set(hole, first);
            start += 1;
        }
    }

    /// Moves the last `count` elements to the front, at the cost of [`rotate_left`](Self::rotate_left).
    ///
    /// # Panics
    /// If `count` exceeds the length.
    #[track_caller]
    pub fn rotate_right(&mut self, count: usize) {
        assert!(count <= self.len(), "cannot rotate {} elements by {count}", self.len());
        self.rotate_left(self.len() - count);
    }
}
