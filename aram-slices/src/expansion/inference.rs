//! Functions that generated code calls for their types.

use core::marker::PhantomData;

/// A type without values: code after a call that returns it is not compiled.
pub enum Never {}

/// Starts the code that exists for its types alone.
#[inline(always)]
pub fn never() -> Never {
    unreachable!("this branch exists for type inference alone")
}

/// The value of the type that inference found.
#[inline(always)]
pub fn inferred<T: Default>() -> T {
    T::default()
}

/// Keeps an expression from being read as a statement.
#[inline(always)]
pub fn same<T>(value: T) -> T {
    value
}

/// The type of a reference to a place, which may be a packed field.
pub fn referent<'a, T: ?Sized>(_: *const T) -> &'a T {
    unreachable!("this is called for its type alone")
}

/// The type of `value`, in a form that nothing coerces to another.
pub fn type_of<T>(_value: T) -> PhantomData<*mut T> {
    PhantomData
}

/// Like [`referent`], for writing.
pub fn referent_mut<'a, T: ?Sized>(_: *const T) -> &'a mut T {
    unreachable!("this is called for its type alone")
}
