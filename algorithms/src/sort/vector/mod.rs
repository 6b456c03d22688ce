//! Sorting 64-bit integers with vector instructions.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod bitonic;
#[cfg(target_arch = "x86_64")]
mod isa;
#[cfg(target_arch = "x86_64")]
mod partition;
#[cfg(target_arch = "x86_64")]
mod quicksort;

use core::any::TypeId;

use crate::layer::plain;
use crate::prelude::*;
use crate::simd::Simd;

/// Whether `T` is `u64` or `i64`.
pub(super) fn takes<T: 'static>() -> bool {
    [TypeId::of::<u64>(), TypeId::of::<i64>()].contains(&TypeId::of::<T>())
}

/// Sorts `keys`: with AVX2 or AVX-512 if they are `u64` or `i64`, else as `std` does.
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(super) fn sort<T: Ord + Copy + 'static>(simd: Simd, keys: &mut [T]) {
    #[cfg(target_arch = "x86_64")]
    if takes::<T>() {
        // SAFETY: `T` is `u64` or `i64`, which have the same layout and take any bits.
        let keys = unsafe { &mut *(core::ptr::from_mut(keys) as *mut [i64]) };
        let bias = if TypeId::of::<T>() == TypeId::of::<i64>() { 0 } else { i64::MIN };
        if let Some(isa) = isa::Avx512::new(simd) {
            return quicksort::sort(isa, keys, bias);
        } else if let Some(isa) = isa::Avx2::new(simd) {
            return quicksort::sort(isa, keys, bias);
        }
    }
    if SAVES_CODE { plain::sort(keys, T::cmp) } else { keys.sort_unstable() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layer::mix::scramble;

    fn assert_sorts<T: Ord + Copy + 'static>(keys: Vec<T>) {
        let mut expected = keys.clone();
        expected.sort();
        for simd in Simd::available() {
            let mut keys = keys.clone();
            sort(simd, &mut keys);
            assert!(keys == expected, "{} keys, {simd:?}", keys.len());
        }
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
