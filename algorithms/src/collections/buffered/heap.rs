//! A binary heap in small memory, with its least item first. These kernels work on plain slices, and
//! charge T for each level that they pass.

use aram_core::{Element, Memory, Slice, SmallMemory, words_of};

/// Fills the vacant place `hole` by moving `item` up from there.
#[inline]
pub(super) fn sift_up<T: Element + Ord, M: Memory>(
    heap: &mut Slice<T, SmallMemory<M>>,
    hole: usize,
    item: T,
) {
    let levels = rise(heap.as_mut_slice(), hole, item);
    heap.memory().charge_small(2 * (levels + 1) * words_of::<T>());
}

/// Replaces the first of `len` items. Most items belong near the bottom, so the hole goes all the way
/// down with no branch to mispredict, and `item` comes up from there.
#[inline]
pub(super) fn replace_first<T: Element + Ord, M: Memory>(
    heap: &mut Slice<T, SmallMemory<M>>,
    len: usize,
    item: T,
) {
    let (items, mut hole) = (&mut heap.as_mut_slice()[..len], 0);
    while let Some([left, right]) = items.get(2 * hole + 1..2 * hole + 3) {
        let child = 2 * hole + 1 + usize::from(right < left);
        items[hole] = items[child];
        hole = child;
    }
    if 2 * hole + 2 == len {
        items[hole] = items[len - 1];
        hole = len - 1;
    }
    heap.memory().charge_small(3 * (hole + 1).ilog2() as usize * words_of::<T>());
    sift_up(heap, hole, item);
}

/// Returns the number of levels.
#[inline(always)]
fn rise<T: Copy + Ord>(items: &mut [T], mut hole: usize, item: T) -> usize {
    let mut levels = 0;
    while hole > 0 && item < items[(hole - 1) / 2] {
        items[hole] = items[(hole - 1) / 2];
        (hole, levels) = ((hole - 1) / 2, levels + 1);
    }
    items[hole] = item;
    levels
}
