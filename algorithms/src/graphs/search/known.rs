//! What small memory knows of a set of vertices: a bit for each if those fit, and otherwise some of
//! the members that were added last.

use aram_core::{Error, Memory, Model, Small, WORD_BYTES};
use aram_macros::aram;

const BITS: usize = u64::BITS as usize;

pub(crate) struct Known<M: Memory> {
    bits: Small<u64, M>,
    /// A table without probing, of one more than each vertex. Empty if there are bits.
    recent: Small<u32, M>,
}

/// Whether `free` words can spare a bit for each vertex. With pages, a read that the bits save is dearer.
pub(crate) fn bits_fit(model: Model, free: usize, vertices: usize) -> bool {
    vertices.div_ceil(BITS) <= free / if model.page_bytes() > WORD_BYTES { 2 } else { 4 }
}

#[aram]
impl<M: Memory> Known<M> {
    /// An empty set. It needs a free word.
    pub(crate) fn new(memory: &M, vertices: usize) -> Result<Self, Error> {
        let free = memory.small_free();
        let words = if bits_fit(memory.model(), free, vertices) { free } else { free.div_ceil(8) };
        Self::within(memory, vertices, words)
    }

    /// An empty set in at most so many `words`, at least one.
    pub(crate) fn within(memory: &M, vertices: usize, words: usize) -> Result<Self, Error> {
        let bits = vertices.div_ceil(BITS);
        let (bits, recent) = if bits <= words { (bits, 0) } else { (0, 2 * words) };
        Ok(Self { bits: memory.small(bits)?, recent: memory.small(recent)? })
    }

    /// Whether every member is known.
    #[inline(always)]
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
    #[inline(always)]
    pub(crate) fn sieve(&mut self) -> &mut [u64] {
        self.bits.as_mut_slice()
    }

    #[inline(always)]
    fn slot(&self, vertex: usize) -> usize {
        hash(vertex, self.recent.len())
    }
}

/// Fibonacci hashing, scaled to `0..slots`.
#[inline(always)]
pub(super) fn hash(vertex: usize, slots: usize) -> usize {
    ((u64::from((vertex as u32).wrapping_mul(0x9E37_79B9)) * slots as u64) >> 32) as usize
}
