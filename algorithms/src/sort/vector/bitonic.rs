//! A bitonic network on up to 128 keys in registers.
//!
//! Wire w is lane w / V of vector w mod V. So most layers compare whole vectors, and only six move
//! keys between lanes.

use std::arch::x86_64::*;

pub(super) const LANES: usize = 8;
pub(super) const MAX_LEN: usize = 16 * LANES;

#[target_feature(enable = "avx512f")]
pub(super) fn sort(keys: &mut [u64]) {
    match keys.len().div_ceil(LANES) {
        0..=4 => sort_in::<4>(keys),
        5..=8 => sort_in::<8>(keys),
        _ => sort_in::<16>(keys),
    }
}

#[target_feature(enable = "avx512f")]
fn sort_in<const V: usize>(keys: &mut [u64]) {
    let (start, present) =
        (keys.as_mut_ptr().cast::<i64>(), u128::MAX.unbounded_shr(128 - keys.len() as u32));
    let place = |index: usize| (start.wrapping_add(index * LANES), (present >> (index * LANES)) as u8);
    let mut vectors = [_mm512_set1_epi64(-1); V];
    for (index, vector) in vectors.iter_mut().enumerate() {
        // SAFETY: the mask has only lanes that lie within `keys`, and no others are touched.
        *vector = unsafe { _mm512_mask_loadu_epi64(*vector, place(index).1, place(index).0) };
    }
    merge_vectors::<V, 1>(&mut vectors);
    merge_vectors::<V, 2>(&mut vectors);
    merge_vectors::<V, 4>(&mut vectors);
    merge_vectors::<V, 8>(&mut vectors);
    merge_lanes::<V, 1>(&mut vectors);
    merge_lanes::<V, 2>(&mut vectors);
    merge_lanes::<V, 4>(&mut vectors);
    for _ in 0..V.ilog2() {
        interleave(&mut vectors);
    }
    for (index, vector) in vectors.into_iter().enumerate() {
        // SAFETY: as for the loads.
        unsafe { _mm512_mask_storeu_epi64(place(index).0, place(index).1, vector) };
    }
}

/// Merges runs of `HALF` vectors within each lane.
#[inline]
#[target_feature(enable = "avx512f")]
fn merge_vectors<const V: usize, const HALF: usize>(vectors: &mut [__m512i; V]) {
    if HALF < V {
        exchange(vectors, 2 * HALF - 1);
        finish_merge(vectors, HALF);
    }
}

/// Merges runs of `HALF` whole lanes.
#[inline]
#[target_feature(enable = "avx512f")]
fn merge_lanes<const V: usize, const HALF: usize>(vectors: &mut [__m512i; V]) {
    let before = *vectors;
    for (vector, &mirror) in vectors.iter_mut().zip(before.iter().rev()) {
        *vector = exchange_lanes(*vector, mirror, 2 * HALF - 1);
        if HALF > 2 {
            *vector = exchange_lanes(*vector, *vector, 2);
        }
        if HALF > 1 {
            *vector = exchange_lanes(*vector, *vector, 1);
        }
    }
    finish_merge(vectors, V);
}

/// The layers at every distance below `limit` vectors. They are spelt out, so that each unrolls.
#[inline]
#[target_feature(enable = "avx512f")]
fn finish_merge<const V: usize>(vectors: &mut [__m512i; V], limit: usize) {
    if limit > 8 {
        exchange(vectors, 8);
    }
    if limit > 4 {
        exchange(vectors, 4);
    }
    if limit > 2 {
        exchange(vectors, 2);
    }
    if limit > 1 {
        exchange(vectors, 1);
    }
}

/// Compares each vector i with vector i ^ `flip`.
#[inline]
#[target_feature(enable = "avx512f")]
fn exchange<const V: usize>(vectors: &mut [__m512i; V], flip: usize) {
    for lower in 0..V {
        let upper = (lower ^ flip) % V;
        if lower < upper {
            let (a, b) = (vectors[lower], vectors[upper]);
            (vectors[lower], vectors[upper]) = (_mm512_min_epu64(a, b), _mm512_max_epu64(a, b));
        }
    }
}

/// Compares each lane i of `own` with lane i ^ `flip` of `other`, and keeps the key that belongs.
#[inline]
#[target_feature(enable = "avx512f")]
fn exchange_lanes(own: __m512i, other: __m512i, flip: usize) -> __m512i {
    let partners =
        _mm512_xor_si512(_mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7), _mm512_set1_epi64(flip as i64));
    let other = _mm512_permutexvar_epi64(partners, other);
    let upper_lanes = [0b1010_1010, 0b1100_1100, 0b1111_0000][flip.ilog2() as usize];
    _mm512_mask_max_epu64(_mm512_min_epu64(own, other), upper_lanes, own, other)
}

/// A perfect shuffle of all the keys. After log V of them, the wires lie in order.
#[inline]
#[target_feature(enable = "avx512f")]
fn interleave<const V: usize>(vectors: &mut [__m512i; V]) {
    let halves = [_mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11), _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15)];
    let before = *vectors;
    for (index, vector) in vectors.iter_mut().enumerate() {
        *vector = _mm512_permutex2var_epi64(before[index / 2], halves[index % 2], before[index / 2 + V / 2]);
    }
}
