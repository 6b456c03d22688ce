//! A binary heap, on a plain slice or on an array whose accesses are counted.
//!
//! The first item is one that no other comes `before`. Sifting moves a hole, so a level costs one write.

use crate::prelude::*;

/// Where a heap lies.
pub trait Places<T> {
    fn count(&self) -> usize;
    fn read(&self, index: usize) -> T;
    fn write(&mut self, index: usize, item: T);
}

impl<T: Copy> Places<T> for [T] {
    fn count(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn read(&self, index: usize) -> T {
        self[index]
    }

    #[inline(always)]
    fn write(&mut self, index: usize, item: T) {
        self[index] = item;
    }
}

impl<T: Element, M: Memory> Places<T> for Slice<T, M> {
    fn count(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    #[track_caller]
    fn read(&self, index: usize) -> T {
        self[index]
    }

    #[inline(always)]
    #[track_caller]
    fn write(&mut self, index: usize, item: T) {
        self.set(index, item);
    }
}

/// Puts `item` at `hole`, or as far above it as it belongs. With `hole` at the end, that is a push.
#[inline(always)]
pub fn sift_up<T: Copy>(
    heap: &mut (impl Places<T> + ?Sized),
    mut hole: usize,
    item: T,
    mut before: impl FnMut(&T, &T) -> bool,
) {
    while hole > 0 {
        let parent = heap.read((hole - 1) / 2);
        if !before(&item, &parent) {
            break;
        }
        heap.write(hole, parent);
        hole = (hole - 1) / 2;
    }
    heap.write(hole, item);
}

/// Puts `item` at the start of `places`, or as far below it among them as it belongs. It writes only the items that must move.
#[inline]
pub fn sift_down<T: Copy>(
    heap: &mut (impl Places<T> + ?Sized),
    places: Range<usize>,
    item: T,
    mut before: impl FnMut(&T, &T) -> bool,
) {
    // The least of the two spares each read its check of the bounds.
    let (end, mut hole) = (places.end.min(heap.count()), Hole { heap, index: places.start, item });
    while 2 * hole.index + 1 < end {
        let left = 2 * hole.index + 1;
        let mut child = (left, hole.heap.read(left));
        if left + 1 < end {
            let right = hole.heap.read(left + 1);
            child = select_unpredictable(before(&right, &child.1), (left + 1, right), child);
        }
        if !before(&child.1, &item) {
            break;
        }
        hole.heap.write(hole.index, child.1);
        hole.index = child.0;
    }
}

/// It is filled when dropped, so a comparison that panics loses no item.
struct Hole<'a, T: Copy, P: Places<T> + ?Sized> {
    heap: &'a mut P,
    index: usize,
    item: T,
}

impl<T: Copy, P: Places<T> + ?Sized> Drop for Hole<'_, T, P> {
    fn drop(&mut self) {
        self.heap.write(self.index, self.item);
    }
}

/// Makes a heap of items in any order, in linear time.
pub fn build<T: Copy>(heap: &mut (impl Places<T> + ?Sized), mut before: impl FnMut(&T, &T) -> bool) {
    for root in (0..heap.count() / 2).rev() {
        let item = heap.read(root);
        sift_down(heap, root..heap.count(), item, &mut before);
    }
}

/// Returns the first item, and leaves a heap in all but the last place.
///
/// The last item mostly belongs near the bottom. So the hole sinks to a leaf, with no branch to
/// mispredict, and that item rises from there. This writes more than [`sift_down`], and so is for small
/// memory only.
#[inline]
pub fn pop<T: Copy>(heap: &mut [T], mut before: impl FnMut(&T, &T) -> bool) -> T {
    let (first, last) = (heap[0], heap.len() - 1);
    let (item, mut hole) = (heap[last], 0);
    // The last place still holds `item`, so it can stand in for a missing right child.
    while let Some(&[left, right]) = heap.get(2 * hole + 1..2 * hole + 3) {
        let goes_right = before(&right, &left);
        heap[hole] = select_unpredictable(goes_right, right, left);
        hole = 2 * hole + 1 + usize::from(goes_right);
    }
    sift_up(heap, hole, item, before);
    first
}

/// Sorts `items` so that those that come `before` others are *last*, in O(n log n) whatever their order.
pub fn sort_backwards<T: Copy>(
    items: &mut (impl Places<T> + ?Sized),
    mut before: impl FnMut(&T, &T) -> bool,
) {
    build(items, &mut before);
    for last in (1..items.count()).rev() {
        let item = items.read(last);
        items.write(last, items.read(0));
        sift_down(items, 0..last, item, &mut before);
    }
}

/// The items that one operation on a heap of `len` reads and writes, for charging T on a plain slice.
pub fn steps(len: usize) -> usize {
    3 * (len | 1).ilog2() as usize + 2
}

#[cfg(test)]
mod tests {
    use aram_backends::Counting;
    use aram_core::Ram;

    use super::*;
    use crate::layer::mix::scramble;

    fn keys(len: usize) -> Vec<u64> {
        (0..len as u64).map(|i| scramble(i + 1000 * len as u64) % 20).collect()
    }

    #[test]
    fn every_way_in_and_out_sorts() {
        for len in 0..70 {
            let (mut pushed, mut built, mut backwards, mut sorted) =
                (keys(len), keys(len), keys(len), keys(len));
            sorted.sort();
            keys(len).into_iter().enumerate().for_each(|(i, key)| sift_up(&mut pushed[..], i, key, u64::lt));
            build(&mut built[..], u64::lt);
            for heap in [&mut pushed, &mut built] {
                assert!((1..=len).rev().map(|len| pop(&mut heap[..len], u64::lt)).eq(sorted.iter().copied()));
            }
            sort_backwards(&mut backwards[..], u64::gt);
            assert_eq!(backwards, sorted);
        }
    }

    #[test]
    fn a_level_costs_one_write() {
        let memory = Counting::new(Ram::default());
        let mut heap = memory.array_from_fn(127, |i| i as u64 + 1).unwrap();
        let writes = |work: &mut dyn FnMut()| memory.measure(work).1.writes;
        assert_eq!(writes(&mut || sift_down(&mut *heap, 0..127, 0, u64::lt)), 1);
        assert_eq!(writes(&mut || sift_down(&mut *heap, 0..127, 1000, u64::lt)), 7);
        assert_eq!(writes(&mut || sift_up(&mut *heap, 126, 0, u64::lt)), 7);
    }
}
