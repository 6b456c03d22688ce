//! Lets one expansion serve a [`Mut`] and any other value. Each wrapper has an inherent method for the one,
//! and a fallback of the same name for all others.

use core::{marker::PhantomData, ops::Deref, panic::Location};

use super::{
    keys::Load,
    kinds::{Large, Ordinary},
    parts::{Route, Used},
    patterns::Shapes,
    probe::inferred,
};
use crate::{
    counted::Counted,
    element::{Loan, Mut},
    observer,
};

/// A variable that may be a `Mut`, borrowed.
pub struct Reference<'a, R: ?Sized>(OtherReference<'a, R>);

pub struct OtherReference<'a, R: ?Sized>(&'a R);

impl<'a, R: ?Sized> Reference<'a, R> {
    #[inline(always)]
    pub fn new(reference: &'a R) -> Self {
        Self(OtherReference(reference))
    }
}

impl<'a, 'b, T> Reference<'a, Mut<'b, T>> {
    pub fn __aram_kind<Later>(&self, _: *const T, _: Later) -> Large<(), T, Later> {
        inferred()
    }

    /// Reads what `select` finds in the element.
    #[inline]
    #[track_caller]
    pub fn __aram_read<U: Used>(&self, select: impl FnOnce(&T, ()) -> (U, Route)) -> &'a T {
        let element = &*self.0.0.element;
        observer::read_part(
            element,
            &Load { index: (), later: (), select }.bytes_in(element),
            Location::caller(),
        );
        element
    }

    pub fn __aram_passing(&self) -> PassMut<T> {
        inferred()
    }
}

impl<'a, R: ?Sized> Deref for Reference<'a, R> {
    type Target = OtherReference<'a, R>;

    #[inline(always)]
    fn deref(&self) -> &OtherReference<'a, R> {
        &self.0
    }
}

impl<'a, R: ?Sized> OtherReference<'a, R> {
    pub fn __aram_kind<E: ?Sized, Later>(&self, _: *const E, _: Later) -> Ordinary<(), E, Later> {
        inferred()
    }

    #[inline(always)]
    pub fn __aram_read<U>(&self, _: impl FnOnce(&R, ()) -> U) -> &'a R {
        self.0
    }

    pub fn __aram_passing(&self) -> PassOther<R> {
        inferred()
    }
}

/// Passes a `Mut` on as Rust passes a `&mut`: by borrowing it again.
pub struct PassMut<T>(PhantomData<fn(T)>);

/// Passes any other variable on as it is.
pub struct PassOther<R: ?Sized>(PhantomData<fn(*const R)>);

super::kinds::without_data!([T] PassMut<T>, [R: ?Sized] PassOther<R>);

impl<T> PassMut<T> {
    #[inline]
    pub fn is_array(self) -> bool {
        true
    }

    #[inline]
    pub fn array_only(self) {}

    pub fn ordinary_only(self) -> super::probe::Never {
        super::never()
    }

    #[inline]
    pub fn again<'a>(self, reference: &'a mut Mut<'_, T>) -> Mut<'a, T> {
        Mut::new(reference.element)
    }

    pub fn same(self, reference: Mut<'_, T>) -> Mut<'_, T> {
        reference
    }
}

impl<R> PassOther<R> {
    #[inline]
    pub fn is_array(self) -> bool {
        false
    }

    pub fn array_only(self) -> super::probe::Never {
        super::never()
    }

    #[inline]
    pub fn ordinary_only(self) {}

    pub fn again(self, _: &mut R) -> R {
        unreachable!("this is called for its type alone")
    }

    #[inline]
    pub fn same(self, value: R) -> R {
        value
    }
}

/// A value on its way to code that wants a real `&mut T`. For all but a `Mut`, [`Unchanged`] has its methods.
pub struct Outgoing<V>(pub V);

impl<'a, T> Outgoing<Mut<'a, T>> {
    /// Lends the element for as long as `loan` lives, which is to the end of the statement.
    #[inline]
    #[track_caller]
    pub fn __aram_lend<'l>(self, is_written: bool, loan: &'l mut Option<Loan<'a, T>>) -> &'l mut T {
        loan.insert(Loan::new(self.0, is_written, Location::caller())).element()
    }
}

impl<'a, T, const N: usize> Outgoing<Mut<'a, [T; N]>> {
    /// A row needs no loan, since it is a slice itself.
    #[inline]
    pub fn __aram_row(self) -> &'a mut Counted<T> {
        Counted::new_mut(self.0.element)
    }
}

impl<'a, T> Outgoing<Mut<'a, [T]>> {
    #[inline]
    pub fn __aram_row(self) -> &'a mut Counted<T> {
        Counted::new_mut(self.0.element)
    }
}

impl<'a, 'b, T> Outgoing<&'a mut Mut<'b, T>> {
    /// The receiver of a method that may change it.
    #[inline]
    pub fn __aram_receiver(self) -> Mut<'a, T> {
        Mut::new(self.0.element)
    }
}

pub trait Unchanged<V>: Sized {
    fn __aram_receiver(self) -> V;

    #[inline]
    fn __aram_lend(self, _: bool, _: &mut Option<()>) -> V {
        self.__aram_receiver()
    }

    #[inline]
    fn __aram_matched(self, _: Shapes<'_>) -> V {
        self.__aram_receiver()
    }

    #[inline]
    fn __aram_bound(self) -> V {
        self.__aram_receiver()
    }

    #[inline]
    fn __aram_row(self) -> V {
        self.__aram_receiver()
    }
}

impl<V> Unchanged<V> for Outgoing<V> {
    #[inline]
    fn __aram_receiver(self) -> V {
        self.0
    }
}
