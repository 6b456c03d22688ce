//! Reports accesses to values of any type, by their address. A value that no observer holds is plain data.

#![allow(unsafe_code)]

use core::mem::MaybeUninit;
use core::ops::Range;
use core::ptr::{self, NonNull};
use core::slice;

use crate::observer::{Line, PlainAccess};
use crate::scope::observer_of;

/// The bytes of a value, which may be padding.
#[derive(Clone, Copy)]
struct Bytes<'a>(NonNull<[u8]>, core::marker::PhantomData<&'a ()>);

impl<'a> Bytes<'a> {
    fn of<T: ?Sized>(value: &'a T) -> Self {
        Self(
            NonNull::slice_from_raw_parts(NonNull::from(value).cast(), size_of_val(value)),
            Default::default(),
        )
    }

    fn part(self, range: &Range<usize>) -> Self {
        assert!(range.start <= range.end && range.end <= self.0.len());
        // SAFETY: the line above checked the bounds.
        Self(NonNull::slice_from_raw_parts(unsafe { self.0.cast().add(range.start) }, range.len()), self.1)
    }

    fn address(self) -> usize {
        self.0.addr().get()
    }
}

/// Reports an access to `place`. `before` and `after` are `place` itself, or other values of its type.
fn report_access(
    is_write: bool,
    place: Bytes<'_>,
    [before, after]: [Bytes<'_>; 2],
    values: usize,
    line: Line,
) {
    let (address, len) = (place.address(), place.0.len());
    observer_of(address, len, &mut |observer| {
        let mut bytes = None;
        if observer.has_bytes() {
            // SAFETY: the observer vouches for `place`, and so for the type of all three, which are borrowed.
            bytes = Some(unsafe { (before.0.as_ref(), after.0.as_ref()) });
        }
        observer.on_access(PlainAccess { is_write, address, value_bytes: len / values, values, bytes, line });
    });
}

/// Whether two values of the type at `place` are known to have the same bytes.
fn are_equal(place: Bytes<'_>, first: Bytes<'_>, second: Bytes<'_>) -> bool {
    let mut are_equal = false;
    observer_of(place.address(), place.0.len(), &mut |observer| {
        // SAFETY: as in `report_access`.
        are_equal = observer.has_bytes() && unsafe { first.0.as_ref() == second.0.as_ref() };
    });
    are_equal
}

#[inline]
pub(crate) fn read<T: ?Sized>(value: &T, line: Line) -> &T {
    read_part(value, &(0..size_of_val(value)), line);
    value
}

/// Reports a read of these bytes of `element`.
#[inline]
pub(crate) fn read_part<T: ?Sized>(element: &T, part: &Range<usize>, line: Line) {
    let part = Bytes::of(element).part(part);
    report_access(false, part, [part; 2], 1, line);
}

#[inline]
pub(crate) fn read_all<T>(values: &[T], line: Line) -> &[T] {
    report_access(false, Bytes::of(values), [Bytes::of(values); 2], values.len(), line);
    values
}

/// Reports that `source` is about to be copied over `target`.
#[inline]
pub(crate) fn copying<T>(target: &[T], source: &[T], line: Line) {
    assert_eq!(target.len(), source.len());
    report_access(true, Bytes::of(target), [Bytes::of(target), Bytes::of(source)], target.len(), line);
}

/// The bytes that a `P` had before a write. It is never used as a `P`.
pub(crate) struct Before<P> {
    bytes: MaybeUninit<P>,
    /// Where they lay. Only the value there is compared with them.
    address: usize,
}

impl<P> Before<P> {
    /// Copies the `P` at `offset` in `element`.
    #[inline]
    pub fn of<T>(element: &T, offset: usize) -> Self {
        let part = Bytes::of(element).part(&(offset..offset + size_of::<P>()));
        // SAFETY: `part` checked the bounds, and `MaybeUninit` takes any bytes.
        Self { bytes: unsafe { ptr::read_unaligned(part.0.as_ptr().cast()) }, address: part.address() }
    }

    /// These bytes of `element`, as they were and as they are.
    #[inline]
    fn and_now<'a, T>(&'a self, element: &'a T, part: &Range<usize>) -> [Bytes<'a>; 2] {
        let now = Bytes::of(element).part(part);
        let offset = now.address().checked_sub(self.address).expect("the part was copied");
        [Bytes::of(&self.bytes).part(&(offset..offset + part.len())), now]
    }

    /// Reports that these bytes of `element` have been written.
    #[inline]
    pub fn written<T>(&self, element: &T, part: &Range<usize>, line: Line) {
        let [before, now] = self.and_now(element, part);
        report_access(true, now, [before, now], 1, line);
    }

    /// Lets `change` write these bytes of `element`, and reports that.
    #[inline]
    pub fn change<T, R>(
        &self,
        element: &mut T,
        part: &Range<usize>,
        line: Line,
        change: impl FnOnce(&mut T) -> R,
    ) -> R {
        change_and_report(
            element,
            change,
            |it| !self.still_holds(it, part),
            |it| self.written(it, part, line),
        )
    }

    /// Whether these bytes of `element` are known to be as they were.
    #[inline]
    pub fn still_holds<T>(&self, element: &T, part: &Range<usize>) -> bool {
        let [before, now] = self.and_now(element, part);
        part.is_empty() || are_equal(now, before, now)
    }
}

/// Lets `change` write to `element`, and then calls `report`. An operator may panic after it has written, so then the
/// report is made too, if the element `has_changed`.
#[inline(always)]
pub fn change_and_report<T: ?Sized, R>(
    element: &mut T,
    change: impl FnOnce(&mut T) -> R,
    has_changed: impl Fn(&T) -> bool,
    report: impl Fn(&T),
) -> R {
    struct OnPanic<'a, T: ?Sized, F: Fn(&T)>(&'a mut T, F);
    impl<T: ?Sized, F: Fn(&T)> Drop for OnPanic<'_, T, F> {
        #[inline(always)]
        fn drop(&mut self) {
            self.1(self.0);
        }
    }
    let on_panic = OnPanic(element, |element| {
        if has_changed(element) {
            report(element)
        }
    });
    let result = change(on_panic.0);
    core::mem::forget(on_panic);
    report(element);
    result
}

/// Lets `change` write all of `element`, and reports that.
#[inline]
pub(crate) fn write<T, R>(element: &mut T, line: Line, change: impl FnOnce(&mut T) -> R) -> R {
    Before::<T>::of(element, 0).change(element, &(0..size_of::<T>()), line, change)
}

/// Exchanges two elements, by reading and writing both.
#[inline]
pub(crate) fn swap<T>(first: &mut T, second: &mut T, line: Line) {
    read(first, line);
    read(second, line);
    copying(slice::from_ref(first), slice::from_ref(second), line);
    copying(slice::from_ref(second), slice::from_ref(first), line);
    core::mem::swap(first, second);
}
