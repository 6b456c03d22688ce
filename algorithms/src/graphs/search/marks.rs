//! One bit of small memory for each block of consecutive vertices, so that a scan can skip the
//! blocks in which nothing is left to do.

use crate::prelude::*;

const BITS: usize = u64::BITS as usize;

pub(crate) struct Marks<M: Memory> {
    words: Small<u64, M>,
    /// A block has `1 << shift` vertices.
    shift: u32,
    vertices: usize,
}

#[aram]
impl<M: Memory> Marks<M> {
    /// No marks, on the finest blocks that fit in `words`.
    pub(crate) fn new(memory: &M, vertices: usize, words: usize) -> Result<Self> {
        let block = vertices.div_ceil(BITS).div_ceil(words).next_power_of_two();
        Ok(Self { words: memory.small(vertices.div_ceil(block * BITS))?, shift: block.ilog2(), vertices })
    }

    /// The vertices in a block.
    pub(crate) fn block(&self) -> usize {
        1 << self.shift
    }

    pub(crate) fn mark_all(&mut self) {
        (0..self.vertices).step_by(self.block()).for_each(|vertex| self.mark(vertex));
    }

    #[inline(always)]
    pub(crate) fn mark(&mut self, vertex: usize) {
        let block = vertex >> self.shift;
        self.words[block / BITS] |= 1 << (block % BITS);
    }

    /// Unmarks the first marked block that starts at or after `from`, and returns its vertices.
    #[inline]
    pub(crate) fn take_from(&mut self, from: usize) -> Option<Range<usize>> {
        let first = from.div_ceil(self.block());
        let mut wanted = u64::MAX << (first % BITS);
        for word in first / BITS..self.words.len() {
            if let Some(bit) = Some(self.words[word] & wanted).filter(|&bits| bits != 0) {
                let bit = bit.trailing_zeros() as usize;
                self.words[word] &= !(1 << bit);
                let start = (word * BITS + bit) << self.shift;
                return Some(start..self.vertices.min(start + self.block()));
            }
            wanted = u64::MAX;
        }
        None
    }
}
