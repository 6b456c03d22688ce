//! Iterators: std's own, with each item converted as it is yielded. Items that are skipped cost nothing.

use core::iter::FusedIterator;
use core::marker::PhantomData;
use core::panic::Location;
use core::{fmt, slice};

use super::Counted;
use crate::element::{Mut, Unread};
use crate::observer::Line;
use crate::report;

/// An item of an iterator over a plain slice, and what stands for it.
pub trait Convert<Plain> {
    type Item;

    fn convert(item: Plain, line: Line) -> Self::Item;
}

/// Converts references to elements.
#[derive(Clone, Copy, Debug)]
pub struct Elements;

/// Converts references to elements, of which only fields will be read.
#[derive(Clone, Copy, Debug)]
pub struct Fields;

/// Converts pieces of the slice.
#[derive(Clone, Copy, Debug)]
pub struct Pieces;

macro_rules! convert {
    ($($what:ty: |$item:ident: $plain:ty, $line:pat_param| -> $counted:ty $body:block)*) => {$(
        impl<'a, T> Convert<$plain> for $what {
            type Item = $counted;

            #[inline]
            fn convert($item: $plain, $line: Line) -> $counted $body
        }
    )*};
}

convert! {
    Elements: |element: &'a T, line| -> &'a T { report::read(element, line) }
    Elements: |element: &'a mut T, _| -> Mut<'a, T> { Mut::new(element) }
    Fields: |element: &'a T, _| -> Unread<'a, T> { Unread::new(element) }
    Pieces: |piece: &'a [T], _| -> &'a Counted<T> { Counted::new(piece) }
    Pieces: |piece: &'a mut [T], _| -> &'a mut Counted<T> { Counted::new_mut(piece) }
}

/// The iterator `I` of a plain slice, over a counted one.
#[derive(Clone)]
pub struct Converted<I, What> {
    pub(crate) plain: I,
    line: Line,
    thread: PhantomData<*const What>,
}

pub type Iter<'a, T> = Converted<slice::Iter<'a, T>, Elements>;
pub type IterMut<'a, T> = Converted<slice::IterMut<'a, T>, Elements>;

impl<I, What> Converted<I, What> {
    #[inline]
    #[track_caller]
    pub(crate) fn new(plain: I) -> Self {
        Self { plain, line: Location::caller(), thread: PhantomData }
    }
}

impl<I: Iterator, What: Convert<I::Item>> Iterator for Converted<I, What> {
    type Item = What::Item;

    #[inline]
    fn next(&mut self) -> Option<What::Item> {
        Some(What::convert(self.plain.next()?, self.line))
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<What::Item> {
        Some(What::convert(self.plain.nth(n)?, self.line))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.plain.size_hint()
    }

    fn count(self) -> usize {
        self.plain.count()
    }

    fn last(self) -> Option<What::Item> {
        Some(What::convert(self.plain.last()?, self.line))
    }
}

impl<I: DoubleEndedIterator, What: Convert<I::Item>> DoubleEndedIterator for Converted<I, What> {
    #[inline]
    fn next_back(&mut self) -> Option<What::Item> {
        Some(What::convert(self.plain.next_back()?, self.line))
    }

    #[inline]
    fn nth_back(&mut self, n: usize) -> Option<What::Item> {
        Some(What::convert(self.plain.nth_back(n)?, self.line))
    }
}

impl<I: ExactSizeIterator, What: Convert<I::Item>> ExactSizeIterator for Converted<I, What> {}
impl<I: FusedIterator, What: Convert<I::Item>> FusedIterator for Converted<I, What> {}

impl<I, What> fmt::Debug for Converted<I, What> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Converted").finish_non_exhaustive()
    }
}

impl<'a, T> Iter<'a, T> {
    #[inline]
    pub fn as_slice(&self) -> &'a Counted<T> {
        Counted::new(self.plain.as_slice())
    }
}

impl<'a, T> IterMut<'a, T> {
    #[inline]
    pub fn into_slice(self) -> &'a mut Counted<T> {
        Counted::new_mut(self.plain.into_slice())
    }
}

impl<T> Counted<T> {
    #[inline]
    #[track_caller]
    pub fn iter(&self) -> Iter<'_, T> {
        Converted::new(self.elements.iter())
    }

    #[inline]
    pub fn iter_mut(&mut self) -> IterMut<'_, T> {
        Converted::new(self.elements.iter_mut())
    }
}

impl<'a, T> IntoIterator for &'a Counted<T> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    #[inline]
    #[track_caller]
    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut Counted<T> {
    type Item = Mut<'a, T>;
    type IntoIter = IterMut<'a, T>;

    #[inline]
    fn into_iter(self) -> IterMut<'a, T> {
        self.iter_mut()
    }
}

impl<'a, T, const N: usize> IntoIterator for Mut<'a, [T; N]> {
    type Item = Mut<'a, T>;
    type IntoIter = IterMut<'a, T>;

    #[inline]
    fn into_iter(self) -> IterMut<'a, T> {
        Counted::new_mut(self.element).iter_mut()
    }
}
