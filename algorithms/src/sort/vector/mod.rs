//! Sorting 64-bit integers with vector instructions.

#![allow(unsafe_code)]

mod bitonic;
mod partition;
mod quicksort;

use core::any::TypeId;

use crate::layer::plain;
use crate::prelude::*;
use crate::simd::{Simd, SimdBase, vectorised};

/// With fewer keys to a vector, the sort of `core` is faster.
const LEAST_LANES: usize = 4;

/// Whether `T` is `u64` or `i64`.
fn takes<T: 'static>() -> bool {
    [TypeId::of::<u64>(), TypeId::of::<i64>()].contains(&TypeId::of::<T>())
}

const fn lanes<S: Simd>() -> usize {
    S::i64s::LEN
}

/// Whether [`sort`] is faster than a radix sort, which takes vectors of eight keys.
pub(super) fn outruns_radix<T: 'static>() -> bool {
    takes::<T>() && vectorised!(wide | simd | lanes_of(simd) == 8)
}

fn lanes_of<S: Simd>(_: S) -> usize {
    lanes::<S>()
}

/// Sorts `keys`: with vectors if they are `u64` or `i64`, else as `std` does.
pub(super) fn sort<T: Ord + Copy + 'static>(keys: &mut [T]) {
    if SAVES_CODE {
        plain::sort(keys, T::cmp);
    } else if takes::<T>() {
        // SAFETY: `T` is `u64` or `i64`, which have the same layout and take any bits.
        let keys = unsafe { &mut *(core::ptr::from_mut(keys) as *mut [i64]) };
        sort_words(keys, if TypeId::of::<T>() == TypeId::of::<i64>() { 0 } else { i64::MIN });
    } else {
        keys.sort_unstable();
    }
}

fn sort_words(keys: &mut [i64], bias: i64) {
    vectorised!(wide | simd | quicksort::sort(simd, keys, bias));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layer::mix::scramble;

    fn assert_sorts<T: Ord + Copy + 'static>(keys: Vec<T>) {
        let mut expected = keys.clone();
        expected.sort();
        crate::simd::tests::on_every_level(|simd| {
            let mut keys = keys.clone();
            sort(&mut keys);
            assert!(keys == expected, "{} keys, {simd:?}", keys.len());
        });
    }

    #[test]
    fn every_instruction_set_sorts_every_length() {
        let patterns: [fn(u64) -> u64; 8] = [
            scramble,
            |index| scramble(index) >> 1,
            |index| scramble(index) >> 20,
            |index| [0, 1, 1 << 63, !0 >> 1, !0][scramble(index) as usize % 5],
            |index| !index,
            |index| scramble(index) % 3,
            |index| u64::MAX - scramble(index) % 50 / 49,
            |index| index.abs_diff(150) << 56,
        ];
        for (len, pattern) in (0..300).chain([1000, 5003]).flat_map(|len| patterns.map(|key| (len, key))) {
            assert_sorts((0..len).map(pattern).collect());
            assert_sorts((0..len).map(|index| pattern(index).cast_signed()).collect());
        }
    }
}
