//! The textbook queue: an implicit binary heap in large memory. A lowered key is a new entry, which
//! spares an index of positions; sifting moves a hole, so each level costs one entry's write.

use aram_core::{Array, Error, Memory};
use aram_macros::{Element, aram};

use super::Queue;
use crate::graph::Weight;

#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Entry<K> {
    key: K,
    vertex: u32,
}

pub(crate) struct BinaryHeap<K: Weight, M: Memory> {
    entries: Array<Entry<K>, M>,
    len: usize,
}

impl<K: Weight, M: Memory> BinaryHeap<K, M> {
    /// A heap for a search along this many arcs.
    pub(crate) fn new(memory: &M, arcs: usize) -> Result<Self, Error> {
        Ok(Self { entries: memory.zeroed(arcs + 1)?.named("binary heap"), len: 0 })
    }
}

#[aram]
impl<K: Weight, M: Memory> Queue<K> for BinaryHeap<K, M> {
    #[inline]
    fn insert(&mut self, vertex: usize, key: K) -> Result<(), Error> {
        let mut hole = self.len;
        self.len += 1;
        while hole > 0 {
            let parent = self.entries[(hole - 1) / 2];
            if { parent.key } <= key {
                break;
            }
            self.entries[hole] = parent;
            hole = (hole - 1) / 2;
        }
        self.entries[hole] = Entry { key, vertex: vertex as u32 };
        Ok(())
    }

    #[inline]
    fn decrease(&mut self, vertex: usize, _: K, key: K) -> Result<(), Error> {
        self.insert(vertex, key)
    }

    #[inline]
    fn pop(&mut self) -> Option<(usize, K)> {
        self.len = self.len.checked_sub(1)?;
        let least = self.entries[0];
        if self.len > 0 {
            let last = self.entries[self.len];
            let mut hole = 0;
            while 2 * hole + 1 < self.len {
                let (left, right) = (2 * hole + 1, 2 * hole + 2);
                let mut child = (left, self.entries[left]);
                if right < self.len {
                    let other = (right, self.entries[right]);
                    child = if { other.1.key } < { child.1.key } { other } else { child };
                }
                if { last.key } <= { child.1.key } {
                    break;
                }
                self.entries[hole] = child.1;
                hole = child.0;
            }
            self.entries[hole] = last;
        }
        Some((least.vertex as usize, least.key))
    }
}
