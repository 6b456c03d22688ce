//! Partitioning in place, a vector of keys at a time.

use super::isa::Isa;
use crate::prelude::*;

/// Vectors that are read from one end at a time. Which end comes next is a branch that cannot be
/// predicted, so it is taken seldom.
const BLOCK: usize = 8;

/// Moves the keys up to `pivot` to the front, and returns their number. There must be more than two
/// blocks of keys.
///
/// A block from each end waits in registers. That leaves room to store every vector whole at both
/// ends, with its lesser keys first, and let the next store cover the lanes that do not belong.
#[inline(always)]
pub(super) fn partition<I: Isa>(isa: I, keys: &mut [i64], pivot: i64) -> usize {
    let (len, pivot) = (keys.len(), isa.splat(pivot));
    let mut ends = Ends { isa, keys, low: 0, high: len, unread: 0..len, pivot };
    let waiting = [ends.read::<BLOCK>(), ends.read::<BLOCK>()];
    while ends.unread.len() >= BLOCK * I::LANES {
        let block = ends.read::<BLOCK>();
        ends.write(block, I::LANES);
    }
    while ends.unread.len() >= I::LANES {
        let single = ends.read::<1>();
        ends.write(single, I::LANES);
    }
    ends.write([isa.load(&ends.keys[ends.unread.start..])], ends.unread.len());
    ends.write(waiting[0], I::LANES);
    ends.write(waiting[1], I::LANES);
    ends.low
}

/// Keys from `high` on are above the pivot, and those before `low` are not.
struct Ends<'a, I: Isa> {
    isa: I,
    keys: &'a mut [i64],
    low: usize,
    high: usize,
    unread: Range<usize>,
    pivot: I::Vector,
}

impl<I: Isa> Ends<'_, I> {
    /// Reads from the end that has less room to write.
    #[inline(always)]
    fn read<const VECTORS: usize>(&mut self) -> [I::Vector; VECTORS] {
        let len = VECTORS * I::LANES;
        let start = if self.unread.start - self.low <= self.high - self.unread.end {
            self.unread.start += len;
            self.unread.start - len
        } else {
            self.unread.end -= len;
            self.unread.end
        };
        let (block, mut vectors) = (&self.keys[start..][..len], [self.pivot; VECTORS]);
        for (vector, keys) in vectors.iter_mut().zip(block.chunks_exact(I::LANES)) {
            *vector = self.isa.load(keys);
        }
        vectors
    }

    /// Writes the keys in the first `lanes` lanes of each vector.
    #[inline(always)]
    fn write<const VECTORS: usize>(&mut self, mut vectors: [I::Vector; VECTORS], lanes: usize) {
        // All loads go first: some processors hold a load until every earlier store has an address.
        let mut counts = [0; VECTORS];
        for (vector, count) in vectors.iter_mut().zip(&mut counts) {
            let greater = self.isa.greater(*vector, self.pivot) & ((1u32 << lanes) - 1) as u8;
            (*vector, *count) = (self.isa.raise(*vector, greater), greater.count_ones() as usize);
        }
        for (vector, greater) in vectors.into_iter().zip(counts) {
            let gap = &mut self.keys[self.low..self.high];
            self.isa.store(gap, vector);
            let last = gap.len() - I::LANES;
            self.isa.store(&mut gap[last..], vector);
            (self.low, self.high) = (self.low + lanes - greater, self.high - greater);
        }
    }
}
