//! What arrays can be indexed by, and what each key does.

use core::{ops::Range, panic::Location, slice};

use super::{Fetch, Load, Route, Store, Used, locate};
use crate::{
    Element, Memory, Slice,
    element::{bytes_of, read_bytes},
};

/// An array, in which a `Position` selects an element.
pub trait Elements {
    type Position;
    type Element: Element;
    type Memory: Memory;

    fn elements(&self) -> &Slice<Self::Element, Self::Memory>;
    fn offset(&self, position: Self::Position) -> usize;
}

/// An array that may be written.
pub trait ElementsMut: Elements {
    fn elements_mut(&mut self) -> &mut Slice<Self::Element, Self::Memory>;
}

/// What the array `A` can be indexed by.
#[diagnostic::on_unimplemented(
    message = "an array cannot be indexed by `{Self}`",
    label = "not a `usize` or a range of them",
    note = "a `Table` takes a row's number, or `(row, column)`"
)]
pub trait Key<A: ?Sized> {
    type Output: ?Sized;

    fn index(self, array: &A) -> &Self::Output;
}

const OUTSIDE: &str = "this field lies outside the array element: copy the element out first";

/// The bytes of `element` that a store's target is, and those that the store is charged for.
#[inline(always)]
#[track_caller]
pub(super) fn target_in<T, P>(element: &T, (part, route): (*const P, Route)) -> (Range<usize>, Range<usize>) {
    let part = locate(element, part).expect(OUTSIDE);
    (part.clone(), if route.has_own_index { 0..size_of::<T>() } else { part })
}

impl<A, I, Later, F, U> Key<A> for Load<I, Later, F>
where
    A: Elements<Position = I> + ?Sized,
    F: FnOnce(&A::Element, Later) -> (U, Route),
    I: Copy,
    U: Used,
{
    type Output = A::Element;

    #[inline(always)]
    #[track_caller]
    fn index(self, array: &A) -> &A::Element {
        let window = array.elements().window();
        let element = &window.uncounted()[array.offset(self.index)];
        let part = &bytes_of(slice::from_ref(element))[self.bytes_in(element)];
        if !part.is_empty() {
            window.home().report_part_read(part, Location::caller());
        }
        element
    }
}

impl<A, I, Later, F, P: Element> Key<A> for Fetch<'_, I, Later, F, P>
where
    A: Elements<Position = I> + ?Sized,
    F: FnOnce(&A::Element, Later) -> (*const P, Route),
{
    type Output = ();

    #[inline(always)]
    #[track_caller]
    fn index(self, array: &A) -> &() {
        let (Load { index, later, select }, window) = (self.load, array.elements().window());
        let element = &window.uncounted()[array.offset(index)];
        let (part, charged) = target_in(element, select(element, later));
        let bytes = bytes_of(slice::from_ref(element));
        window.home().report_part_read(&bytes[charged], Location::caller());
        *self.fetched = Some(read_bytes(&bytes[part]));
        &()
    }
}

/// A store needs `IndexMut`, which needs this.
impl<A: Elements + ?Sized, I, Later, F, P, Assign> Key<A> for Store<I, Later, F, P, Assign> {
    type Output = [(); 0];

    fn index(self, _: &A) -> &[(); 0] {
        &[]
    }
}

/// Implements `Index` for every key of an array type, and `IndexMut` for stores.
macro_rules! indexed_by_keys {
    ([$($parameters:tt)*] $array:ty, $position:ty) => {
        impl<$($parameters)*, K: $crate::expansion::Key<Self>> core::ops::Index<K> for $array {
            type Output = K::Output;

            #[inline(always)]
            #[track_caller]
            fn index(&self, key: K) -> &K::Output {
                key.index(self)
            }
        }

        #[doc(hidden)]
        impl<$($parameters)*, Later: Clone, F, P: Element, Assign>
            core::ops::IndexMut<$crate::expansion::Store<$position, Later, F, P, Assign>> for $array
        where
            Self: $crate::expansion::ElementsMut<Position = $position, Element = T>,
            F: FnOnce(&T, Later) -> (*const P, $crate::expansion::Route),
            Assign: FnOnce(&mut T, Later),
        {
            #[inline(always)]
            #[track_caller]
            fn index_mut(
                &mut self,
                key: $crate::expansion::Store<$position, Later, F, P, Assign>,
            ) -> &mut [(); 0] {
                // Resolved here, where the type is known, so that the optimiser sees early that the store
                // leaves the array's length alone.
                let offset = $crate::expansion::Elements::offset(self, key.load.index);
                $crate::expansion::make(key, $crate::expansion::ElementsMut::elements_mut(self), offset);
                &mut []
            }
        }

        impl<$($parameters)*> $array {
            #[doc(hidden)]
            pub fn __aram_level<I>(&self, _: I) -> $crate::expansion::Candidate<$position, I> {
                $crate::expansion::Candidate(core::marker::PhantomData)
            }
        }
    };
}

pub(crate) use indexed_by_keys;
