//! A red-black tree as the queue. An update reads O(log n) words, but writes O(1), amortised.

use core::marker::PhantomData;

use super::Queue;
use crate::collections::PriorityQueue;
use crate::prelude::*;

/// Each item is the rank of a key, then a vertex.
pub(crate) struct SearchTree<K, M: Memory>(PriorityQueue<[u64; 2], M>, PhantomData<K>);

impl<K: Weight, M: Memory> SearchTree<K, M> {
    pub(crate) fn new(memory: &M, vertices: usize) -> Result<Self> {
        Ok(Self(PriorityQueue::with_capacity(memory, vertices)?, PhantomData))
    }
}

impl<K: Weight, M: Memory> Queue<K> for SearchTree<K, M> {
    fn update(&mut self, vertex: usize, old: Option<K>, key: K) -> Result<()> {
        if let Some(old) = old {
            self.0.remove(&[old.rank(), vertex as u64]);
        }
        self.0.push([key.rank(), vertex as u64])
    }

    fn pop(&mut self) -> Option<(usize, K)> {
        self.0.pop().map(|[rank, vertex]| (vertex as usize, K::from_rank(rank)))
    }
}
