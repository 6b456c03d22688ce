//! The two kinds of index: of an ordinary container, and of an array's element.
//!
//! They have the same methods, so that one expansion type-checks for both. `Later` is the tuple of the
//! indices that follow in the place, as `j` does in `a[i].row[j]`. The `*` of a reference counts as an
//! index of type `()`, which is an array's if the reference is a [`Mut`].

use core::marker::PhantomData;
use core::ops::DerefMut;

use super::inference::{Never, never};
use super::keys::{Fetch, Load, Opened, Prior, Store};
use super::parts::{Route, Used};
use crate::element::Mut;

/// An index of type `I` into a container of `E`s that is no array. Each key is the index itself.
pub struct Ordinary<I, E: ?Sized, Later>(PhantomData<fn(I, *const E, Later)>);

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

without_data!([I, E: ?Sized, Later] Ordinary<I, E, Later>, [I, T, Later] Large<I, T, Later>);

impl<I, E: ?Sized, Later> Ordinary<I, E, Later> {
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
    pub fn index(self, index: I) -> I {
        index
    }

    #[inline(always)]
    pub fn load<U>(self, index: I, _: Option<Later>, _: impl FnOnce(&E, Later) -> U) -> I {
        index
    }

    pub fn keep(self, _: Later, _: &mut ()) -> Option<Later> {
        None
    }

    pub fn kept(self, _: &()) -> Later {
        unreachable!("this is called for its type alone")
    }

    pub fn fetch<P>(
        self,
        index: I,
        _: Later,
        _: impl FnOnce(&E, Later) -> (*const P, Route),
        _: &mut Option<P>,
    ) -> I {
        index
    }

    pub fn store<P>(
        self,
        index: I,
        _: Later,
        _: impl FnOnce(&E, Later) -> (*const P, Route),
        _: Prior<P>,
        _: impl FnOnce(&mut E, Later),
    ) -> I {
        index
    }

    pub fn store_through<R: ?Sized>(self, _: &mut R, _: I) {}

    #[inline(always)]
    pub fn open(self, index: I) -> I {
        index
    }

    #[inline(always)]
    pub fn open_reference(self, reference: &mut impl DerefMut<Target = E>) -> &mut E {
        reference
    }

    #[inline(always)]
    pub fn guard<P: ?Sized>(self, part: &mut P) -> &mut P {
        part
    }
}

/// Any variable but a `Mut` is passed on as it is.
impl<R> Ordinary<(), R, ()> {
    pub fn again(self, _: &mut R) -> R {
        unreachable!("this is called for its type alone")
    }

    #[inline]
    pub fn same(self, value: R) -> R {
        value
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
    pub fn load<U: Used, F: FnOnce(&T, Later) -> (U, Route)>(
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

    /// The key that reads what `select` finds in the element into `fetched`.
    #[inline(always)]
    pub fn fetch<P, F: FnOnce(&T, Later) -> (*const P, Route)>(
        self,
        index: I,
        later: Later,
        select: F,
        fetched: &mut Option<P>,
    ) -> Fetch<'_, I, Later, F, P> {
        Fetch { load: Load { index, later, select }, fetched }
    }

    /// The key that lets `assign` write what `select` finds.
    #[inline(always)]
    pub fn store<P, F: FnOnce(&T, Later) -> (*const P, Route), A: FnOnce(&mut T, Later)>(
        self,
        index: I,
        later: Later,
        select: F,
        prior: Prior<P>,
        assign: A,
    ) -> Store<I, Later, F, P, A> {
        Store { load: Load { index, later, select }, prior, assign }
    }

    #[inline]
    #[track_caller]
    pub fn store_through<P, F: FnOnce(&T, Later) -> (*const P, Route), A: FnOnce(&mut T, Later)>(
        self,
        reference: &mut Mut<'_, T>,
        store: Store<I, Later, F, P, A>,
    ) where
        Later: Clone,
    {
        store.make_by_address(reference.element);
    }

    /// The key that borrows an element mutably. What is borrowed of it goes to [`guard`](Self::guard).
    #[inline]
    pub fn open(self, index: I) -> Opened<I> {
        Opened(index)
    }

    #[inline]
    pub fn open_reference<'a>(self, reference: &'a mut Mut<'_, T>) -> &'a mut T {
        reference.element
    }

    #[inline]
    pub fn guard<P: ?Sized>(self, part: &mut P) -> Mut<'_, P> {
        Mut::new(part)
    }
}

/// A `Mut` is passed on as Rust passes a `&mut`: by borrowing it again.
impl<T> Large<(), T, ()> {
    #[inline]
    pub fn again<'a>(self, reference: &'a mut Mut<'_, T>) -> Mut<'a, T> {
        Mut::new(reference.element)
    }

    pub fn same(self, reference: Mut<'_, T>) -> Mut<'_, T> {
        reference
    }
}
