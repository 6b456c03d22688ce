//! Finding elements.

use core::cmp::Ordering;

use crate::{Element, Memory, Slice};

impl<T: Element, M: Memory> Slice<T, M> {
    /// The number of leading elements that are `before`, given that all of those come first. It reads
    /// at most ⌊log₂ n⌋ + 1 of them.
    #[inline]
    #[track_caller]
    pub fn partition_point(&self, mut before: impl FnMut(&T) -> bool) -> usize {
        if let Some(plain) = self.unobserved() {
            return plain.partition_point(before);
        }
        let found =
            self.binary_search_by(|element| if before(element) { Ordering::Less } else { Ordering::Greater });
        found.unwrap_or_else(|position| position)
    }

    /// Whether an element equals `value`. It reads up to the first that does.
    #[inline]
    #[track_caller]
    pub fn contains(&self, value: &T) -> bool
    where
        T: PartialEq,
    {
        if let Some(plain) = self.unobserved() {
            return plain.contains(value);
        }
        self.iter().any(|element| element == *value)
    }

    /// A position of `value` among sorted elements. It reads at most ⌊log₂ n⌋ + 1 of them.
    ///
    /// # Errors
    /// Where `value` would go, if it is not there.
    #[inline]
    #[track_caller]
    pub fn binary_search(&self, value: &T) -> Result<usize, usize>
    where
        T: Ord,
    {
        self.binary_search_by(|element| element.cmp(value))
    }

    /// Like [`binary_search`](Self::binary_search), given how an element compares with what is sought.
    ///
    /// # Errors
    /// As for `binary_search`.
    #[inline]
    #[track_caller]
    pub fn binary_search_by(&self, mut compare: impl FnMut(&T) -> Ordering) -> Result<usize, usize> {
        let (mut low, mut high) = (0, self.len());
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = match compare(&self[middle]) {
                Ordering::Less => (middle + 1, high),
                Ordering::Greater => (low, middle),
                Ordering::Equal => return Ok(middle),
            };
        }
        Err(low)
    }

    /// Like [`binary_search`](Self::binary_search), among elements sorted by `key_of`.
    ///
    /// # Errors
    /// As for `binary_search`.
    #[inline]
    #[track_caller]
    pub fn binary_search_by_key<K: Ord>(
        &self,
        key: &K,
        mut key_of: impl FnMut(&T) -> K,
    ) -> Result<usize, usize> {
        self.binary_search_by(|element| key_of(element).cmp(key))
    }

    /// Whether the elements ascend. It reads each once, up to the first that is out of order.
    #[inline]
    #[track_caller]
    pub fn is_sorted(&self) -> bool
    where
        T: PartialOrd,
    {
        if let Some(plain) = self.unobserved() {
            return plain.is_sorted();
        }
        self.iter().is_sorted()
    }

    /// Like [`is_sorted`](Self::is_sorted), given whether two neighbours are `in_order`.
    #[inline]
    #[track_caller]
    pub fn is_sorted_by(&self, in_order: impl FnMut(&T, &T) -> bool) -> bool {
        self.iter().is_sorted_by(in_order)
    }

    /// Like [`is_sorted`](Self::is_sorted), by `key_of`.
    #[inline]
    #[track_caller]
    pub fn is_sorted_by_key<K: PartialOrd>(&self, mut key_of: impl FnMut(&T) -> K) -> bool {
        self.iter().is_sorted_by_key(|element| key_of(&element))
    }
}
