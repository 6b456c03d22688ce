//! Lends an element to code that the attribute cannot see. That costs what a copy in small memory would: one read,
//! and one write if it comes back changed.

use core::borrow::BorrowMut;
use core::marker::PhantomData;
use core::ops::{Deref, DerefMut};
use core::panic::Location;

use super::outgoing::Outgoing;
use crate::argument::{AsMutSlice, AsSlice, Caller};
use crate::element::{Mut, Unread};
use crate::observer::Line;
use crate::report::{self, Before};

/// An element that the borrower sees as a `Target`. Only a mutable dereference can lead to a write.
pub struct Loan<'a, T, Target: ?Sized = T> {
    element: &'a mut T,
    before: Option<Before<T>>,
    /// Whether a mutable borrower is known to write, even if the value stays the same.
    is_written: bool,
    line: Line,
    target: PhantomData<*const Target>,
}

impl<'a, T, Target: ?Sized> Loan<'a, T, Target> {
    #[inline]
    #[track_caller]
    fn new(Mut { element, .. }: Mut<'a, T>, is_written: bool) -> Self {
        Self { element, before: None, is_written, line: Location::caller(), target: PhantomData }
    }
}

impl<T: BorrowMut<Target>, Target: ?Sized> Deref for Loan<'_, T, Target> {
    type Target = Target;

    #[inline]
    fn deref(&self) -> &Target {
        report::read::<T>(self.element, self.line).borrow()
    }
}

impl<T: BorrowMut<Target>, Target: ?Sized> DerefMut for Loan<'_, T, Target> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Target {
        self.before.get_or_insert_with(|| Before::of(report::read::<T>(self.element, self.line), 0));
        T::borrow_mut(self.element)
    }
}

impl<T, Target: ?Sized> Drop for Loan<'_, T, Target> {
    fn drop(&mut self) {
        let (element, whole) = (&*self.element, 0..size_of::<T>());
        if let Some(before) = &self.before
            && (self.is_written || !before.still_holds(element, &whole))
        {
            before.written(element, &whole, self.line);
        }
    }
}

/// A function under the attribute takes the loan of a row as it is, and counts each access itself.
impl<T, const N: usize, Target: ?Sized> AsSlice<T> for Loan<'_, [T; N], Target> {
    type Origin = Caller;

    #[inline]
    fn __aram_open(&self) -> (&[T], &Caller) {
        (self.element, &Caller)
    }
}

impl<T, const N: usize, Target: ?Sized> AsMutSlice<T> for Loan<'_, [T; N], Target> {
    #[inline]
    fn __aram_open_mut(&mut self) -> (&mut [T], &Caller) {
        (self.element, &Caller)
    }
}

/// The type of an integer literal, which stands for a `Target` of a `Row`. A plain function's parameter settles the
/// target. If nothing does, the literal becomes an `i32`, and that settles it.
pub trait Chooses<Row, Target: ?Sized> {}

impl<T, const N: usize> Chooses<[T; N], [T; N]> for i32 {}
impl<T, const N: usize> Chooses<[T; N], [T]> for u8 {}

impl<'a, T> Outgoing<Mut<'a, T>> {
    /// Lends an argument for as long as `loan` lives, which is to the end of the statement.
    #[inline]
    #[track_caller]
    pub fn __aram_lend<'l>(self, is_written: bool, loan: &'l mut Option<Loan<'a, T>>) -> &'l mut T {
        loan.insert(Loan::new(self.0, is_written))
    }

    /// Lends a receiver, which its method may take by `&self` or by `&mut self`.
    #[inline]
    #[track_caller]
    pub fn __aram_lend_receiver(self, is_written: bool) -> Loan<'a, T> {
        Loan::new(self.0, is_written)
    }
}

impl<'a, T, const N: usize> Outgoing<Mut<'a, [T; N]>> {
    /// Lends a row to a function that may be under the attribute or not.
    #[inline]
    #[track_caller]
    pub fn __aram_lend_row<'l, Target: ?Sized>(
        self,
        _: impl Chooses<[T; N], Target>,
        loan: &'l mut Option<Loan<'a, [T; N], Target>>,
    ) -> &'l mut Loan<'a, [T; N], Target> {
        loan.insert(Loan::new(self.0, false))
    }
}

impl<'a, T> Outgoing<Unread<'a, T>> {
    #[inline]
    #[track_caller]
    pub fn __aram_lend(self, _: bool, _: &mut Option<()>) -> &'a T {
        report::read(self.0.element, Location::caller())
    }
}
