//! Lets one expansion serve a variable that is a [`Mut`], and any other.

use core::slice;

use super::dispatch::{Dispatch, Fallback};
use super::inference::inferred;
use super::kinds::{Large, Ordinary};
use crate::counted::Counted;
use crate::element::{Mut, Unread, Watched};

/// A variable that may be a `Mut`, borrowed.
pub type Reference<'a, R> = Dispatch<&'a R>;

impl<'a, 'b, T> Reference<'a, Mut<'b, T>> {
    pub fn __aram_kind<Later>(&self, _: *const T, _: Later) -> Large<(), T, Later> {
        inferred()
    }

    pub fn __aram_passing(&self) -> Large<(), T, ()> {
        inferred()
    }
}

/// A borrowed variable that leads to one element.
pub trait OneElement {
    type Slice;

    fn into_slice(self) -> Self::Slice;
}

impl<'a, T> OneElement for &'a Mut<'_, T> {
    type Slice = &'a Counted<T>;

    #[inline]
    fn into_slice(self) -> &'a Counted<T> {
        Counted::new(slice::from_ref(self.element))
    }
}

impl<'a, T> OneElement for &Unread<'a, T> {
    type Slice = &'a Counted<T>;

    #[inline]
    fn into_slice(self) -> &'a Counted<T> {
        Counted::new(slice::from_ref(self.element))
    }
}

/// As the closure of `filter` gets it.
impl<'a, R> OneElement for &&'a Watched<R>
where
    &'a Watched<R>: OneElement,
{
    type Slice = <&'a Watched<R> as OneElement>::Slice;

    #[inline]
    fn into_slice(self) -> Self::Slice {
        <&Watched<R>>::into_slice(*self)
    }
}

impl<'a, R> Reference<'a, R>
where
    &'a R: OneElement,
{
    /// The element as a slice of one, in which a field is read as in any slice.
    #[inline]
    pub fn __aram_alone(&self) -> <&'a R as OneElement>::Slice {
        self.0.0.into_slice()
    }
}

impl<'a, R: ?Sized> Fallback<&'a R> {
    pub fn __aram_kind<E: ?Sized, Later>(&self, _: *const E, _: Later) -> Ordinary<(), E, Later> {
        inferred()
    }

    #[inline(always)]
    pub fn __aram_alone(&self) -> &'a [R]
    where
        R: Sized,
    {
        slice::from_ref(self.0)
    }

    pub fn __aram_passing(&self) -> Ordinary<(), R, ()> {
        inferred()
    }
}
