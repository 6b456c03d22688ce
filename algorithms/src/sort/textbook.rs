//! Quicksort as a library would have it: Hoare's partition, which moves only misplaced keys, around
//! a median of three or nine; insertion sort for short ranges; heapsort if the pivots keep failing.

use super::{Natural, Order, checked};
use crate::layer::heap;
use crate::prelude::*;

/// Insertion sort writes a quadratic amount, so its ranges are shorter than is best for time.
const INSERTION_LEN: usize = 8;
const NINTHER_LEN: usize = 128;

/// Sorts `input` into `output` by quicksort. It is not stable.
///
/// For n random keys of w words it reads about 1.1 wn log n words and writes about ½ wn log n, and
/// O(wn log n) of both at worst. The first partition is what fills `output`, so nothing is spent on
/// a copy. It uses no small array and no scratch, and recurses at most log n deep.
///
/// # Errors
/// If the lengths differ.
pub fn textbook<T: Element + Ord, M: Memory>(input: &Slice<T, M>, output: &mut Slice<T, M>) -> Result<()> {
    checked(input, output, |output| sort(input, output, &mut Natural))
}

#[aram]
pub(super) fn sort<T: Element, M: Memory>(
    input: &Slice<T, M>,
    output: &mut Slice<T, M>,
    order: &mut impl Order<T>,
) -> Result<()> {
    if input.len() <= INSERTION_LEN {
        for (len, key) in input.iter().enumerate() {
            let hole = make_room(output, len, &key, order);
            output[hole] = key;
        }
        return Ok(());
    }
    let pivot = pivot(input, order).1;
    let (mut low, mut high) = (0, input.len());
    for (position, key) in input.iter().enumerate() {
        // Keys equal to the pivot go to each side in turn.
        if order.compare(&key, &pivot).then((position % 2).cmp(&1)).is_lt() {
            output[low] = key;
            low += 1;
        } else {
            high -= 1;
            output[high] = key;
        }
    }
    let patience = 2 * input.len().ilog2();
    quicksort(&mut output.view_mut(..low), patience, order);
    quicksort(&mut output.view_mut(low..), patience, order);
    Ok(())
}

#[aram]
fn quicksort<T: Element, M: Memory>(keys: &mut Slice<T, M>, mut patience: u32, order: &mut impl Order<T>) {
    let mut keys = keys.view_mut(..);
    while keys.len() > INSERTION_LEN {
        if patience == 0 {
            return heap::sort_backwards(&mut *keys, |a, b| order.less(b, a));
        }
        patience -= 1;
        let middle = partition(&mut keys, order);
        let (low, rest) = keys.split(middle);
        let high = rest.split(1).1;
        let (mut shorter, longer) = if low.len() < high.len() { (low, high) } else { (high, low) };
        quicksort(&mut shorter, patience, order);
        keys = longer;
    }
    for len in 1..keys.len() {
        let key = keys[len];
        let hole = make_room(&mut keys, len, &key, order);
        if hole != len {
            keys[hole] = key;
        }
    }
}

/// Shifts up those of the first `len` sorted keys that exceed `key`, and returns the hole.
#[aram]
#[inline]
fn make_room<T: Element, M: Memory>(
    keys: &mut Slice<T, M>,
    len: usize,
    key: &T,
    order: &mut impl Order<T>,
) -> usize {
    for hole in (1..=len).rev() {
        let before = keys[hole - 1];
        if !order.less(key, &before) {
            return hole;
        }
        keys[hole] = before;
    }
    0
}

/// A pivot's position and key.
fn pivot<T: Element, M: Memory>(keys: &Slice<T, M>, order: &mut impl Order<T>) -> (usize, T) {
    let mut median = |[a, b, c]: [(usize, T); 3]| {
        let (low, high) = if order.less(&b.1, &a.1) { (b, a) } else { (a, b) };
        if order.less(&c.1, &low.1) {
            low
        } else if order.less(&c.1, &high.1) {
            c
        } else {
            high
        }
    };
    let around = |centre: usize, step: usize| [centre - step, centre, centre + step].map(|at| (at, keys[at]));
    let len = keys.len();
    if len < NINTHER_LEN {
        return median(around(len / 2, len / 4));
    }
    let medians = [len / 6, len / 2, len - len / 6].map(|centre| median(around(centre, len / 9)));
    median(medians)
}

/// Returns where the pivot ends. Lifting it out leaves a hole, so a misplaced key costs one write.
#[aram]
fn partition<T: Element, M: Memory>(keys: &mut Slice<T, M>, order: &mut impl Order<T>) -> usize {
    let (position, pivot) = pivot(keys, order);
    keys[position] = keys[0];
    let (mut low, mut high) = (0, keys.len() - 1);
    // The hole is at `low`, and then at `high`. Both scans stop at equal keys, which splits them evenly.
    while low < high {
        let key = keys[high];
        if order.less(&pivot, &key) {
            high -= 1;
            continue;
        }
        keys[low] = key;
        low += 1;
        while low < high {
            let key = keys[low];
            if !order.less(&key, &pivot) {
                keys[high] = key;
                high -= 1;
                break;
            }
            low += 1;
        }
    }
    keys[low] = pivot;
    low
}
