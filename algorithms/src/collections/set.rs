//! The ordered set.

use core::ops::RangeBounds;

use super::tree::{Nodes, Tree};
use super::{Keys, LEFT, RIGHT, iterable, owned, persists, storage_methods};
use crate::prelude::*;

/// A sorted set: O(log n) reads an operation, and O(1) amortised writes an update.
///
/// It follows `BTreeSet`. The [module](super) gives the costs.
///
/// ```
/// use aram::{collections::OrderedSet, prelude::*};
///
/// let mut seen = OrderedSet::new(&Ram::default())?;
/// assert!(seen.insert(7)? && seen.insert(-2)? && !seen.insert(7)?);
/// assert!(seen.iter().eq([-2, 7]));
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone)]
pub struct OrderedSet<K: Element, M: Memory>(Tree<K, (), M>);

impl<K: Element + Ord, M: Memory> OrderedSet<K, M> {
    storage_methods!();

    /// Whether `key` is in the set.
    pub fn contains(&self, key: &K) -> bool {
        self.0.find(key).is_some()
    }

    /// Adds `key`, and says whether it is new. If not, nothing is written.
    ///
    /// # Errors
    /// If the set is full and cannot grow. Nothing changes then.
    pub fn insert(&mut self, key: K) -> Result<bool> {
        match self.0.search(|other| key.cmp(other)) {
            (Some(_), _) => Ok(false),
            (None, mut path) => self.0.insert_at(&mut path, key, ()).map(|()| true),
        }
    }

    /// Removes `key`, and says whether it was there.
    pub fn remove(&mut self, key: &K) -> bool {
        self.0.remove(self.0.search(|other| key.cmp(other))).is_some()
    }

    /// Removes the keys that are not `wanted`, which is asked about each in ascending order. It writes only to remove.
    pub fn retain(&mut self, mut wanted: impl FnMut(&K) -> bool) {
        self.0.retain(|key, ()| wanted(key));
    }

    /// The least key.
    pub fn first(&self) -> Option<K> {
        self.0.end(LEFT).0.map(|node| self.0.key(node))
    }

    /// The greatest key.
    pub fn last(&self) -> Option<K> {
        self.0.end(RIGHT).0.map(|node| self.0.key(node))
    }

    /// Removes and returns the least key.
    pub fn pop_first(&mut self) -> Option<K> {
        self.0.remove(self.0.end(LEFT)).map(|(key, ())| key)
    }

    /// Removes and returns the greatest key.
    pub fn pop_last(&mut self) -> Option<K> {
        self.0.remove(self.0.end(RIGHT)).map(|(key, ())| key)
    }

    /// Every key, in ascending order.
    pub fn iter(&self) -> Keys<'_, K, (), M> {
        self.0.entries().keys()
    }

    /// The keys in `range`. One that ends before it starts is empty.
    pub fn range(&self, range: impl RangeBounds<K>) -> Keys<'_, K, (), M> {
        self.0.range(range).keys()
    }
}

iterable!(['a, K: Element + Ord, M: Memory] &'a OrderedSet<K, M> => Keys<'a, K, (), M>);

listed!([K: Element + fmt::Debug, M: Memory] OrderedSet<K, M>, debug_set, |it| it.0.entries().keys());

persists!(OrderedSet<K> as "ordered-set", through Tree);

owned!([K: Element, M: Memory] OrderedSet<K, M> => K, Nodes;
    |it| it.0.all_nodes(), |it, nodes| it.0.take(nodes, LEFT).map(|node| it.0.key(node)));
