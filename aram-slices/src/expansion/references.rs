//! Lets one expansion serve a [`Mut`] and any other value. Each wrapper has an inherent method for the one,
//! and a fallback of the same name for all others.

use core::{marker::PhantomData, ops::Deref, slice};

use super::{
    kinds::{Large, Ordinary},
    patterns::{Pattern, Untouched},
    probe::inferred,
};
use crate::{
    counted::Counted,
    element::{Mut, Unread, Watched},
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

    pub fn __aram_passing(&self) -> PassMut<T> {
        inferred()
    }
}

/// A borrowed variable that leads to one element.
pub trait Alone {
    type Slice;

    fn alone(self) -> Self::Slice;
}

impl<'a, T> Alone for &'a Mut<'_, T> {
    type Slice = &'a Counted<T>;

    #[inline]
    fn alone(self) -> &'a Counted<T> {
        Counted::new(slice::from_ref(self.element))
    }
}

impl<'a, T> Alone for &Unread<'a, T> {
    type Slice = &'a Counted<T>;

    #[inline]
    fn alone(self) -> &'a Counted<T> {
        Counted::new(slice::from_ref(self.element))
    }
}

/// As the closure of `filter` gets it.
impl<'a, R> Alone for &&'a Watched<R>
where
    &'a Watched<R>: Alone,
{
    type Slice = <&'a Watched<R> as Alone>::Slice;

    #[inline]
    fn alone(self) -> Self::Slice {
        <&Watched<R>>::alone(*self)
    }
}

impl<'a, R> Reference<'a, R>
where
    &'a R: Alone,
{
    /// The element as a slice of one, in which a field is read as in any slice.
    #[inline]
    pub fn __aram_alone(&self) -> <&'a R as Alone>::Slice {
        self.0.0.alone()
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
    pub fn __aram_alone(&self) -> &'a [R]
    where
        R: Sized,
    {
        slice::from_ref(self.0)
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

impl<'a, T, const N: usize> Outgoing<Unread<'a, [T; N]>> {
    #[inline]
    pub fn __aram_row(self) -> &'a Counted<T> {
        Counted::new(self.0.element)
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
    fn __aram_lend_receiver(self, _: bool) -> V {
        self.__aram_receiver()
    }

    #[inline]
    fn __aram_lend_row(self, _: i32, _: &mut Option<()>) -> V {
        self.__aram_receiver()
    }

    #[inline]
    fn __aram_matched(self, _: Pattern<'_>) -> (Untouched, V) {
        (Untouched, self.__aram_receiver())
    }

    #[inline]
    fn __aram_unread(self) -> V {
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
