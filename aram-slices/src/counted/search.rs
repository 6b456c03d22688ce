//! Finding elements. Each costs the elements that it looks at.

use core::cmp::Ordering;
use core::panic::Location;

use super::Counted;
use crate::report::read;

impl<T> Counted<T> {
    /// It is std's search, so that among equal elements it finds the same one.
    #[track_caller]
    pub fn binary_search_by<'a>(
        &'a self,
        mut compare: impl FnMut(&'a T) -> Ordering,
    ) -> Result<usize, usize> {
        let line = Location::caller();
        self.elements.binary_search_by(|element| compare(read(element, line)))
    }

    #[track_caller]
    pub fn binary_search_by_key<'a, K: Ord, F: FnMut(&'a T) -> K>(
        &'a self,
        key: &K,
        mut key_of: F,
    ) -> Result<usize, usize> {
        self.binary_search_by(|element| key_of(element).cmp(key))
    }

    #[track_caller]
    pub fn partition_point(&self, mut before: impl FnMut(&T) -> bool) -> usize {
        let line = Location::caller();
        self.elements.partition_point(|element| before(read(element, line)))
    }

    #[track_caller]
    pub fn is_sorted_by<'a>(&'a self, mut in_order: impl FnMut(&'a T, &'a T) -> bool) -> bool {
        self.iter().is_sorted_by(|a, b| in_order(a, b))
    }

    #[track_caller]
    pub fn is_sorted_by_key<'a, K: PartialOrd>(&'a self, key_of: impl FnMut(&'a T) -> K) -> bool {
        self.iter().is_sorted_by_key(key_of)
    }
}

impl<T: PartialEq> Counted<T> {
    #[track_caller]
    pub fn contains(&self, value: &T) -> bool {
        self.iter().any(|element| element == value)
    }
}

impl<T: Ord> Counted<T> {
    #[track_caller]
    pub fn binary_search(&self, value: &T) -> Result<usize, usize> {
        self.binary_search_by(|element| element.cmp(value))
    }
}

impl<T: PartialOrd> Counted<T> {
    #[track_caller]
    pub fn is_sorted(&self) -> bool {
        self.iter().is_sorted()
    }
}

impl Counted<u8> {
    #[track_caller]
    pub fn is_ascii(&self) -> bool {
        self.iter().all(u8::is_ascii)
    }

    #[track_caller]
    pub fn trim_ascii_start(&self) -> &Self {
        &self[self.iter().take_while(|byte| byte.is_ascii_whitespace()).count()..]
    }

    #[track_caller]
    pub fn trim_ascii_end(&self) -> &Self {
        &self[..self.len() - self.iter().rev().take_while(|byte| byte.is_ascii_whitespace()).count()]
    }

    #[track_caller]
    pub fn trim_ascii(&self) -> &Self {
        self.trim_ascii_start().trim_ascii_end()
    }
}
