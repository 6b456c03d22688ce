//! The two kinds of index: of an ordinary container, and of an array's element.
//!
//! They have the same methods, so that one expansion type-checks for both. `Later` is the tuple of the
//! indices that follow in the place, as `j` does in `a[i].row[j]`.

use core::marker::PhantomData;

use super::{
    keys::{Fetch, Load, Store},
    parts::{Counted, Part},
    probe::{Never, never},
};
use crate::Element;

/// An index into a container of `E`s that is no array. Each key is the index itself.
pub struct Ordinary<E: ?Sized, Later>(PhantomData<fn(*const E, Later)>);

/// An index of type `I` into an array of `T`s.
pub struct Large<I, T, Later>(PhantomData<fn(I, T, Later)>);

macro_rules! without_data {
    ($([$($parameters:tt)*] $kind:ty),*) => {$(
        impl<$($parameters)*> Default for $kind {
            #[inline(always)]
            fn default() -> Self {
                Self(PhantomData)
            }
        }

        impl<$($parameters)*> Clone for $kind {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<$($parameters)*> Copy for $kind {}
    )*};
}

without_data!([E: ?Sized, Later] Ordinary<E, Later>, [I, T, Later] Large<I, T, Later>);

impl<E: ?Sized, Later> Ordinary<E, Later> {
    #[inline(always)]
    pub fn is_array(self) -> bool {
        false
    }

    #[inline(always)]
    pub fn array_only(self) -> Never {
        never()
    }

    #[inline(always)]
    pub fn ordinary_only(self) {}

    #[inline(always)]
    pub fn or<Kind>(self, other: Kind) -> Kind {
        other
    }

    #[inline(always)]
    pub fn index<I>(self, index: I) -> I {
        index
    }

    #[inline(always)]
    pub fn load<I, Used>(self, index: I, _: Option<Later>, _: impl FnOnce(&E, Later) -> Used) -> I {
        index
    }

    pub fn keep(self, _: Later, _: &mut ()) -> Option<Later> {
        None
    }

    pub fn kept(self, _: &()) -> Later {
        unreachable!("this is called for its type alone")
    }

    pub fn fetch<I, P>(
        self,
        index: I,
        _: Later,
        _: impl FnOnce(&E, Later) -> *const P,
        _: &mut Part<P>,
    ) -> I {
        index
    }

    pub fn store<I, P>(
        self,
        index: I,
        _: Later,
        _: impl FnOnce(&E, Later) -> *const P,
        _: Option<P>,
        _: impl FnOnce(&mut E, Later),
    ) -> I {
        index
    }
}

impl<I, T, Later> Large<I, T, Later> {
    #[inline(always)]
    pub fn is_array(self) -> bool {
        true
    }

    #[inline(always)]
    pub fn array_only(self) {}

    #[inline(always)]
    pub fn ordinary_only(self) -> Never {
        never()
    }

    /// The kind that is an array's, if either is.
    #[inline(always)]
    pub fn or<Kind>(self, _: Kind) -> Self {
        self
    }

    #[inline(always)]
    pub fn index(self, index: I) -> I {
        index
    }

    /// The key that reads what `select` finds in the element.
    #[inline(always)]
    pub fn load<Used: Counted, F: FnOnce(&T, Later) -> Used>(
        self,
        index: I,
        later: Option<Later>,
        select: F,
    ) -> Load<I, Later, F> {
        Load { index, later: later.expect("an array's key evaluates the later indices"), select }
    }

    #[inline(always)]
    pub fn keep(self, later: Later, kept: &mut Option<Later>) -> Option<Later>
    where
        Later: Clone,
    {
        Some(kept.insert(later).clone())
    }

    #[inline(always)]
    pub fn kept(self, kept: &Option<Later>) -> Later
    where
        Later: Clone,
    {
        kept.clone().expect("the array's key came first")
    }

    /// The key that reads what `select` finds in the element into `part`.
    #[inline(always)]
    pub fn fetch<P: Element, F: FnOnce(&T, Later) -> *const P>(
        self,
        index: I,
        later: Later,
        select: F,
        part: &mut Part<P>,
    ) -> Fetch<'_, I, Later, F, P> {
        Fetch { load: Load { index, later, select }, part }
    }

    /// The key that lets `assign` write what `select` finds, which must still be as `expected`.
    #[inline(always)]
    pub fn store<P: Element, F: FnOnce(&T, Later) -> *const P, A: FnOnce(&mut T, Later)>(
        self,
        index: I,
        later: Later,
        select: F,
        expected: Option<P>,
        assign: A,
    ) -> Store<I, Later, F, P, A> {
        Store { load: Load { index, later, select }, expected, assign }
    }
}
