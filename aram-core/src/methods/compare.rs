//! Comparing elements with those of another array, or of a plain slice.

use alloc::vec::Vec;
use core::cmp::Ordering;

use crate::{Array, Element, Lent, LentMut, Memory, Slice, View, ViewMut};

/// Elements in a row that an array can be compared with or copied from: any kind of array, whose reads
/// are counted, or a plain slice, array or `Vec`.
pub trait Values<T>: sealed::Read<T> {}

impl<T, V: sealed::Read<T> + ?Sized> Values<T> for V {}

mod sealed {
    pub trait Read<T> {
        fn value_count(&self) -> usize;
        fn read_one(&self, index: usize) -> T;
        fn read_all(&self) -> &[T];
        fn unobserved(&self) -> Option<&[T]>;
    }
}

use sealed::Read;

macro_rules! values {
    ($(|$this:ident| [$($parameters:tt)*] $values:ty => $inner:expr;)*) => {$(
        impl<T: Element, $($parameters)*> Read<T> for $values {
            #[inline(always)]
            fn value_count(&self) -> usize {
                let $this = self;
                $inner.value_count()
            }

            #[inline(always)]
            #[track_caller]
            fn read_one(&self, index: usize) -> T {
                let $this = self;
                $inner.read_one(index)
            }

            #[inline(always)]
            #[track_caller]
            fn read_all(&self) -> &[T] {
                let $this = self;
                $inner.read_all()
            }

            #[inline(always)]
            fn unobserved(&self) -> Option<&[T]> {
                let $this = self;
                $inner.unobserved()
            }
        }
    )*};
}

values! {
    |this| [const N: usize] [T; N] => this[..];
    |this| [] Vec<T> => this[..];
    |this| [V: Read<T> + ?Sized] &V => **this;
    |this| [V: Read<T> + ?Sized] &mut V => **this;
    |this| [M: Memory] Array<T, M> => **this;
    |this| [M: Memory] View<'_, T, M> => **this;
    |this| [M: Memory] ViewMut<'_, T, M> => **this;
    |this| [M: Memory] Lent<'_, T, M> => **this;
    |this| [M: Memory] LentMut<'_, T, M> => **this;
}

impl<T: Element> Read<T> for [T] {
    #[inline(always)]
    fn value_count(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    fn read_one(&self, index: usize) -> T {
        self[index]
    }

    #[inline(always)]
    fn read_all(&self) -> &[T] {
        self
    }

    #[inline(always)]
    fn unobserved(&self) -> Option<&[T]> {
        Some(self)
    }
}

impl<T: Element, M: Memory> Read<T> for Slice<T, M> {
    #[inline(always)]
    fn value_count(&self) -> usize {
        self.len()
    }

    #[inline(always)]
    #[track_caller]
    fn read_one(&self, index: usize) -> T {
        self[index]
    }

    #[inline(always)]
    #[track_caller]
    fn read_all(&self) -> &[T] {
        Slice::read_all(self)
    }

    #[inline(always)]
    fn unobserved(&self) -> Option<&[T]> {
        Slice::unobserved(self)
    }
}

impl<T: Element + PartialEq, M: Memory> Slice<T, M> {
    /// Whether the first elements equal `prefix`, at the cost of `==` on them.
    #[inline]
    #[track_caller]
    pub fn starts_with(&self, prefix: &(impl Values<T> + ?Sized)) -> bool {
        prefix.value_count() <= self.len() && *self.view(..prefix.value_count()) == *prefix
    }

    /// Whether the last elements equal `suffix`, at the cost of `==` on them.
    #[inline]
    #[track_caller]
    pub fn ends_with(&self, suffix: &(impl Values<T> + ?Sized)) -> bool {
        self.len().checked_sub(suffix.value_count()).is_some_and(|start| *self.view(start..) == *suffix)
    }
}

macro_rules! compared {
    ($($array:ty),*) => {$(
        /// Reads both sides up to the first difference, and nothing if the lengths differ.
        impl<T: Element + PartialEq, M: Memory, V: Values<T> + ?Sized> PartialEq<V> for $array {
            #[inline]
            #[track_caller]
            fn eq(&self, other: &V) -> bool {
                if let (Some(ours), Some(theirs)) = (Slice::unobserved(self), other.unobserved()) {
                    return ours == theirs;
                }
                let mut index = 0;
                if self.len() != other.value_count() {
                    return false;
                }
                while index < self.len() && self[index] == other.read_one(index) {
                    index += 1;
                }
                index == self.len()
            }
        }

        impl<T: Element + Eq, M: Memory> Eq for $array {}
    )*};
}

compared!(Slice<T, M>, Array<T, M>, View<'_, T, M>, ViewMut<'_, T, M>, Lent<'_, T, M>, LentMut<'_, T, M>);

/// In dictionary order. It reads both sides up to the first difference.
// Not `Ord`, whose `min` and `max` would clash with methods that users give to slices.
impl<T: Element + PartialOrd, M: Memory> PartialOrd for Slice<T, M> {
    #[inline]
    #[track_caller]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        if let (Some(ours), Some(theirs)) = (self.unobserved(), other.unobserved()) {
            return ours.partial_cmp(theirs);
        }
        self.iter().partial_cmp(other)
    }
}
