//! A binary heap on a plain slice, least item first.

use core::hint::select_unpredictable;

/// Adds `item` to the heap `items[..hole]`.
#[inline(always)]
pub(super) fn insert<T: Copy + Ord>(items: &mut [T], mut hole: usize, item: T) {
    while hole > 0 && item < items[(hole - 1) / 2] {
        items[hole] = items[(hole - 1) / 2];
        hole = (hole - 1) / 2;
    }
    items[hole] = item;
}

/// Puts `item` in place of the least. The hole sinks to a leaf first, which needs no branch.
#[inline]
pub(super) fn replace_least<T: Copy + Ord>(items: &mut [T], item: T) {
    let mut hole = 0;
    while let Some(&[left, right]) = items.get(2 * hole + 1..2 * hole + 3) {
        items[hole] = select_unpredictable(right < left, right, left);
        hole = 2 * hole + 1 + usize::from(right < left);
    }
    if let Some(&only) = items.get(2 * hole + 1) {
        items[hole] = only;
        hole = 2 * hole + 1;
    }
    insert(items, hole, item);
}

/// Returns the least item, and leaves a heap in all but the last place.
#[inline(always)]
pub(super) fn remove_least<T: Copy + Ord>(items: &mut [T]) -> T {
    let (least, last) = (items[0], items.len() - 1);
    if last > 0 {
        let item = items[last];
        replace_least(&mut items[..last], item);
    }
    least
}

pub(super) fn build<T: Copy + Ord>(items: &mut [T]) {
    (1..items.len()).for_each(|index| insert(items, index, items[index]));
}

/// The items that one operation on a heap of `len` reads and writes.
#[inline(always)]
pub(super) fn steps(len: usize) -> usize {
    3 * (len | 1).ilog2() as usize + 2
}
