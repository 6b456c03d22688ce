//! A bitonic network on V vectors of keys, in registers.
//!
//! Wire w is lane w / V of vector w mod V. So most layers compare whole vectors, and few move keys
//! between lanes. Layers are spelt out, so that each unrolls.

use super::isa::Isa;

/// Sorts the first `V` vectors of `keys`, which lie in [`NETWORK_KEYS`](super::isa::NETWORK_KEYS).
/// `V` is 8 or 16.
#[inline(always)]
pub(super) fn sort<I: Isa, const V: usize>(isa: I, keys: &mut [i64]) {
    let keys = &mut keys[..V * I::LANES];
    let mut network = Network::<I, V> { isa, vectors: [isa.splat(0); V] };
    for index in 0..V {
        network.vectors[index] = isa.load(&keys[index * I::LANES..]);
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
        let (lane, first_vector) = (index % I::LANES, index - index % I::LANES);
        isa.store(&mut keys[lane * V + first_vector..], network.vectors[index]);
    }
}

struct Network<I: Isa, const V: usize> {
    isa: I,
    vectors: [I::Vector; V],
}

impl<I: Isa, const V: usize> Network<I, V> {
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
        if half >= I::LANES {
            return;
        }
        let (isa, flip) = (self.isa, 2 * half - 1);
        for index in 0..V / 2 {
            let [lesser, greater] =
                isa.order(self.vectors[index], isa.flip(self.vectors[V - 1 - index], flip));
            self.vectors[index] = isa.select([lesser, greater], half.ilog2());
            self.vectors[V - 1 - index] = isa.flip(isa.select([greater, lesser], half.ilog2()), flip);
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
                [self.vectors[lower], self.vectors[upper]] =
                    self.isa.order(self.vectors[lower], self.vectors[upper]);
            }
        }
    }

    /// Compares each lane i with lane i ^ `distance`, which is a power of two.
    #[inline(always)]
    fn exchange_lanes(&mut self, distance: usize) {
        let isa = self.isa;
        for vector in &mut self.vectors {
            *vector = isa.select(isa.order(*vector, isa.flip(*vector, distance)), distance.ilog2());
        }
    }

    /// Transposes each `LANES` vectors, by log `LANES` perfect shuffles.
    #[inline(always)]
    fn transpose_squares(&mut self) {
        self.shuffle_squares();
        self.shuffle_squares();
        if I::LANES > 4 {
            self.shuffle_squares();
        }
    }

    #[inline(always)]
    fn shuffle_squares(&mut self) {
        let (before, half) = (self.vectors, I::LANES / 2);
        for pair in 0..V / 2 {
            let first = pair / half * I::LANES + pair % half;
            [self.vectors[2 * pair], self.vectors[2 * pair + 1]] =
                self.isa.interleave(before[first], before[first + half]);
        }
    }
}
