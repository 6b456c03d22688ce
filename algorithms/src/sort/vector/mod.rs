//! What depends on the processor: sorting 64-bit integers with vector instructions, and prefetching.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod bitonic;
#[cfg(target_arch = "x86_64")]
mod quicksort;

use std::any::TypeId;

use crate::simd::{Level, Simd};

/// Sorts `keys`: with AVX-512 if there is that and they are `u64` or `i64`, else as `std` does.
pub(super) fn sort<T: Ord + 'static>(simd: Simd, keys: &mut [T]) {
    let is_signed = TypeId::of::<T>() == TypeId::of::<i64>();
    if simd.level() == Level::Avx512 && (is_signed || TypeId::of::<T>() == TypeId::of::<u64>()) {
        // SAFETY: `T` is `u64` or `i64`, which have the same layout and take any bits. Only x86-64
        // has this level, and `simd` proves that the processor has its features.
        #[cfg(target_arch = "x86_64")]
        return unsafe { quicksort::sort(&mut *(std::ptr::from_mut(keys) as *mut [u64]), is_signed) };
    }
    keys.sort_unstable();
}

/// Starts moving `value` to the second-level cache, which can await more lines than the first.
#[inline(always)]
pub(super) fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        // SAFETY: every x86-64 processor has SSE, and a prefetch changes nothing.
        unsafe { _mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(value).cast()) }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sort::scramble;

    fn assert_sorts<T: Ord + Clone + 'static>(keys: Vec<T>) {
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
        let patterns: [fn(u64) -> u64; 5] = [
            scramble,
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
