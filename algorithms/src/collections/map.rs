//! The ordered map.

use core::ops::RangeBounds;

use super::tree::{Nodes, Tree};
use super::{Entries, Keys, LEFT, RIGHT, Values, iterable, owned, persists, storage_methods};
use crate::prelude::*;

/// A map sorted by key: O(log n) reads an operation, and O(1) amortised writes an update.
///
/// It follows `BTreeMap`, but hands out copies where that hands out references, since a write
/// through a reference could not be counted. The [module](super) gives the costs.
///
/// ```
/// use aram::{collections::OrderedMap, prelude::*};
///
/// let memory = Counting::new(Ram::default());
/// let mut squares = OrderedMap::with_capacity(&memory, 1000)?;
/// for key in 0..1000u64 {
///     squares.insert(key, key * key)?;
/// }
/// assert!(memory.counts().writes < 7 * 1000);
/// assert_eq!(squares.remove(&3), Some(9));
/// assert!(squares.range(2..5).eq([(2, 4), (4, 16)]));
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone)]
pub struct OrderedMap<K: Element, V: Element, M: Memory>(Tree<K, V, M>);

impl<K: Element + Ord, V: Element, M: Memory> OrderedMap<K, V, M> {
    storage_methods!();

    /// The value of `key`.
    pub fn get(&self, key: &K) -> Option<V> {
        self.0.find(key).map(|node| self.0.value(node))
    }

    /// Whether `key` has a value.
    pub fn contains_key(&self, key: &K) -> bool {
        self.0.find(key).is_some()
    }

    /// Sets the value of `key`, and returns the one that it had.
    ///
    /// # Errors
    /// If the map is full and cannot grow. Nothing changes then.
    pub fn insert(&mut self, key: K, value: V) -> Result<Option<V>> {
        let mut old = None;
        self.update(key, |present| {
            old = present;
            value
        })?;
        Ok(old)
    }

    /// Sets the value of `key` to a function of the one that it has, if any, in one search. It does the work of std's
    /// `entry`, and returns the new value.
    ///
    /// # Errors
    /// As for [`insert`](Self::insert).
    #[inline]
    pub fn update(&mut self, key: K, change: impl FnOnce(Option<V>) -> V) -> Result<V> {
        let (node, mut path) = self.0.search(|other| key.cmp(other));
        let value = change(node.map(|node| self.0.value(node)));
        match node {
            Some(node) => self.0.set_value(node, value),
            None => self.0.insert_at(&mut path, key, value)?,
        }
        Ok(value)
    }

    /// Removes the entries that are not `wanted`, which is asked about each in ascending order. It writes only to remove.
    pub fn retain(&mut self, wanted: impl FnMut(&K, &V) -> bool) {
        self.0.retain(wanted);
    }

    /// Removes `key`, and returns the value that it had.
    pub fn remove(&mut self, key: &K) -> Option<V> {
        self.0.remove(self.0.search(|other| key.cmp(other))).map(|(_, value)| value)
    }

    /// The entry with the least key.
    pub fn first(&self) -> Option<(K, V)> {
        self.0.end(LEFT).0.map(|node| self.0.entry(node))
    }

    /// The entry with the greatest key.
    pub fn last(&self) -> Option<(K, V)> {
        self.0.end(RIGHT).0.map(|node| self.0.entry(node))
    }

    /// Removes and returns the entry with the least key.
    pub fn pop_first(&mut self) -> Option<(K, V)> {
        self.0.remove(self.0.end(LEFT))
    }

    /// Removes and returns the entry with the greatest key.
    pub fn pop_last(&mut self) -> Option<(K, V)> {
        self.0.remove(self.0.end(RIGHT))
    }

    /// Every entry, in ascending order of key.
    pub fn iter(&self) -> Entries<'_, K, V, M> {
        self.0.entries()
    }

    /// Every key, in ascending order. The values are not read.
    pub fn keys(&self) -> Keys<'_, K, V, M> {
        self.iter().keys()
    }

    /// Every value, in ascending order of key. The keys are not read.
    pub fn values(&self) -> Values<'_, K, V, M> {
        self.iter().values()
    }

    /// The entries whose keys lie in `range`. One that ends before it starts is empty.
    #[inline]
    pub fn range(&self, range: impl RangeBounds<K>) -> Entries<'_, K, V, M> {
        self.0.range(range)
    }
}

iterable!(['a, K: Element + Ord, V: Element, M: Memory] &'a OrderedMap<K, V, M> => Entries<'a, K, V, M>);

listed!([K: Element + fmt::Debug, V: Element + fmt::Debug, M: Memory] OrderedMap<K, V, M>,
    debug_map, |it| it.0.entries());

persists!(OrderedMap<K, V> as "ordered-map", through Tree);

owned!([K: Element, V: Element, M: Memory] OrderedMap<K, V, M> => (K, V), Nodes;
    |it| it.0.all_nodes(), |it, nodes| it.0.take(nodes, LEFT).map(|node| it.0.entry(node)));
