//! Iteration in the order of the slots. It ends at the last entry.

use core::iter::FusedIterator;

use super::hasher::Stable;
use super::table::Table;
use crate::prelude::*;

/// The entries of a [`HashMap`](crate::collections::HashMap) by value, in no particular order.
#[must_use]
pub struct HashEntries<'a, K: Element, V: Element, M: Memory, S = Stable>(
    pub(super) Occupied<'a, K, V, M, S>,
);

/// The keys of a hash map or set by value, in no particular order.
#[must_use]
pub struct HashKeys<'a, K: Element, V: Element, M: Memory, S = Stable>(pub(super) Occupied<'a, K, V, M, S>);

pub(super) struct Occupied<'a, K: Element, V: Element, M: Memory, S> {
    table: &'a Table<K, V, M, S>,
    indices: Range<usize>,
    remaining: usize,
}

impl<'a, K: Element + Eq, V: Element, M: Memory, S> Occupied<'a, K, V, M, S> {
    pub fn new(table: &'a Table<K, V, M, S>) -> Self {
        Self { table, indices: 0..table.size(), remaining: table.len() }
    }

    /// The next key, and its slot.
    #[inline]
    fn take(&mut self) -> Option<(K, usize)> {
        self.remaining = self.remaining.checked_sub(1)?;
        self.indices.find_map(|index| Some((self.table.key(index)?, index)))
    }
}

macro_rules! iterates {
    ($iterator:ident, $item:ty, $read:expr) => {
        impl<K: Element + Eq, V: Element, M: Memory, S> Iterator for $iterator<'_, K, V, M, S> {
            type Item = $item;

            #[inline]
            fn next(&mut self) -> Option<$item> {
                let read: fn(&Table<K, V, M, S>, K, usize) -> $item = $read;
                self.0.take().map(|(key, index)| read(self.0.table, key, index))
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (self.0.remaining, Some(self.0.remaining))
            }
        }

        impl<K: Element + Eq, V: Element, M: Memory, S> ExactSizeIterator for $iterator<'_, K, V, M, S> {}
        impl<K: Element + Eq, V: Element, M: Memory, S> FusedIterator for $iterator<'_, K, V, M, S> {}

        summarised!([K: Element, V: Element, M: Memory, S] $iterator<'_, K, V, M, S>, |it| len: it.0.remaining);

        impl<K: Element, V: Element, M: Memory, S> Clone for $iterator<'_, K, V, M, S> {
            fn clone(&self) -> Self {
                Self(Occupied { indices: self.0.indices.clone(), ..self.0 })
            }
        }
    };
}

iterates!(HashEntries, (K, V), |table, key, index| (key, table.value(index)));
iterates!(HashKeys, K, |_, key, _| key);
