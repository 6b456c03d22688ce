//! The borrowed form of an array.

use core::{
    fmt,
    ops::{Deref, DerefMut},
    panic::Location,
    slice,
};

use super::{Iter, window::Window};
use crate::{Element, Memory, context::Placement, memory::Unobserved};

/// Consecutive elements of an array: what `[T]` is to `Vec<T>`, and the one type that signatures
/// need. `&Array`, `&View` and `&mut ViewMut` all coerce to it.
///
/// `a[i]` reads an element anywhere. Under `#[aram]`, `a[i] = x` and `a[i] += x` write one, and
/// `a[i].field` costs that field alone. `a[i..j]` is a slice again, and costs nothing.
///
/// ```
/// use aram::prelude::*;
///
/// #[aram]
/// fn running_sums<M: Memory>(values: &mut Slice<u64, M>) {
///     for i in 1..values.len() {
///         values[i] += values[i - 1];
///     }
/// }
///
/// let mut values = Ram::default().array_from(&[1, 1, 1, 1])?;
/// running_sums(&mut values.view_mut(1..));
/// assert_eq!(values.to_vec(), [1, 1, 2, 3]);
/// # Ok::<(), aram::Error>(())
/// ```
///
/// `Tail` only makes the type unsized; leave it out.
#[repr(transparent)]
pub struct Slice<T, M, Tail: ?Sized = [()]>(pub(super) Window<T, M, Tail>);

impl<T, M> Slice<T, M> {
    #[inline(always)]
    pub(crate) fn window(&self) -> &Window<T, M> {
        &self.0
    }

    /// The placement of another array over these elements.
    pub(super) fn alias_placement(&self) -> Placement {
        let home = self.0.home();
        let address = home.address_shift.wrapping_add(self.0.uncounted().as_ptr().addr() as u64);
        Placement { address, is_alias: true, ..home.placement }
    }

    #[inline(always)]
    pub(crate) fn window_mut(&mut self) -> &mut Window<T, M> {
        &mut self.0
    }
}

impl<T: Element, M: Memory> Slice<T, M> {
    /// The elements if nobody observes them, so that std's own method can do the work.
    #[inline(always)]
    pub(crate) fn unobserved(&self) -> Option<&[T]> {
        if M::OBSERVES { None } else { Some(self.0.uncounted()) }
    }

    /// Like [`unobserved`](Self::unobserved), for writing.
    #[inline(always)]
    pub(crate) fn unobserved_mut(&mut self) -> Option<&mut [T]> {
        if M::OBSERVES { None } else { Some(self.0.uncounted_mut().0) }
    }

    /// The number of elements.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.uncounted().len()
    }

    /// Whether there are no elements.
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The memory that holds the elements.
    #[inline(always)]
    pub fn memory(&self) -> &M {
        &self.0.home().memory
    }

    /// The logical address of the first element, which tells where the pages of the model begin. An
    /// array starts on a page.
    #[inline(always)]
    pub fn address(&self) -> u64 {
        self.alias_placement().address
    }

    /// Reads element `index`, or returns `None` at no cost if there is none.
    #[inline(always)]
    #[track_caller]
    pub fn get(&self, index: usize) -> Option<T> {
        if index < self.len() { Some(self[index]) } else { None }
    }

    /// Reads the first element, if there is one.
    #[inline(always)]
    #[track_caller]
    pub fn first(&self) -> Option<T> {
        self.get(0)
    }

    /// Reads the last element, if there is one.
    #[inline(always)]
    #[track_caller]
    pub fn last(&self) -> Option<T> {
        self.get(self.len().wrapping_sub(1))
    }

    /// Writes element `index`: `a[index] = value`, for code outside `#[aram]`.
    ///
    /// # Panics
    /// If `index` is out of bounds.
    #[inline(always)]
    #[track_caller]
    pub fn set(&mut self, index: usize, value: T) {
        let (elements, home) = self.0.uncounted_mut();
        home.write(slice::from_mut(&mut elements[index]), &[value], Location::caller());
    }

    /// Exchanges two elements, by reading and writing both.
    ///
    /// # Panics
    /// If an index is out of bounds.
    #[inline(always)]
    #[track_caller]
    pub fn swap(&mut self, i: usize, j: usize) {
        let (first, second) = (self[i], self[j]);
        self.set(i, second);
        self.set(j, first);
    }

    /// The elements by value. Each is read when it is yielded.
    #[inline(always)]
    #[track_caller]
    pub fn iter(&self) -> Iter<'_, T, M> {
        Iter::new(self.0.uncounted(), self.0.home())
    }
}

impl<T: Element, M: Unobserved> Slice<T, M> {
    /// A small array, or one on [`Ram`](crate::Ram), as a plain slice. Its accesses are no part of Q in any
    /// case; add those to a small array to T with [`Memory::charge_small`].
    #[inline(always)]
    pub fn as_slice(&self) -> &[T] {
        self.0.uncounted()
    }

    /// Like [`as_slice`](Self::as_slice), for writing.
    #[inline(always)]
    pub fn as_mut_slice(&mut self) -> &mut [T] {
        self.0.uncounted_mut().0
    }
}

#[doc(hidden)]
impl<T, M> Deref for Slice<T, M> {
    type Target = Window<T, M>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

#[doc(hidden)]
impl<T, M> DerefMut for Slice<T, M> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<'a, T: Element, M: Memory> IntoIterator for &'a Slice<T, M> {
    type Item = T;
    type IntoIter = Iter<'a, T, M>;

    #[inline(always)]
    #[track_caller]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// Lists the elements, and so reads them.
impl<T: Element + fmt::Debug, M: Memory> fmt::Debug for Slice<T, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self).finish()
    }
}

/// Gives a holder of a `slice` field the traits of the [`Slice`] that it lends.
macro_rules! lends_slice {
    (mut $holder:ty) => {
        lends_slice!($holder);

        // Through `DerefMut`, the arguments of these could not read the array.
        impl<T: Element, M: Memory> $holder {
            /// See [`Slice::set`].
            #[inline(always)]
            #[track_caller]
            pub fn set(&mut self, index: usize, value: T) {
                Slice::set(self, index, value);
            }

            /// See [`Slice::swap`].
            #[inline(always)]
            #[track_caller]
            pub fn swap(&mut self, i: usize, j: usize) {
                Slice::swap(self, i, j);
            }

            /// See [`Slice::fill`].
            #[inline(always)]
            #[track_caller]
            pub fn fill(&mut self, value: T) {
                Slice::fill(self, value);
            }

            /// See [`Slice::view_mut`].
            #[inline(always)]
            #[track_caller]
            pub fn view_mut(
                &mut self,
                range: impl core::ops::RangeBounds<usize>,
            ) -> crate::ViewMut<'_, T, M> {
                Slice::view_mut(self, range)
            }

            /// See [`Slice::split_at_mut`].
            #[inline(always)]
            #[track_caller]
            pub fn split_at_mut(
                &mut self,
                mid: usize,
            ) -> (crate::ViewMut<'_, T, M>, crate::ViewMut<'_, T, M>) {
                Slice::split_at_mut(self, mid)
            }
        }

        impl<T: Element, M: Memory> core::ops::DerefMut for $holder {
            #[inline(always)]
            fn deref_mut(&mut self) -> &mut Slice<T, M> {
                &mut self.slice
            }
        }
    };
    ($holder:ty) => {
        impl<T: Element, M: Memory> core::ops::Deref for $holder {
            type Target = Slice<T, M>;

            #[inline(always)]
            fn deref(&self) -> &Slice<T, M> {
                &self.slice
            }
        }

        impl<'a, T: Element, M: Memory> IntoIterator for &'a $holder {
            type Item = T;
            type IntoIter = crate::Iter<'a, T, M>;

            #[inline(always)]
            #[track_caller]
            fn into_iter(self) -> Self::IntoIter {
                Slice::iter(self)
            }
        }

        impl<T: Element + core::fmt::Debug, M: Memory> core::fmt::Debug for $holder {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                Slice::fmt(self, f)
            }
        }
    };
}

pub(super) use lends_slice;
