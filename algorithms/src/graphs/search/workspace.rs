//! How a search divides its small memory between a [`SmallQueue`] and [`Marks`].

use aram_core::{Error, Memory, WORD_BYTES};

use super::{Marks, SmallQueue, small_queue};

#[derive(Clone, Copy)]
pub(crate) struct Workspace {
    vertices: usize,
    slots: usize,
    mark_words: usize,
    parents: bool,
}

impl Workspace {
    /// Enough for a few slots with parents, and a word of marks.
    const LEAST_WORDS: usize = 16;

    pub(crate) fn plan<M: Memory>(
        algorithm: &'static str,
        memory: &M,
        vertices: usize,
        parents: bool,
    ) -> Result<Self, Error> {
        let free = memory.require_small(algorithm, Self::LEAST_WORDS)?;
        let mark_words = free.div_ceil(32);
        let pairs = (free - mark_words) * WORD_BYTES / (2 * small_queue::slot_bytes(parents));
        let slots = 2 * pairs.min(vertices / 2 + 1);
        Ok(Self { vertices, slots, mark_words, parents })
    }

    /// The most times that the queue can run dry after discarding entries.
    pub(crate) fn refills(self) -> usize {
        if self.slots >= self.vertices { 0 } else { self.vertices / small_queue::kept(self.slots) }
    }

    pub(crate) fn allocate<M: Memory>(self, memory: &M) -> Result<(SmallQueue<M>, Marks<M>), Error> {
        let queue = SmallQueue::new(memory, self.slots, self.parents)?;
        Ok((queue, Marks::new(memory, self.vertices, self.mark_words)?))
    }
}
