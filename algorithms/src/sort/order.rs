//! How elements compare.

use core::any::{Any, TypeId};

use super::vector;
use crate::layer::plain;
use crate::prelude::*;

/// It is public only so that public types can ask for it: nothing outside the crate can name it.
pub trait Order<T: Copy> {
    /// Whether equal keys must stay in order. Its [`sort`](Self::sort) then allocates room for the keys again.
    const IS_STABLE: bool = false;

    fn compare(&mut self, a: &T, b: &T) -> Ordering;

    fn less(&mut self, a: &T, b: &T) -> bool {
        self.compare(a, b).is_lt()
    }

    /// A number that ascends with the order, if every key of this type has one.
    fn rank(&self, _key: &T) -> Option<u64> {
        None
    }

    /// Sorts keys that lie in small memory.
    fn sort(&mut self, keys: &mut [T]) {
        plain::sort(keys, |a, b| self.compare(a, b));
    }

    /// Whether equal keys have the same bytes, so that every sort is stable.
    fn equals_are_identical(&self) -> bool {
        false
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
    fn compare(&mut self, a: &T, b: &T) -> Ordering {
        a.cmp(b)
    }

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
        vector::sort(keys);
    }

    fn equals_are_identical(&self) -> bool {
        is_integer::<T>()
    }

    fn outruns_radix(&self) -> bool {
        vector::outruns_radix::<T>()
    }
}

impl<T: Copy, F: FnMut(&T, &T) -> Ordering> Order<T> for F {
    fn compare(&mut self, a: &T, b: &T) -> Ordering {
        self(a, b)
    }
}

#[inline(always)]
pub(crate) fn is_integer<T: 'static>() -> bool {
    macro_rules! is_any {
        ($($integer:ty)*) => { $(TypeId::of::<T>() == TypeId::of::<$integer>())||* };
    }
    is_any!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize)
}

pub(super) fn by_key<T, K: Ord>(mut key: impl FnMut(&T) -> K) -> impl FnMut(&T, &T) -> Ordering {
    move |a, b| key(a).cmp(&key(b))
}
