//! Sorting in place. Nobody can hear the moves of std's sorts, so these are two that need no other memory:
//! heapsort, with O(n log n) reads and writes, and for a stable order a merge sort that merges by rotations,
//! with O(n log² n).

use core::{cmp::Ordering, panic::Location};

use super::Counted;
use crate::{
    element::Mut,
    observer::{self, Line, read},
};

type Sides<'a, T> = (&'a mut Counted<T>, Mut<'a, T>, &'a mut Counted<T>);

struct Sorter<'a, T, F> {
    elements: &'a mut [T],
    compare: F,
    line: Line,
}

impl<T, F: FnMut(&T, &T) -> Ordering> Sorter<'_, T, F> {
    fn is_less(&mut self, i: usize, j: usize) -> bool {
        (self.compare)(read(&self.elements[i], self.line), read(&self.elements[j], self.line)).is_lt()
    }

    fn swap(&mut self, low: usize, high: usize) {
        let (front, back) = self.elements.split_at_mut(high);
        observer::swap(&mut front[low], &mut back[0], self.line);
    }

    fn sift_down(&mut self, mut node: usize, end: usize) {
        while node < end / 2 {
            let left = 2 * node + 1;
            let child = left + usize::from(left + 1 < end && self.is_less(left, left + 1));
            if !self.is_less(node, child) {
                return;
            }
            self.swap(node, child);
            node = child;
        }
    }

    /// Puts the elements from `least` on in their final places.
    fn heapsort(&mut self, least: usize) {
        let len = self.elements.len();
        (0..len / 2).rev().for_each(|node| self.sift_down(node, len));
        for end in (least.max(1)..len).rev() {
            self.swap(0, end);
            self.sift_down(0, end);
        }
    }

    fn merge_sort(&mut self, start: usize, end: usize) {
        if end - start > 1 {
            let mid = start.midpoint(end);
            self.merge_sort(start, mid);
            self.merge_sort(mid, end);
            self.merge(start, mid, end);
        }
    }

    /// Cuts the longer run in half and the other at the same key, and exchanges the two inner pieces.
    fn merge(&mut self, start: usize, mid: usize, end: usize) {
        if start == mid || mid == end || !self.is_less(mid, mid - 1) {
            return;
        }
        let (left, right) = if end - start == 2 {
            return self.swap(start, mid);
        } else if mid - start >= end - mid {
            let left = start.midpoint(mid);
            (left, first_where(mid, end, |right| !self.is_less(right, left)))
        } else {
            let right = mid.midpoint(end);
            (first_where(start, mid, |left| self.is_less(right, left)), right)
        };
        Counted::new_mut(&mut self.elements[left..right]).rotate_at(mid - left, self.line);
        let joint = left + (right - mid);
        self.merge(start, left, joint);
        self.merge(joint, right, end);
    }
}

fn first_where(mut low: usize, mut high: usize, mut holds: impl FnMut(usize) -> bool) -> usize {
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if holds(middle) { (low, middle) } else { (middle + 1, high) };
    }
    low
}

impl<T> Counted<T> {
    #[track_caller]
    fn sorter<F>(&mut self, compare: F) -> Sorter<'_, T, F> {
        Sorter { elements: &mut self.elements, compare, line: Location::caller() }
    }

    #[track_caller]
    pub fn sort_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering) {
        let len = self.len();
        self.sorter(compare).merge_sort(0, len);
    }

    #[track_caller]
    pub fn sort_by_key<K: Ord>(&mut self, mut key_of: impl FnMut(&T) -> K) {
        self.sort_by(|a, b| key_of(a).cmp(&key_of(b)));
    }

    #[track_caller]
    pub fn sort_unstable_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering) {
        self.sorter(compare).heapsort(0);
    }

    #[track_caller]
    pub fn sort_unstable_by_key<K: Ord>(&mut self, mut key_of: impl FnMut(&T) -> K) {
        self.sort_unstable_by(|a, b| key_of(a).cmp(&key_of(b)));
    }

    #[track_caller]
    pub fn select_nth_unstable_by(
        &mut self,
        index: usize,
        compare: impl FnMut(&T, &T) -> Ordering,
    ) -> Sides<'_, T> {
        assert!(index < self.len(), "there is no element {index} among {}", self.len());
        self.sorter(compare).heapsort(index);
        let (before, rest) = self.split_at_mut(index);
        let (nth, after) = rest.split_first_mut().expect("the index is in bounds");
        (before, nth, after)
    }

    #[track_caller]
    pub fn select_nth_unstable_by_key<K: Ord>(
        &mut self,
        index: usize,
        mut key_of: impl FnMut(&T) -> K,
    ) -> Sides<'_, T> {
        self.select_nth_unstable_by(index, |a, b| key_of(a).cmp(&key_of(b)))
    }
}

impl<T: Ord> Counted<T> {
    #[track_caller]
    pub fn sort(&mut self) {
        self.sort_by(T::cmp);
    }

    #[track_caller]
    pub fn sort_unstable(&mut self) {
        self.sort_unstable_by(T::cmp);
    }

    #[track_caller]
    pub fn select_nth_unstable(&mut self, index: usize) -> Sides<'_, T> {
        self.select_nth_unstable_by(index, T::cmp)
    }
}
