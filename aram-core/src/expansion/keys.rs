//! What arrays can be indexed by, and what each key does.

use core::{ops::Range, panic::Location, slice};

use super::parts::{Counted, Part};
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
    fn elements_mut(&mut self) -> &mut Slice<Self::Element, Self::Memory>;
    fn offset(&self, position: Self::Position) -> usize;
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

pub struct Load<I, Later, F> {
    pub(super) index: I,
    pub(super) later: Later,
    pub(super) select: F,
}

pub struct Fetch<'a, I, Later, F, P> {
    pub(super) load: Load<I, Later, F>,
    pub(super) part: &'a mut Part<P>,
}

pub struct Store<I, Later, F, P, Assign> {
    pub(super) load: Load<I, Later, F>,
    pub(super) expected: Option<P>,
    pub(super) assign: Assign,
}

/// The bytes of `element` that `used` covers, unless the element's own `Deref` or `Index` has led
/// elsewhere.
#[inline(always)]
fn locate<T>(element: &T, used: impl Counted) -> Option<Range<usize>> {
    let (used, base) = (used.addresses(), core::ptr::from_ref(element).addr());
    let (start, len) = (used.start.wrapping_sub(base), used.end.wrapping_sub(used.start));
    size_of::<T>().checked_sub(len).is_some_and(|last| start <= last).then(|| start..start + len)
}

const OUTSIDE: &str = "this field lies outside the array element: copy the element out first";

impl<A, I, Later, F, Used> Key<A> for Load<I, Later, F>
where
    A: Elements<Position = I> + ?Sized,
    F: FnOnce(&A::Element, Later) -> Used,
    Used: Counted,
{
    type Output = A::Element;

    #[inline(always)]
    #[track_caller]
    fn index(self, array: &A) -> &A::Element {
        let window = array.elements().window();
        let element = &window.uncounted()[array.offset(self.index)];
        let bytes = bytes_of(slice::from_ref(element));
        let part = locate(element, (self.select)(element, self.later)).map_or(bytes, |part| &bytes[part]);
        if !part.is_empty() {
            window.home().report_part_read(part, Location::caller());
        }
        element
    }
}

impl<A, I, Later, F, P: Element> Key<A> for Fetch<'_, I, Later, F, P>
where
    A: Elements<Position = I> + ?Sized,
    F: FnOnce(&A::Element, Later) -> *const P,
{
    type Output = ();

    #[inline(always)]
    #[track_caller]
    fn index(self, array: &A) -> &() {
        let (Load { index, later, select }, window) = (self.load, array.elements().window());
        let element = &window.uncounted()[array.offset(index)];
        let part =
            &bytes_of(slice::from_ref(element))[locate(element, select(element, later)).expect(OUTSIDE)];
        window.home().report_part_read(part, Location::caller());
        self.part.0 = Some((read_bytes(part), read_bytes(part)));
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

impl<I: Copy, Later: Clone, F, P: Element, Assign> Store<I, Later, F, P, Assign> {
    #[inline(always)]
    pub(crate) fn position(&self) -> I {
        self.load.index
    }

    /// Makes the store at `offset`, and reports it.
    #[inline(always)]
    #[track_caller]
    pub(crate) fn make<T: Element, M: Memory>(self, array: &mut Slice<T, M>, offset: usize)
    where
        F: FnOnce(&T, Later) -> *const P,
        Assign: FnOnce(&mut T, Later),
    {
        let Load { later, select, .. } = self.load;
        let (elements, home) = array.window_mut().uncounted_mut();
        let element = &mut elements[offset];
        let part = locate(element, select(element, later.clone())).expect(OUTSIDE);
        let before: P = read_bytes(&bytes_of(slice::from_ref(element))[part.clone()]);
        assert!(
            self.expected.is_none_or(|expected| same_bytes(&expected, &before)),
            "the value of this compound assignment changed its target: bind the value to a variable first"
        );
        (self.assign)(element, later);
        let after = &bytes_of(slice::from_ref(element))[part];
        home.report_part_written(bytes_of(slice::from_ref(&before)), after, Location::caller());
    }
}

/// By words, so that the optimiser sees through it when nothing can have changed.
#[inline(always)]
fn same_bytes<P: Element>(a: &P, b: &P) -> bool {
    let (a, b) =
        (bytes_of(slice::from_ref(a)).as_chunks::<8>(), bytes_of(slice::from_ref(b)).as_chunks::<8>());
    a.0.iter().zip(b.0).all(|(a, b)| a == b) && a.1 == b.1
}

/// Implements `Index` for every key of an array type, and `IndexMut` for stores.
macro_rules! indexed_by_keys {
    ([$($parameters:tt)*] $array:ident, $position:ty) => {
        impl<$($parameters)*, K: $crate::expansion::Key<Self>> core::ops::Index<K> for $array<T, M> {
            type Output = K::Output;

            #[inline(always)]
            #[track_caller]
            fn index(&self, key: K) -> &K::Output {
                key.index(self)
            }
        }

        #[doc(hidden)]
        impl<T: Element, M: Memory, Later: Clone, F, P: Element, Assign>
            core::ops::IndexMut<$crate::expansion::Store<$position, Later, F, P, Assign>> for $array<T, M>
        where
            F: FnOnce(&T, Later) -> *const P,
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
                let offset = $crate::expansion::Elements::offset(self, key.position());
                key.make($crate::expansion::Elements::elements_mut(self), offset);
                &mut []
            }
        }

        impl<$($parameters)*> $array<T, M> {
            #[doc(hidden)]
            pub fn __aram_level<I>(&self, _: I) -> $crate::expansion::Candidate<$position, I> {
                $crate::expansion::Candidate(core::marker::PhantomData)
            }
        }
    };
}

pub(crate) use indexed_by_keys;
