//! A binary heap with the greatest on top.

use core::hint::select_unpredictable;

use aram_core::{Element, Memory, Slice};
use aram_macros::aram;

use super::order::Order;

/// Puts `key` at `hole`, or as far below it as `key` belongs.
#[aram]
#[inline]
pub(super) fn sift_down<T: Element, M: Memory>(
    heap: &mut Slice<T, M>,
    mut hole: usize,
    key: T,
    mut less: impl FnMut(&T, &T) -> bool,
) {
    while let Some(mut greater) = heap.get(2 * hole + 1).map(|left| (2 * hole + 1, left)) {
        if let Some(right) = heap.get(2 * hole + 2) {
            greater = select_unpredictable(less(&greater.1, &right), (2 * hole + 2, right), greater);
        }
        if !less(&key, &greater.1) {
            break;
        }
        heap[hole] = greater.1;
        hole = greater.0;
    }
    heap[hole] = key;
}

#[aram]
#[cold]
pub(super) fn heapsort<T: Element, M: Memory>(keys: &mut Slice<T, M>, order: &mut impl Order<T>) {
    let mut less = |a: &T, b: &T| order.less(a, b);
    for root in (0..keys.len() / 2).rev() {
        let key = keys[root];
        sift_down(keys, root, key, &mut less);
    }
    for last in (1..keys.len()).rev() {
        let key = keys[last];
        keys[last] = keys[0];
        sift_down(&mut keys.view_mut(..last), 0, key, &mut less);
    }
}
