//! Sorting an array stably where it lies: a merge sort through a scratch array, or else one that needs no room.

use super::in_place::merge_back;
use super::{Order, Shape, one_pass, small};
use crate::layer::heap::Places;
use crate::planner::sorts::external_plan;
use crate::prelude::*;

/// The order of a comparator, in which equal keys must stay as they are.
struct Stable<F>(F);

impl<T: Copy, F: FnMut(&T, &T) -> Ordering> Order<T> for Stable<F> {
    const IS_STABLE: bool = true;

    fn compare(&mut self, a: &T, b: &T) -> Ordering {
        self.0(a, b)
    }

    fn sort(&mut self, keys: &mut [T]) {
        if SAVES_CODE {
            sort_by_rotations(keys, &mut |a, b| self.less(a, b));
        } else {
            keys.sort_by(&mut self.0);
        }
    }
}

pub(crate) fn sort<T: Element, M: Memory>(values: &mut Slice<T, M>, compare: impl FnMut(&T, &T) -> Ordering) {
    let (shape, order) = (Shape::of(values), &mut Stable(compare));
    if values.len() < 2 || size_of::<T>() == 0 || one_pass::is_seen_to_ascend(values, order) {
        return;
    }
    // The kernel takes as much room again as its keys.
    let run_len = shape.room(0) / 2;
    let is_sorted = if values.len() <= run_len {
        small::sort_all(None, values, order).is_ok()
    } else {
        external_plan(shape, run_len).is_some_and(|plan| merge_back(values, plan, order).is_ok())
    };
    if !is_sorted {
        sort_by_rotations(values, &mut |a, b| order.less(a, b));
    }
}

/// It writes O(n log² n) keys, and keeps a recursion of O(log n) frames.
#[cold]
fn sort_by_rotations<T>(keys: &mut (impl Places<T> + ?Sized), less: &mut dyn FnMut(&T, &T) -> bool) {
    let (len, mut width) = (keys.count(), 1);
    while width < len {
        for start in (0..len - width).step_by(2 * width) {
            merge(keys, start..len.min(start + 2 * width), start + width, less);
        }
        width *= 2;
    }
}

/// Cuts the longer run in half and the other at the same key, and exchanges the two inner parts. That leaves two
/// shorter merges.
fn merge<T>(
    keys: &mut (impl Places<T> + ?Sized),
    Range { start, end }: Range<usize>,
    middle: usize,
    less: &mut dyn FnMut(&T, &T) -> bool,
) {
    if start == middle || middle == end || !less(&keys.read(middle), &keys.read(middle - 1)) {
        return;
    } else if end - start == 2 {
        return reverse(keys, start..end);
    }
    let (left, right) = if middle - start >= end - middle {
        let (left, key) = (start.midpoint(middle), keys.read(start.midpoint(middle)));
        (left, bisect(middle..end, |index| less(&keys.read(index), &key)))
    } else {
        let (right, key) = (middle.midpoint(end), keys.read(middle.midpoint(end)));
        (bisect(start..middle, |index| !less(&key, &keys.read(index))), right)
    };
    if left < middle && middle < right {
        [left..middle, middle..right, left..right].into_iter().for_each(|range| reverse(keys, range));
    }
    let cut = left + right - middle;
    merge(keys, start..cut, left, less);
    merge(keys, cut..end, right, less);
}

/// The first index that is not `before`.
fn bisect(mut range: Range<usize>, mut before: impl FnMut(usize) -> bool) -> usize {
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        range = if before(middle) { middle + 1..range.end } else { range.start..middle };
    }
    range.start
}

fn reverse<T>(keys: &mut (impl Places<T> + ?Sized), range: Range<usize>) {
    for (low, high) in range.clone().zip(range.clone().rev()).take(range.len() / 2) {
        let (first, second) = (keys.read(low), keys.read(high));
        keys.write(low, second);
        keys.write(high, first);
    }
}
