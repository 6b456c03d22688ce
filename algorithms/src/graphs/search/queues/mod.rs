//! The queues that a search can run on: unbounded ones in large memory, and [`Bounded`] ones in small.

mod binary_heap;
mod bounded;
pub(crate) mod fibonacci_heap;
mod search_tree;
mod small_fibonacci;
pub(crate) mod small_queue;

use crate::prelude::*;
pub(crate) use binary_heap::BinaryHeap;
pub(crate) use bounded::{Bounded, Entry, Least};
pub(crate) use fibonacci_heap::FibonacciHeap;
pub(crate) use search_tree::SearchTree;
pub(crate) use small_fibonacci::SmallFibonacci;
pub(crate) use small_queue::SmallQueue;

/// A priority queue of vertices.
pub(crate) trait Queue<K> {
    /// Adds a vertex, or lowers its key from `old`. The queue may keep the old entry too.
    fn update(&mut self, vertex: usize, old: Option<K>, key: K) -> Result<()>;

    fn pop(&mut self) -> Option<(usize, K)>;
}
