//! Arrays as the arguments of functions under `#[aram(slices)]`.

use core::{ops::Range, slice};

use aram_slices::{
    __argument_by_deref,
    __private::{Observer, Origin, PlainAccess, ReadAll, Returns},
    AsMutSlice, AsSlice,
};

use super::{Array, Lent, LentMut, Slice, View, ViewMut, window::Home};
use crate::{Access, Element, Event, Memory, Site};

impl<T: Element, M: Memory> AsSlice<T> for Slice<T, M> {
    type Origin = Home<M>;

    #[inline(always)]
    fn __aram_open(&self) -> (&[T], &Home<M>) {
        (self.0.uncounted(), self.0.home())
    }
}

impl<T: Element, M: Memory> AsMutSlice<T> for Slice<T, M> {
    #[inline(always)]
    fn __aram_open_mut(&mut self) -> (&mut [T], &Home<M>) {
        let (elements, home) = self.0.uncounted_mut();
        home.report_exposed(elements);
        (elements, home)
    }
}

__argument_by_deref!(mut [T: Element, M: Memory] Array<T, M> => Slice<T, M>);
__argument_by_deref!(mut [T: Element, M: Memory] ViewMut<'_, T, M> => Slice<T, M>);
__argument_by_deref!(mut [T: Element, M: Memory] LentMut<'_, T, M> => Slice<T, M>);
__argument_by_deref!([T: Element, M: Memory] View<'_, T, M> => Slice<T, M>);
__argument_by_deref!([T: Element, M: Memory] Lent<'_, T, M> => Slice<T, M>);

impl<T: Element, M: Memory> ReadAll for Slice<T, M> {
    type Element = T;

    #[inline(always)]
    #[track_caller]
    fn __aram_read_all(&self) -> &[T] {
        self.read_all()
    }
}

impl<M: Memory> Origin for Home<M> {
    const IS_OBSERVED: bool = M::OBSERVES;

    #[inline(always)]
    fn observer(&self) -> Option<&dyn Observer> {
        Some(self)
    }
}

// SAFETY: the block holds elements, for as long as its home can be reached.
unsafe impl<M: Memory> Observer for Home<M> {
    fn addresses(&self) -> Range<usize> {
        let bytes = self.block.bytes();
        bytes.addr().get()..bytes.addr().get() + bytes.len()
    }

    fn has_bytes(&self) -> bool {
        true
    }

    fn on_access(&self, access: PlainAccess<'_>) {
        let bytes = access.bytes.unwrap_or_default();
        event_of(access, bytes, self.placement.array, self.address_shift).tell(&self.memory);
    }
}

/// `address_shift` is the logical address of a byte, less its physical one.
#[inline]
pub(super) fn event_of<'a>(
    plain: PlainAccess<'_>,
    (before, after): (&'a [u8], &'a [u8]),
    array: u64,
    address_shift: u64,
) -> Event<'a> {
    let access = Access {
        array,
        address: address_shift.wrapping_add(plain.address as u64),
        physical_address: plain.address,
        value_bytes: plain.value_bytes,
        values: plain.values,
        before,
        after,
        site: Site::at(plain.line),
    };
    if plain.is_write { Event::Write(access) } else { Event::Read(access) }
}

impl<M: Memory> Home<M> {
    /// Checks that a function's result lies in this array.
    #[inline(always)]
    fn assert_holds<T>(&self, part: &[T]) {
        let (held, part) = (self.addresses(), part.as_ptr_range());
        assert!(
            part.is_empty() || held.start <= part.start.addr() && part.end.addr() <= held.end,
            "the function returned a slice that is no part of the array it was given"
        );
    }
}

impl<'a, T: Element, M: Memory + 'a> Returns<'a, T> for Home<M> {
    type Slice = View<'a, T, M>;
    type SliceMut = ViewMut<'a, T, M>;
    type ElementMut = ViewMut<'a, T, M>;

    #[inline(always)]
    fn slice(&'a self, part: &'a [T]) -> View<'a, T, M> {
        self.assert_holds(part);
        View::of(part, self)
    }

    #[inline(always)]
    fn slice_mut(&'a self, part: &'a mut [T]) -> ViewMut<'a, T, M> {
        self.assert_holds(part);
        ViewMut::of(part, self)
    }

    #[inline(always)]
    fn element_mut(&'a self, element: &'a mut T) -> ViewMut<'a, T, M> {
        self.slice_mut(slice::from_mut(element))
    }
}

/// No type is this.
#[diagnostic::on_unimplemented(
    message = "an array is a slice only under `#[aram]`",
    note = "write `let name = array.as_std();` or `as_std_mut()` as a statement of the function's own block"
)]
pub trait UnderSlices {}

impl<T: Element, M: Memory> Slice<T, M> {
    /// The elements as a `&[T]` that is counted. It is for a struct that owns an array, whose methods have no
    /// slice to take as a parameter.
    ///
    /// It compiles only under `#[aram]` or `#[aram(slices)]`, in a `let` of the function's outermost block. The array stays
    /// borrowed to the end of the function.
    ///
    /// ```
    /// use aram::prelude::*;
    ///
    /// struct Scores<M: Memory>(Array<u32, M>);
    ///
    /// #[aram(slices)]
    /// impl<M: Memory> Scores<M> {
    ///     fn halve(&mut self) {
    ///         let scores = self.0.as_std_mut();
    ///         scores.iter_mut().for_each(|score| *score /= 2);
    ///     }
    /// }
    ///
    /// let memory = Counting::new(Ram::default());
    /// let mut scores = Scores(memory.array_from(&[10, 20])?);
    /// assert_eq!(memory.measure(|| scores.halve()).1.writes, 2);
    /// # Ok::<(), aram::Error>(())
    /// ```
    pub fn as_std(&self) -> &[T]
    where
        T: UnderSlices,
    {
        &[]
    }

    /// Like [`as_std`](Self::as_std), for writing.
    pub fn as_std_mut(&mut self) -> &mut [T]
    where
        T: UnderSlices,
    {
        &mut []
    }
}
