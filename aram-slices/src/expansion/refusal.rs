//! The errors and the warning that have words of their own.

use super::patterns::Untouched;
use crate::argument::{AsMutSlice, AsSlice, Plain};
use crate::counted::Counted;

/// Nothing that is counted is this.
#[diagnostic::on_unimplemented(
    message = "`#[aram(slices)]` cannot count the accesses that would follow from this",
    label = "a counted slice would reach code that does not report",
    note = "a function that takes the slice needs the attribute too, and a pattern must name its variables itself",
    note = "`aram profile` counts any code as it is"
)]
pub trait Countable {}

#[diagnostic::do_not_recommend]
impl Countable for Untouched {}

pub fn countable(_: impl Countable) {}

/// Stands for an argument of a function that lacks the attribute.
pub fn uncounted<'a, T>(_: &Counted<T>) -> &'a mut [T]
where
    Counted<T>: Countable,
{
    unreachable!("no call compiles")
}

impl<T> Counted<T> {
    pub fn as_ptr(&self) -> *const T
    where
        Self: Countable,
    {
        self.uncounted().as_ptr()
    }

    pub fn as_mut_ptr(&mut self) -> *mut T
    where
        Self: Countable,
    {
        self.uncounted_mut().as_mut_ptr()
    }
}

/// If the type of an argument cannot be inferred, the compiler lists some that would do. This name is the advice,
/// and in a tuple it comes early in that list.
pub enum AnArgumentNeedsATypeOfItsOwnElseUseAramProfile {}

impl<T> AsSlice<T> for (AnArgumentNeedsATypeOfItsOwnElseUseAramProfile,) {
    type Origin = Plain;

    fn __aram_open(&self) -> (&[T], &Plain) {
        match self.0 {}
    }
}

impl<T> AsMutSlice<T> for (AnArgumentNeedsATypeOfItsOwnElseUseAramProfile,) {
    fn __aram_open_mut(&mut self) -> (&mut [T], &Plain) {
        match self.0 {}
    }
}

/// A macro has no other way to warn.
#[deprecated(
    note = "`#[aram(slices)]` counts nothing here. It counts the slice parameters of ordinary functions, but not \
            those of `const` functions or of traits, nor a struct's own `Vec`. `aram profile` counts any code as it is"
)]
pub const fn nothing_is_counted() {}

#[deprecated(
    note = "`#[aram(slices)]` keeps two copies of this block, so counted calls get a `static` of their own. Declare it \
            in the function's outermost block, or count with `aram profile`"
)]
pub const fn static_exists_twice() {}
