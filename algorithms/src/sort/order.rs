//! How elements compare.

use core::{any::Any, cmp::Ordering};

use aram_core::Element;

use super::vector;
use crate::simd::{Level, Simd};

/// It is public only so that public types can ask for it: nothing outside the crate can name it.
pub trait Order<T> {
    fn compare(&mut self, a: &T, b: &T) -> Ordering;

    #[inline(always)]
    fn less(&mut self, a: &T, b: &T) -> bool {
        self.compare(a, b).is_lt()
    }

    /// A number that ascends with the order, if every key of this type has one.
    #[inline(always)]
    fn rank(&self, _key: &T) -> Option<u64> {
        None
    }

    /// Sorts keys that lie in small memory, without allocating.
    fn sort(&mut self, keys: &mut [T]) {
        keys.sort_unstable_by(|a, b| self.compare(a, b));
    }

    /// Whether [`sort`](Self::sort) is faster than a radix sort.
    fn outruns_radix(&self) -> bool {
        false
    }
}

/// The order that elements have of their own, or for records that of their bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Natural;

impl<T: Element + Ord> Order<T> for Natural {
    #[inline(always)]
    fn compare(&mut self, a: &T, b: &T) -> Ordering {
        a.cmp(b)
    }

    #[inline(always)]
    fn less(&mut self, a: &T, b: &T) -> bool {
        a < b
    }

    #[inline(always)]
    fn rank(&self, key: &T) -> Option<u64> {
        let key: &dyn Any = key;
        let signed = key.downcast_ref::<i64>().map(|key| key.abs_diff(i64::MIN));
        signed.or(key.downcast_ref().copied()).or(key.downcast_ref::<u32>().map(|&key| key.into()))
    }

    fn sort(&mut self, keys: &mut [T]) {
        vector::sort(Simd::detect(), keys);
    }

    fn outruns_radix(&self) -> bool {
        vector::takes::<T>() && Simd::detect().level() == Level::Avx512
    }
}

impl<T, F: FnMut(&T, &T) -> Ordering> Order<T> for F {
    #[inline(always)]
    fn compare(&mut self, a: &T, b: &T) -> Ordering {
        self(a, b)
    }
}

pub(super) fn by_key<T, K: Ord>(mut key: impl FnMut(&T) -> K) -> impl FnMut(&T, &T) -> Ordering {
    move |a, b| key(a).cmp(&key(b))
}
