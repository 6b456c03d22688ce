//! The hash set.

use core::hash::{BuildHasher, Hash};

use super::hashed;
use super::hasher::Stable;
use super::iter::{HashKeys, Occupied};
use super::table::Table;
use crate::collections::{iterable, owned};
use crate::prelude::*;

/// A hash set that writes one key for each insertion or removal, and nothing else until it grows.
///
/// It is a [`HashMap`](super::HashMap) without values, and follows std's `HashSet`.
///
/// ```
/// use aram::{collections::HashSet, prelude::*};
///
/// let mut seen = HashSet::new(&Ram::default())?;
/// assert!(seen.insert(7)? && seen.insert(-2)? && !seen.insert(7)?);
/// assert_eq!(seen.iter().sum::<i32>(), 5);
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone)]
pub struct HashSet<K: Element, M: Memory, S = Stable>(Table<K, (), M, S>);

hashed!(HashSet<K> as "hash-set");

impl<K: Element + Eq + Hash, M: Memory, S: BuildHasher> HashSet<K, M, S> {
    /// Whether `key` is in the set.
    pub fn contains(&self, key: &K) -> bool {
        self.0.find(key).is_ok()
    }

    /// Adds `key`, and says whether it is new. If not, nothing is written.
    ///
    /// # Errors
    /// If the set is full and cannot grow. Nothing changes then.
    pub fn insert(&mut self, key: K) -> Result<bool> {
        Ok(self.0.add(key, ())?.is_none())
    }

    /// Removes `key`, and says whether it was there. No other key moves.
    pub fn remove(&mut self, key: &K) -> bool {
        self.0.find(key).map(|index| self.0.remove_at(index, *key)).is_ok()
    }

    /// Removes the keys that are not `wanted`.
    pub fn retain(&mut self, mut wanted: impl FnMut(&K) -> bool) {
        self.0.retain(|_, key, _| wanted(key));
    }
}

impl<K: Element + Eq, M: Memory, S> HashSet<K, M, S> {
    /// Every key, in no particular order.
    pub fn iter(&self) -> HashKeys<'_, K, (), M, S> {
        HashKeys(Occupied::new(&self.0))
    }
}

iterable!(['a, K: Element + Eq, M: Memory, S] &'a HashSet<K, M, S> => HashKeys<'a, K, (), M, S>);

listed!([K: Element + Eq + fmt::Debug, M: Memory, S] HashSet<K, M, S>, debug_set, |it| it);

owned!([K: Element + Eq, M: Memory, S] HashSet<K, M, S> => K, Range<usize>;
    |it| 0..it.0.size(), |it, slots| slots.find_map(|slot| it.0.key(slot)));
