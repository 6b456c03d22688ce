//! What a map's runs hold.

use core::cmp::Ordering;

use aram_macros::Element;

/// It compares as its key does.
#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
pub(super) struct Entry<K, V> {
    pub key: K,
    pub value: V,
}

impl<K: Copy + Ord, V> Ord for Entry<K, V> {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        { self.key }.cmp(&{ other.key })
    }
}

impl<K: Copy + Ord, V> PartialOrd for Entry<K, V> {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<K: Copy + Ord, V> PartialEq for Entry<K, V> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<K: Copy + Ord, V> Eq for Entry<K, V> {}
