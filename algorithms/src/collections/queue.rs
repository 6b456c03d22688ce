//! The priority queue.

use super::tree::{Nodes, Tree};
use super::{Keys, LEFT, RIGHT, iterable, owned, persists, storage_methods};
use crate::prelude::*;

/// A queue that yields its **least** item first, where `BinaryHeap` yields the greatest. An update
/// makes O(log n) reads and O(1) amortised writes, where a binary heap makes O(log n) of both.
///
/// Equal items leave in the order they came. Any item can be removed, so decrease-key is a
/// [`remove`](Self::remove) and a [`push`](Self::push). The [module](super) gives the costs.
///
/// Those few writes cost time: on RAM it is several times slower than `BinaryHeap`. If you only push and pop,
/// use a [`BufferedQueue`](super::BufferedQueue), which writes less and is faster.
///
/// ```
/// use aram::{collections::PriorityQueue, prelude::*};
///
/// // Items are [distance, vertex].
/// let mut queue = PriorityQueue::new(&Ram::default())?;
/// queue.push([9u32, 0])?;
/// queue.push([5, 1])?;
/// queue.remove(&[9, 0]);
/// queue.push([2, 0])?;
/// assert_eq!((queue.pop(), queue.pop(), queue.pop()), (Some([2, 0]), Some([5, 1]), None));
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone)]
pub struct PriorityQueue<T: Element, M: Memory>(Tree<T, (), M>);

impl<T: Element + Ord, M: Memory> PriorityQueue<T, M> {
    storage_methods!();

    /// Adds `item`.
    ///
    /// # Errors
    /// If the queue is full and cannot grow. Nothing changes then.
    pub fn push(&mut self, item: T) -> Result<()> {
        self.0.insert_last(item, (), T::lt)
    }

    /// The least item.
    pub fn peek(&self) -> Option<T> {
        self.0.end(LEFT).0.map(|node| self.0.key(node))
    }

    /// Removes and returns the least item.
    pub fn pop(&mut self) -> Option<T> {
        self.0.remove(self.0.end(LEFT)).map(|(item, ())| item)
    }

    /// The greatest item.
    pub fn peek_max(&self) -> Option<T> {
        self.0.end(RIGHT).0.map(|node| self.0.key(node))
    }

    /// Removes and returns the greatest item: of equal ones, the last to come.
    pub fn pop_max(&mut self) -> Option<T> {
        self.0.remove(self.0.end(RIGHT)).map(|(item, ())| item)
    }

    /// Removes one item equal to `item`, and says whether there was one.
    pub fn remove(&mut self, item: &T) -> bool {
        self.0.remove(self.0.search(|other| item.cmp(other))).is_some()
    }

    /// Every item, in the order that [`pop`](Self::pop) would yield them.
    pub fn iter(&self) -> Keys<'_, T, (), M> {
        self.0.entries().keys()
    }
}

iterable!(['a, T: Element + Ord, M: Memory] &'a PriorityQueue<T, M> => Keys<'a, T, (), M>);

listed!([T: Element + fmt::Debug, M: Memory] PriorityQueue<T, M>, debug_list, |it| it.0.entries().keys());

persists!(PriorityQueue<T> as "priority-queue", through Tree);

owned!([T: Element, M: Memory] PriorityQueue<T, M> => T, Nodes;
    |it| it.0.all_nodes(), |it, nodes| it.0.take(nodes, LEFT).map(|node| it.0.key(node)));
