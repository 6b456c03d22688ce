//! The part of an element that an expression uses.

use core::marker::PhantomData;
use core::ops::{Deref, Range};
use core::ptr;

use super::dispatch::{Dispatch, Fallback};

/// What an expression uses of an element, if that can be counted.
#[diagnostic::on_unimplemented(
    message = "cannot change an array element through a reference: the writes would not be counted",
    label = "borrowed mutably here",
    note = "copy it out and assign it back: `let mut x = a[i]; change(&mut x); a[i] = x;`",
    note = "or assign what changes: `a[i].field = x`, `a[i][j] = x`, `a[i] = [x; N]`"
)]
pub trait Used {
    /// The addresses of its bytes.
    fn addresses(self) -> Range<usize>;
}

#[diagnostic::do_not_recommend]
impl<P> Used for *const P {
    #[inline(always)]
    fn addresses(self) -> Range<usize> {
        self.addr()..self.addr().wrapping_add(size_of::<P>())
    }
}

#[diagnostic::do_not_recommend]
impl<P> Used for *const [P] {
    #[inline(always)]
    fn addresses(self) -> Range<usize> {
        self.addr()..self.addr().wrapping_add(size_of::<P>().wrapping_mul(self.len()))
    }
}

#[diagnostic::do_not_recommend]
impl Used for *const str {
    #[inline(always)]
    fn addresses(self) -> Range<usize> {
        (self as *const [u8]).addresses()
    }
}

/// A use that is not `Used`.
pub struct MutableBorrow;

/// The receiver of a method that rows have. For any other receiver, that method is some other
/// method of the same name, which is charged for all of it.
pub type Receiver<P> = Dispatch<*const P>;

impl<P, const N: usize> Receiver<[P; N]> {
    /// `len` is the call that the user makes, with [`RowLength`] in scope. If its result is not that trait's,
    /// some trait of the user's has taken the name, and may read the row.
    #[inline(always)]
    pub fn __aram_measured<R>(&self, _len: impl FnOnce() -> R) -> *const [P] {
        ptr::slice_from_raw_parts(self.0.0.cast(), if size_of::<R>() == 0 { 0 } else { N })
    }

    pub fn __aram_changed(&self) -> MutableBorrow {
        MutableBorrow
    }
}

impl<P> Receiver<[P]> {
    #[inline(always)]
    pub fn __aram_measured<R>(&self, _: impl FnOnce() -> R) -> *const () {
        self.0.0.cast()
    }

    pub fn __aram_changed(&self) -> MutableBorrow {
        MutableBorrow
    }
}

/// Methods that the compiler tries after any of the user's that take `self` or `&self`, and before std's.
pub trait RowLength {
    fn len(&mut self) {}
    fn is_empty(&mut self) {}
}

impl<P, const N: usize> RowLength for [P; N] {}

impl<P: ?Sized> Fallback<*const P> {
    #[inline(always)]
    pub fn __aram_measured<R>(&self, _: impl FnOnce() -> R) -> *const P {
        self.0
    }

    #[inline(always)]
    pub fn __aram_changed(&self) -> *const P {
        self.0
    }
}

/// Whether the path from an element to its part runs code of the element's own, which may touch all of it.
#[derive(Clone, Copy)]
pub struct Route {
    pub has_own_index: bool,
    /// Whether it passes a type with `Deref`. Nothing tells whether that was used, or the field is its own.
    pub may_deref: bool,
}

/// What a field or an index selects from.
pub type Step<P> = Dispatch<PhantomData<*const P>>;

impl<P: ?Sized> Step<P> {
    #[inline(always)]
    pub fn from(_: *const P) -> Self {
        Self::new(PhantomData)
    }
}

impl<P, const N: usize> Step<[P; N]> {
    #[inline(always)]
    pub fn __aram_has_own_index(&self) -> bool {
        false
    }
}

impl<P> Step<[P]> {
    #[inline(always)]
    pub fn __aram_has_own_index(&self) -> bool {
        false
    }
}

impl<P: Deref + ?Sized> Step<P> {
    #[inline(always)]
    pub fn __aram_may_deref(&self) -> bool {
        true
    }
}

impl<P: ?Sized> Fallback<PhantomData<*const P>> {
    #[inline(always)]
    pub fn __aram_has_own_index(&self) -> bool {
        true
    }

    #[inline(always)]
    pub fn __aram_may_deref(&self) -> bool {
        false
    }
}
