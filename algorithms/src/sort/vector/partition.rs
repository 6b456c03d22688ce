//! Partitioning in place, a vector of keys at a time.

use super::lanes;
use crate::prelude::*;
use crate::simd::{Simd, SimdBase, SimdMask};

/// Vectors that are read from one end at a time. Which end comes next is a branch that cannot be
/// predicted, so it is taken seldom.
const BLOCK: usize = 8;

/// Moves the keys up to `pivot` to the front, and returns their number. There must be more than two
/// blocks of keys.
///
/// A block from each end waits in registers. That leaves room to store every vector whole at both
/// ends, with its lesser keys first, and let the next store cover the lanes that do not belong.
#[inline(always)]
pub(super) fn partition<S: Simd>(simd: S, keys: &mut [i64], pivot: i64) -> usize {
    let (len, pivot) = (keys.len(), S::i64s::splat(simd, pivot));
    let mut ends = Ends { simd, keys, low: 0, high: len, unread: 0..len, pivot };
    let waiting = [ends.read::<BLOCK>(), ends.read::<BLOCK>()];
    while ends.unread.len() >= BLOCK * lanes::<S>() {
        let block = ends.read::<BLOCK>();
        ends.write(block, lanes::<S>());
    }
    while ends.unread.len() >= lanes::<S>() {
        let single = ends.read::<1>();
        ends.write(single, lanes::<S>());
    }
    ends.write(
        [S::i64s::from_slice(simd, &ends.keys[ends.unread.start..][..lanes::<S>()])],
        ends.unread.len(),
    );
    ends.write(waiting[0], lanes::<S>());
    ends.write(waiting[1], lanes::<S>());
    ends.low
}

/// Keys from `high` on are above the pivot, and those before `low` are not.
struct Ends<'a, S: Simd> {
    simd: S,
    keys: &'a mut [i64],
    low: usize,
    high: usize,
    unread: Range<usize>,
    pivot: S::i64s,
}

impl<S: Simd> Ends<'_, S> {
    /// Reads from the end that has less room to write.
    #[inline(always)]
    fn read<const VECTORS: usize>(&mut self) -> [S::i64s; VECTORS] {
        let len = VECTORS * lanes::<S>();
        let start = if self.unread.start - self.low <= self.high - self.unread.end {
            self.unread.start += len;
            self.unread.start - len
        } else {
            self.unread.end -= len;
            self.unread.end
        };
        let (block, mut vectors) = (&self.keys[start..][..len], [self.pivot; VECTORS]);
        for (vector, keys) in vectors.iter_mut().zip(block.chunks_exact(lanes::<S>())) {
            *vector = S::i64s::from_slice(self.simd, keys);
        }
        vectors
    }

    /// Writes the keys in the first `len` lanes of each vector.
    #[inline(always)]
    fn write<const VECTORS: usize>(&mut self, mut vectors: [S::i64s; VECTORS], len: usize) {
        // All loads go first: some processors hold a load until every earlier store has an address.
        let mut counts = [0; VECTORS];
        for (vector, count) in vectors.iter_mut().zip(&mut counts) {
            let greater = vector.simd_gt(self.pivot).to_bitmask() as usize & ((1 << len) - 1);
            (*vector, *count) = (raise(self.simd, *vector, greater), greater.count_ones() as usize);
        }
        for (vector, greater) in vectors.into_iter().zip(counts) {
            let gap = &mut self.keys[self.low..self.high];
            vector.store_slice(&mut gap[..lanes::<S>()]);
            let last = gap.len() - lanes::<S>();
            vector.store_slice(&mut gap[last..]);
            (self.low, self.high) = (self.low + len - greater, self.high - greater);
        }
    }
}

/// For each mask of eight lanes, the bytes of the lanes outside it, and then of those in it.
#[repr(align(64))]
struct Raised([[u8; 64]; 256]);

static RAISED: Raised = {
    let (mut orders, mut mask) = ([[0; 64]; 256], 0);
    while mask < 256 {
        let (mut next, mut byte) = ([0, 8 * (mask as u8).count_zeros() as usize], 0);
        while byte < 64 {
            orders[mask][next[mask >> (byte / 8) & 1]] = byte as u8;
            next[mask >> (byte / 8) & 1] += 1;
            byte += 1;
        }
        mask += 1;
    }
    Raised(orders)
};

/// Moves the lanes in `mask` to the top. The others keep their order.
#[inline(always)]
fn raise<S: Simd>(simd: S, vector: S::i64s, mask: usize) -> S::i64s {
    // Lanes that a shorter vector lacks are raised too, and so stay where they are.
    let order = &RAISED.0[(mask | !0 << lanes::<S>()) % 256][..S::u8s::LEN];
    #[cfg(target_arch = "x86_64")]
    if let fearless_simd::Level::Avx2(avx2) = simd.level() {
        return S::i64s::from_slice(simd, &*permute_halves(avx2, vector.as_slice(), order));
    }
    vector.swizzle_dyn(S::u8s::from_slice(simd, order))
}

// AVX2 takes five instructions to move bytes across a vector, and one to move halves of keys.
#[cfg(target_arch = "x86_64")]
fearless_simd::kernel!(
    #[inline(always)]
    fn permute_halves(avx2: Avx2, keys: &[i64], order: &[u8]) -> fearless_simd::i64x4<fearless_simd::Avx2> {
        use {core::arch::x86_64::*, fearless_simd::*};
        let halves = _mm256_srli_epi32::<2>(u8x32::from_slice(avx2, order).into());
        _mm256_permutevar8x32_epi32(i64x4::from_slice(avx2, keys).into(), halves).simd_into(avx2)
    }
);
