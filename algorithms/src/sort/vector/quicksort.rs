//! Quicksort on vectors, which leaves its short ranges to a sorting network.

use super::bitonic::NETWORK_KEYS;
use super::{LEAST_LANES, bitonic, lanes, partition};
use crate::prelude::*;
use crate::simd::Simd;

/// The most vectors that the network sorts.
const MOST_VECTORS: usize = 16;

/// Sorts `keys` by their values after a wrapping addition of `bias`.
pub(super) fn sort<S: Simd>(simd: S, keys: &mut [i64], bias: i64) {
    let (len, value) = (keys.len(), |key: &i64| key.wrapping_add(bias));
    if const { lanes::<S>() < LEAST_LANES }
        || len <= MOST_VECTORS * lanes::<S>()
        || keys.is_sorted_by_key(value)
    {
        return keys.sort_unstable_by_key(value);
    }
    let (least, most) = simd.vectorize(
        #[inline(always)]
        || {
            keys.iter()
                .map(value)
                .fold((i64::MAX, i64::MIN), |(low, high), key| (low.min(key), high.max(key)))
        },
    );
    if most.abs_diff(least) <= NETWORK_KEYS.end().abs_diff(*NETWORK_KEYS.start()) {
        let shift = bias.wrapping_sub(least).wrapping_add(*NETWORK_KEYS.start());
        add(simd, keys, shift);
        Sorter { simd, keys }.sort(0..len, 2 * len.ilog2());
        add(simd, keys, shift.wrapping_neg());
    } else {
        // Halving the span twice is always enough.
        add(simd, keys, bias);
        let middle = partition(simd, keys, least.midpoint(most));
        sort(simd, &mut keys[..middle], 0);
        sort(simd, &mut keys[middle..], 0);
        add(simd, keys, bias.wrapping_neg());
    }
}

fn add(simd: impl Simd, keys: &mut [i64], shift: i64) {
    simd.vectorize(
        #[inline(always)]
        || keys.iter_mut().for_each(|key| *key = key.wrapping_add(shift)),
    );
}

fn partition(simd: impl Simd, keys: &mut [i64], pivot: i64) -> usize {
    simd.vectorize(
        #[inline(always)]
        || partition::partition(simd, keys, pivot),
    )
}

/// Keys that lie in [`NETWORK_KEYS`], and fill the network.
struct Sorter<'a, S> {
    simd: S,
    keys: &'a mut [i64],
}

impl<S: Simd> Sorter<'_, S> {
    fn sort(&mut self, mut range: Range<usize>, mut patience: u32) {
        while range.len() > MOST_VECTORS * lanes::<S>() {
            let keys = &mut self.keys[range.clone()];
            if patience == 0 {
                return keys.sort_unstable();
            }
            patience -= 1;
            let pivot = pivot(keys);
            let middle = range.start + partition(self.simd, keys, pivot);
            if middle == range.end {
                // The pivot is the greatest key: set its copies aside.
                range.end = range.start + partition(self.simd, keys, pivot - 1);
            } else {
                self.sort(range.start..middle, patience);
                range.start = middle;
            }
        }
        match range.len().div_ceil(lanes::<S>()) {
            0..=8 => self.sort_around::<8>(range.start),
            _ => self.sort_around::<MOST_VECTORS>(range.start),
        }
    }

    /// Sorts `V` vectors that cover a short range. The neighbours that they also cover are on the
    /// right side of that range already, and so stay there.
    fn sort_around<const V: usize>(&mut self, start: usize) {
        let (simd, start) = (self.simd, start.min(self.keys.len() - V * lanes::<S>()));
        simd.vectorize(
            #[inline(always)]
            || bitonic::sort::<S, V>(simd, &mut self.keys[start..]),
        );
    }
}

/// The median of three medians of three.
fn pivot(keys: &[i64]) -> i64 {
    let median = |[a, b, c]: [i64; 3]| a.min(b).max(a.max(b).min(c));
    let step = keys.len() / 9;
    median([0, 3, 6].map(|first| median([0, 1, 2].map(|offset| keys[(first + offset) * step + step / 2]))))
}
