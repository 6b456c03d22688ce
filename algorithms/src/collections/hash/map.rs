//! The hash map.

use core::hash::{BuildHasher, Hash};

use super::hashed;
use super::hasher::Stable;
use super::iter::{HashEntries, HashKeys, Occupied};
use super::table::Table;
use crate::collections::{iterable, owned};
use crate::prelude::*;

/// A hash map that writes an entry to insert it, and a key to remove it, and nothing else until it grows.
///
/// It follows std's `HashMap`, but hands out copies where that hands out references, since a write
/// through a reference could not be counted. The default hasher is
/// [`StableHasher`](super::StableHasher). A stored map reopens only with a hasher whose default gives the hashes that it
/// was saved with. The [module](crate::collections) gives the costs.
///
/// ```
/// use aram::{collections::HashMap, prelude::*};
///
/// let memory = Counting::new(Ram::default());
/// let mut squares = HashMap::with_capacity(&memory, 1000)?;
/// for key in 0..1000u64 {
///     squares.insert(key, key * key)?;
/// }
/// assert_eq!(memory.counts().writes, 2 * 1000);
/// assert_eq!((squares.remove(&3), squares.get(&3), squares.get(&4)), (Some(9), None, Some(16)));
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone)]
pub struct HashMap<K: Element, V: Element, M: Memory, S = Stable>(Table<K, V, M, S>);

hashed!(HashMap<K, V> as "hash-map");

impl<K: Element + Eq + Hash, V: Element, M: Memory, S: BuildHasher> HashMap<K, V, M, S> {
    /// The value of `key`.
    pub fn get(&self, key: &K) -> Option<V> {
        self.0.find(key).ok().map(|index| self.0.value(index))
    }

    /// Whether `key` has a value.
    pub fn contains_key(&self, key: &K) -> bool {
        self.0.find(key).is_ok()
    }

    /// Sets the value of `key`, and returns the one that it had.
    ///
    /// # Errors
    /// If the map is full and cannot grow. Nothing changes then.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) -> Result<Option<V>> {
        Ok(self.0.add(key, value)?.map(|index| {
            let old = self.0.value(index);
            self.0.set_value(index, value);
            old
        }))
    }

    /// Like [`insert`](Self::insert), but it does not read the old value.
    ///
    /// # Errors
    /// As for [`insert`](Self::insert).
    #[inline]
    pub fn set(&mut self, key: K, value: V) -> Result<()> {
        if let Some(index) = self.0.add(key, value)? {
            self.0.set_value(index, value);
        }
        Ok(())
    }

    /// Sets the value of `key` to a function of the one that it has, if any, in one look-up. It does the
    /// work of std's `entry`, and returns the new value.
    ///
    /// ```
    /// use aram::{collections::HashMap, prelude::*};
    ///
    /// let mut counts = HashMap::new(&Ram::default())?;
    /// for letter in *b"banana" {
    ///     counts.update(letter, |count| count.unwrap_or(0u32) + 1)?;
    /// }
    /// assert_eq!((counts.get(&b'a'), counts.get(&b'b')), (Some(3), Some(1)));
    /// # Ok::<(), aram::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`insert`](Self::insert).
    #[inline]
    pub fn update(&mut self, key: K, change: impl FnOnce(Option<V>) -> V) -> Result<V> {
        match self.0.find(&key) {
            Ok(index) => {
                let value = change(Some(self.0.value(index)));
                self.0.set_value(index, value);
                Ok(value)
            }
            Err(vacancy) => {
                let value = change(None);
                self.0.add_at(vacancy, key, value).map(|()| value)
            }
        }
    }

    /// Removes `key`, and returns the value that it had. No other entry moves.
    #[inline]
    pub fn remove(&mut self, key: &K) -> Option<V> {
        let index = self.0.find(key).ok()?;
        self.0.remove_at(index, *key);
        Some(self.0.value(index))
    }

    /// Removes the entries that are not `wanted`.
    pub fn retain(&mut self, mut wanted: impl FnMut(&K, &V) -> bool) {
        self.0.retain(|table, key, index| wanted(key, &table.value(index)));
    }
}

impl<K: Element + Eq, V: Element, M: Memory, S> HashMap<K, V, M, S> {
    /// Every entry, in no particular order.
    pub fn iter(&self) -> HashEntries<'_, K, V, M, S> {
        HashEntries(Occupied::new(&self.0))
    }

    /// Every key. The values are not read.
    pub fn keys(&self) -> HashKeys<'_, K, V, M, S> {
        HashKeys(Occupied::new(&self.0))
    }

    /// Every value.
    pub fn values(&self) -> impl ExactSizeIterator<Item = V> + Clone {
        self.iter().map(|(_, value)| value)
    }
}

iterable!(['a, K: Element + Eq, V: Element, M: Memory, S] &'a HashMap<K, V, M, S> => HashEntries<'a, K, V, M, S>);

listed!([K: Element + Eq + fmt::Debug, V: Element + fmt::Debug, M: Memory, S] HashMap<K, V, M, S>,
    debug_map, |it| it);

owned!([K: Element + Eq, V: Element, M: Memory, S] HashMap<K, V, M, S> => (K, V), Range<usize>;
    |it| 0..it.0.size(), |it, slots| slots.find_map(|slot| Some((it.0.key(slot)?, it.0.value(slot)))));
