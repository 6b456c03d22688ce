//! How elements compare.

use std::cmp::Ordering;

use aram_core::Element;

use crate::simd::Simd;

pub(super) trait Order<T> {
    fn compare(&mut self, a: &T, b: &T) -> Ordering;

    #[inline(always)]
    fn less(&mut self, a: &T, b: &T) -> bool {
        self.compare(a, b).is_lt()
    }

    /// Sorts keys that lie in small memory, without allocating.
    fn sort(&mut self, keys: &mut [T]) {
        keys.sort_unstable_by(|a, b| self.compare(a, b));
    }
}

/// The type's own order.
pub(super) struct Natural;

impl<T: Element + Ord> Order<T> for Natural {
    #[inline(always)]
    fn compare(&mut self, a: &T, b: &T) -> Ordering {
        a.cmp(b)
    }

    #[inline(always)]
    fn less(&mut self, a: &T, b: &T) -> bool {
        a < b
    }

    fn sort(&mut self, keys: &mut [T]) {
        super::vector::sort(Simd::detect(), keys);
    }
}

/// The order of a comparator.
pub(super) struct By<F>(pub F);

impl<T, F: FnMut(&T, &T) -> Ordering> Order<T> for By<F> {
    #[inline(always)]
    fn compare(&mut self, a: &T, b: &T) -> Ordering {
        self.0(a, b)
    }
}

pub(super) fn by_key<T, K: Ord>(mut key: impl FnMut(&T) -> K) -> impl FnMut(&T, &T) -> Ordering {
    move |a, b| key(a).cmp(&key(b))
}
