//! A bitonic network on V vectors of keys, in registers.
//!
//! Wire w is lane w / V of vector w mod V. So most layers compare whole vectors, and few move keys
//! between lanes. Layers are spelt out, so that each unrolls.

use fearless_simd::{Bytes, Select};

use super::lanes;
use crate::simd::{Simd, SimdBase, SimdMask};

/// The bits of the positive normal floats, which have the same order as integers and as floats. AVX2
/// has a minimum and a maximum of 64-bit floats, but none of such integers.
pub(super) const NETWORK_KEYS: core::ops::RangeInclusive<i64> =
    f64::MIN_POSITIVE.to_bits() as i64..=f64::MAX.to_bits() as i64;

/// Sorts the first `V` vectors of `keys`, which lie in [`NETWORK_KEYS`].
/// `V` is 8 or 16.
#[inline(always)]
pub(super) fn sort<S: Simd, const V: usize>(simd: S, keys: &mut [i64]) {
    if const { lanes::<S>() == 8 } {
        sort_as::<S, S::i64s, V>(simd, keys)
    } else {
        sort_as::<S, S::f64s, V>(simd, keys)
    }
}

/// A vector of keys, as integers or as floats.
trait Keys<S: Simd>: SimdBase<S, ByteVector = S::u8s> {}

impl<S: Simd, K: SimdBase<S, ByteVector = S::u8s>> Keys<S> for K {}

#[inline(always)]
fn sort_as<S: Simd, K: Keys<S>, const V: usize>(simd: S, keys: &mut [i64]) {
    let keys = &mut keys[..V * lanes::<S>()];
    let mut network = Network::<S, K, V> { simd, vectors: [S::i64s::splat(simd, 0).bitcast(); V] };
    for index in 0..V {
        network.vectors[index] =
            S::i64s::from_slice(simd, &keys[index * lanes::<S>()..][..lanes::<S>()]).bitcast();
    }
    network.merge_vectors(1);
    network.merge_vectors(2);
    network.merge_vectors(4);
    network.merge_vectors(8);
    network.merge_lanes(1);
    network.merge_lanes(2);
    network.merge_lanes(4);
    network.transpose_squares();
    for index in 0..V {
        let (lane, first_vector) = (index % lanes::<S>(), index - index % lanes::<S>());
        network.vectors[index]
            .bitcast::<S::i64s>()
            .store_slice(&mut keys[lane * V + first_vector..][..lanes::<S>()]);
    }
}

struct Network<S, K, const V: usize> {
    simd: S,
    vectors: [K; V],
}

impl<S: Simd, K: Keys<S>, const V: usize> Network<S, K, V> {
    /// Merges runs of `half` vectors within each lane.
    #[inline(always)]
    fn merge_vectors(&mut self, half: usize) {
        if half < V {
            self.exchange(2 * half - 1);
            self.finish_merge(half);
        }
    }

    /// Merges runs of `half` whole lanes.
    #[inline(always)]
    fn merge_lanes(&mut self, half: usize) {
        if half >= lanes::<S>() {
            return;
        }
        let (simd, mirror) = (self.simd, 2 * half - 1);
        for index in 0..V / 2 {
            let [lesser, greater] =
                order(self.vectors[index], flip(simd, self.vectors[V - 1 - index], mirror));
            self.vectors[index] = select(simd, [lesser, greater], half.ilog2());
            self.vectors[V - 1 - index] = flip(simd, select(simd, [greater, lesser], half.ilog2()), mirror);
        }
        if half > 2 {
            self.exchange_lanes(2);
        }
        if half > 1 {
            self.exchange_lanes(1);
        }
        self.finish_merge(V);
    }

    /// The layers at every distance below `limit` vectors.
    #[inline(always)]
    fn finish_merge(&mut self, limit: usize) {
        if limit > 8 {
            self.exchange(8);
        }
        if limit > 4 {
            self.exchange(4);
        }
        if limit > 2 {
            self.exchange(2);
        }
        if limit > 1 {
            self.exchange(1);
        }
    }

    /// Compares each vector i with vector i ^ `flip`.
    #[inline(always)]
    fn exchange(&mut self, flip: usize) {
        for lower in 0..V {
            let upper = (lower ^ flip) % V;
            if lower < upper {
                [self.vectors[lower], self.vectors[upper]] = order(self.vectors[lower], self.vectors[upper]);
            }
        }
    }

    /// Compares each lane i with lane i ^ `distance`, which is a power of two.
    #[inline(always)]
    fn exchange_lanes(&mut self, distance: usize) {
        let simd = self.simd;
        for vector in &mut self.vectors {
            *vector = select(simd, order(*vector, flip(simd, *vector, distance)), distance.ilog2());
        }
    }

    /// Transposes each `LANES` vectors, by log `LANES` perfect shuffles.
    #[inline(always)]
    fn transpose_squares(&mut self) {
        self.shuffle_squares();
        self.shuffle_squares();
        if lanes::<S>() > 4 {
            self.shuffle_squares();
        }
    }

    #[inline(always)]
    fn shuffle_squares(&mut self) {
        let (before, half) = (self.vectors, lanes::<S>() / 2);
        for pair in 0..V / 2 {
            let first = pair / half * lanes::<S>() + pair % half;
            (self.vectors[2 * pair], self.vectors[2 * pair + 1]) =
                before[first].interleave(before[first + half]);
        }
    }
}

/// The lesser and the greater key of each lane.
#[inline(always)]
fn order<S: Simd, K: Keys<S>>(a: K, b: K) -> [K; 2] {
    [a.min(b), a.max(b)]
}

/// Gives each lane i the key of lane i ^ `flip`.
#[inline(always)]
fn flip<S: Simd, K: Keys<S>>(simd: S, vector: K, flip: usize) -> K {
    vector.swizzle_dyn(S::u8s::from_fn(simd, |byte| byte as u8) ^ (8 * flip as u8))
}

/// Takes lane i from the second vector if i has bit number `bit`, and else from the first.
#[inline(always)]
fn select<S: Simd, K: Keys<S>>(simd: S, [first, second]: [K; 2], bit: u32) -> K {
    K::Mask::from_bitmask(simd, [0b1010_1010, 0b1100_1100, 0b1111_0000][bit as usize]).select(second, first)
}
