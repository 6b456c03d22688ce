//! What a map's runs hold.

use crate::prelude::*;

/// It is ordered as its key is.
#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
pub(super) struct Entry<K, V> {
    pub key: K,
    pub value: V,
}

impl<K: Copy + Ord, V> Entry<K, V> {
    pub fn lt(&self, other: &Self) -> bool {
        { self.key }.lt(&{ other.key })
    }
}
