//! Indexing by a position or a range.

use core::ops::{
    Bound, Index, IndexMut, Range, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive,
};
use core::panic::Location;
use core::slice::SliceIndex;

use super::Counted;
use crate::element::{Mut, Unread};
use crate::report;

/// A position or a range: what `get` takes.
pub trait Position<T>: SliceIndex<[T]> + 'static {
    type Shared: ?Sized;
    type Unique<'a>
    where
        T: 'a;
    type Unread<'a>
    where
        T: 'a;

    fn shared(found: &Self::Output) -> &Self::Shared;
    fn unread(found: &Self::Output) -> Self::Unread<'_>;
    fn unique(found: &mut Self::Output) -> Self::Unique<'_>;
}

/// What a counted slice can be indexed by.
#[diagnostic::on_unimplemented(
    message = "a slice cannot be indexed by `{Self}`",
    label = "not a `usize` or a range of them"
)]
pub trait Key<T> {
    type Output: ?Sized;

    fn index(self, elements: &[T]) -> &Self::Output;
}

impl<T, K: Key<T>> Index<K> for Counted<T> {
    type Output = K::Output;

    #[inline]
    #[track_caller]
    fn index(&self, key: K) -> &K::Output {
        key.index(&self.elements)
    }
}

impl<T> Position<T> for usize {
    type Shared = T;
    type Unique<'a>
        = Mut<'a, T>
    where
        T: 'a;
    type Unread<'a>
        = Unread<'a, T>
    where
        T: 'a;

    #[inline]
    fn unread(element: &T) -> Unread<'_, T> {
        Unread::new(element)
    }

    #[inline]
    #[track_caller]
    fn shared(element: &T) -> &T {
        report::read(element, Location::caller())
    }

    #[inline]
    fn unique(element: &mut T) -> Mut<'_, T> {
        Mut::new(element)
    }
}

impl<T> Key<T> for usize {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(self, elements: &[T]) -> &T {
        report::read(&elements[self], Location::caller())
    }
}

macro_rules! ranges {
    ($($range:ty),*) => {$(
        impl<T> Position<T> for $range {
            type Shared = Counted<T>;
            type Unique<'a> = &'a mut Counted<T> where T: 'a;
            type Unread<'a> = &'a Counted<T> where T: 'a;

            #[inline]
            fn unread(elements: &[T]) -> &Counted<T> {
                Counted::new(elements)
            }

            #[inline]
            fn shared(elements: &[T]) -> &Counted<T> {
                Counted::new(elements)
            }

            #[inline]
            fn unique(elements: &mut [T]) -> &mut Counted<T> {
                Counted::new_mut(elements)
            }
        }

        impl<T> Key<T> for $range {
            type Output = Counted<T>;

            #[inline]
            #[track_caller]
            fn index(self, elements: &[T]) -> &Counted<T> {
                Counted::new(&elements[self])
            }
        }

        impl<T> IndexMut<$range> for Counted<T> {
            #[inline]
            #[track_caller]
            fn index_mut(&mut self, range: $range) -> &mut Self {
                Self::new_mut(&mut self.elements[range])
            }
        }
    )*};
}

ranges!(
    Range<usize>,
    RangeFrom<usize>,
    RangeFull,
    RangeInclusive<usize>,
    RangeTo<usize>,
    RangeToInclusive<usize>,
    (Bound<usize>, Bound<usize>)
);
