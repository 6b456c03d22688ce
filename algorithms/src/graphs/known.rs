//! What small memory knows of a set of vertices: a bit for each if those fit, and otherwise some of
//! the members that were added last.

use crate::layer::mix::below;
use crate::layer::spread;
use crate::prelude::*;

const BITS: usize = u64::BITS as usize;

/// The pages for a cache and a queue that bits must leave, to take more than half of small memory.
const LEFT_PAGES: usize = 4;

pub(crate) struct Known<M: Memory> {
    bits: Small<u64, M>,
    /// A table without probing, of one more than each vertex. Empty if there are bits.
    recent: Small<u32, M>,
}

/// The words that a set takes, of those that are free beyond the `spare` ones.
///
/// A bit for each vertex saves a read for each arc, and may have a quarter of small memory. With pages it also
/// saves a page's write for each vertex, and may have half, or more if a few pages are left.
pub(crate) fn words(machine: Machine, vertices: usize, spare: usize) -> usize {
    let (free, bits) = (machine.free_words(), vertices.div_ceil(BITS));
    let beside_cache =
        free.saturating_sub(machine.page_words().saturating_mul(LEFT_PAGES)).min(free - free / 4);
    let share = if machine.has_pages() { (free / 2).max(beside_cache) } else { free / 4 };
    if bits <= share.min(free.saturating_sub(spare)) { bits } else { free.div_ceil(8) }
}

/// The size of a bit for each vertex.
pub(crate) fn bit_bytes(vertices: usize) -> usize {
    vertices.div_ceil(BITS) * WORD_BYTES
}

/// Whether a set of [`words`] has a bit for each vertex.
pub(crate) fn bits_fit(machine: Machine, vertices: usize, spare: usize) -> bool {
    vertices.div_ceil(BITS) <= words(machine, vertices, spare)
}

#[aram]
impl<M: Memory> Known<M> {
    /// An empty set in at most so many `words`, at least one.
    pub(crate) fn within(memory: &M, vertices: usize, words: usize) -> Result<Self> {
        let bits = vertices.div_ceil(BITS);
        let (bits, recent) = if bits <= words { (bits, 0) } else { (0, 2 * words) };
        Ok(Self { bits: memory.small(bits)?, recent: memory.small(recent)? })
    }

    /// The set that has these bits.
    pub(crate) fn of_bits(memory: &M, bits: Small<u64, M>) -> Result<Self> {
        Ok(Self { bits, recent: memory.small(0)? })
    }

    /// Whether every member is known.
    pub(crate) fn is_exact(&self) -> bool {
        self.recent.is_empty()
    }

    #[inline(always)]
    pub(crate) fn has(&self, vertex: usize) -> bool {
        if self.is_exact() {
            self.bits[vertex / BITS] >> (vertex % BITS) & 1 == 1
        } else {
            self.recent[self.slot(vertex)] as usize == vertex + 1
        }
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, vertex: usize) {
        if self.is_exact() {
            self.bits[vertex / BITS] |= 1 << (vertex % BITS);
        } else {
            let slot = self.slot(vertex);
            self.recent[slot] = vertex as u32 + 1;
        }
    }

    /// The bits, if there are any.
    pub(crate) fn sieve(&mut self) -> &mut [u64] {
        self.bits.as_mut_slice()
    }

    fn slot(&self, vertex: usize) -> usize {
        hash(vertex, self.recent.len())
    }
}

/// A number in `0..slots`.
pub(crate) fn hash(vertex: usize, slots: usize) -> usize {
    below(spread(vertex as u64), slots)
}
