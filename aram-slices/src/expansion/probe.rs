//! How the macro learns the types in a place, from a copy of it that is never run.

use core::marker::PhantomData;
use core::ops::{Deref, Index};

use super::inference::inferred;
use super::kinds::{Large, Ordinary};
use crate::counted::Counted;

/// Every indexable type. Calling a method of it dereferences as far as indexing would.
pub trait Container<I>: Index<I> {
    #[doc(hidden)]
    fn __aram_container(&self, _: I) -> &Self {
        self
    }

    /// An array shadows this with an inherent method that returns a [`Candidate`].
    #[doc(hidden)]
    fn __aram_level(&self, _: I) -> NoArray<I> {
        NoArray(PhantomData)
    }
}

impl<I, C: Index<I> + ?Sized> Container<I> for C {}

/// An index that selects no element of an array.
pub struct NoArray<I>(PhantomData<fn(I)>);

impl<I> NoArray<I> {
    pub fn __aram_kind<E: ?Sized, Later>(&self, _: *const E, _: Later) -> Ordinary<I, E, Later> {
        inferred()
    }
}

/// An index of type `I` into an array whose elements a `Position` selects. An index whose type is
/// still open becomes a `Position`.
pub struct Candidate<Position, I>(pub PhantomData<(Position, I)>);

impl<I> Candidate<I, I> {
    pub fn __aram_kind<T, Later>(&self, _: *const T, _: Later) -> Large<I, T, Later> {
        inferred()
    }
}

impl<Position, I> Deref for Candidate<Position, I> {
    type Target = NoArray<I>;

    fn deref(&self) -> &NoArray<I> {
        &NoArray(PhantomData)
    }
}

impl<T> Counted<T> {
    #[doc(hidden)]
    pub fn __aram_level<I>(&self, _: I) -> Candidate<usize, I> {
        Candidate(PhantomData)
    }
}

/// The kinds along the target of an assignment, and its type `P`.
pub struct Target<Kinds, P>(Kinds, PhantomData<fn(P) -> P>);

/// The type of the target at this pointer.
pub fn target<Kinds, P>(kinds: Kinds, _: *const P) -> Target<Kinds, P> {
    Target(kinds, PhantomData)
}

impl<Kinds: Default, P> Default for Target<Kinds, P> {
    #[inline(always)]
    fn default() -> Self {
        Self(Kinds::default(), PhantomData)
    }
}

impl<Kinds, P> Target<Kinds, P> {
    /// Coerces `value` as assigning it would.
    #[inline(always)]
    pub fn assigned(self, value: P) -> (Kinds, P) {
        (self.0, value)
    }

    #[inline(always)]
    pub fn updated<V>(self) -> (Kinds, Operands<P, V>) {
        (self.0, Operands(PhantomData, PhantomData))
    }
}

/// The types on the two sides of a compound assignment.
pub struct Operands<P, V>(PhantomData<fn(P, V) -> V>, PhantomData<fn() -> P>);

impl<P, V> Operands<P, V> {
    pub fn __aram_target<'a>(&self) -> &'a mut P {
        unreachable!("this is called for its type alone")
    }

    pub fn __aram_value(&self) -> V {
        unreachable!("this is called for its type alone")
    }

    #[inline(always)]
    pub fn __aram_same(&self, value: V) -> V {
        value
    }
}
