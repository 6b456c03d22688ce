//! Quicksort that partitions eight keys at a time, in place.

use std::arch::x86_64::*;

use super::bitonic::{self, LANES};

/// Vectors that are read from one end at a time. Which end comes next is a branch that cannot be
/// predicted, so it is taken seldom.
const BLOCK: usize = 4;

/// For each mask, a byte a lane: the lanes in the mask, and then the others.
static SPLITS: [u64; 256] = {
    let mut splits = [0; 256];
    let mut step = 0;
    while step < 256 * 2 * LANES {
        // The lanes outside the mask go in first, from the highest down, and so end on top.
        let (mask, side, lane) = (step / (2 * LANES), step / LANES % 2, LANES - 1 - step % LANES);
        if mask >> lane & 1 == side {
            splits[mask] = splits[mask] << 8 | lane as u64;
        }
        step += 1;
    }
    splits
};

#[target_feature(enable = "avx512f,popcnt")]
pub(super) fn sort(keys: &mut [u64], is_signed: bool) {
    let flip_signs = |keys: &mut [u64]| {
        if is_signed {
            keys.iter_mut().for_each(|key| *key ^= 1 << 63);
        }
    };
    flip_signs(keys);
    if !keys.is_sorted() {
        quicksort(keys, 2 * keys.len().ilog2());
    }
    flip_signs(keys);
}

#[target_feature(enable = "avx512f,popcnt")]
fn quicksort(mut keys: &mut [u64], mut patience: u32) {
    while keys.len() > bitonic::MAX_LEN {
        if patience == 0 {
            return keys.sort_unstable();
        }
        patience -= 1;
        let pivot = pivot(keys);
        match (partition(keys, pivot), pivot.checked_add(1)) {
            // The pivot is the least key: set its copies aside.
            (0, Some(above)) => {
                let copies = partition(keys, above);
                keys = &mut keys[copies..];
            }
            (0, None) => return,
            (middle, _) => {
                let (low, high) = keys.split_at_mut(middle);
                let (shorter, longer) = if low.len() < high.len() { (low, high) } else { (high, low) };
                quicksort(shorter, patience);
                keys = longer;
            }
        }
    }
    bitonic::sort(keys);
}

/// The median of three medians of three.
fn pivot(keys: &[u64]) -> u64 {
    let median = |[a, b, c]: [u64; 3]| a.min(b).max(a.max(b).min(c));
    let step = keys.len() / 9;
    median([0, 3, 6].map(|first| median([0, 1, 2].map(|offset| keys[(first + offset) * step + step / 2]))))
}

/// Moves the keys below `pivot` to the front, and returns their number.
///
/// A block from each end waits in registers. That leaves room to store every vector whole at both
/// ends, with its lesser keys first, and let the next store cover the lanes that do not belong.
#[target_feature(enable = "avx512f,popcnt")]
fn partition(keys: &mut [u64], pivot: u64) -> usize {
    let mut ends = Ends {
        low: 0,
        high: keys.len(),
        unread: 0..keys.len(),
        pivot: _mm512_set1_epi64(pivot as i64),
        keys,
    };
    let waiting = [ends.read::<BLOCK>(), ends.read::<BLOCK>()];
    while ends.unread.len() >= BLOCK * LANES {
        for vector in ends.read::<BLOCK>() {
            ends.write(vector, u8::MAX);
        }
    }
    while ends.unread.len() >= LANES {
        let [vector] = ends.read();
        ends.write(vector, u8::MAX);
    }
    ends.write(load(&ends.keys[ends.unread.start..]), !(u8::MAX << ends.unread.len()));
    for &vector in waiting.as_flattened() {
        ends.write(vector, u8::MAX);
    }
    ends.low
}

/// Keys before `low` are below the pivot, and those from `high` on are not.
struct Ends<'a> {
    keys: &'a mut [u64],
    low: usize,
    high: usize,
    unread: std::ops::Range<usize>,
    pivot: __m512i,
}

impl Ends<'_> {
    /// Reads from the end that has less room to write.
    #[inline]
    #[target_feature(enable = "avx512f,popcnt")]
    fn read<const VECTORS: usize>(&mut self) -> [__m512i; VECTORS] {
        let start = if self.unread.start - self.low <= self.high - self.unread.end {
            self.unread.start += VECTORS * LANES;
            self.unread.start - VECTORS * LANES
        } else {
            self.unread.end -= VECTORS * LANES;
            self.unread.end
        };
        let (block, mut vectors) = (&self.keys[start..][..VECTORS * LANES], [self.pivot; VECTORS]);
        for (vector, keys) in vectors.iter_mut().zip(block.chunks_exact(LANES)) {
            *vector = load(keys);
        }
        vectors
    }

    /// Writes the keys of the `valid` lanes, which are the lowest.
    #[inline]
    #[target_feature(enable = "avx512f,popcnt")]
    fn write(&mut self, vector: __m512i, valid: u8) {
        let greater = _mm512_mask_cmpge_epu64_mask(valid, vector, self.pivot);
        let lanes = _mm512_cvtepu8_epi64(_mm_cvtsi64_si128(SPLITS[usize::from(!greater)] as i64));
        let split = _mm512_permutexvar_epi64(lanes, vector);
        store(&mut self.keys[self.low..self.low + LANES], split);
        store(&mut self.keys[self.high - LANES..self.high], split);
        self.low += (valid.count_ones() - greater.count_ones()) as usize;
        self.high -= greater.count_ones() as usize;
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn load(keys: &[u64]) -> __m512i {
    // SAFETY: slicing checks that there are eight keys.
    unsafe { _mm512_loadu_epi64(keys[..LANES].as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn store(keys: &mut [u64], vector: __m512i) {
    // SAFETY: slicing checks that there is room for eight keys.
    unsafe { _mm512_storeu_epi64(keys[..LANES].as_mut_ptr().cast(), vector) }
}
