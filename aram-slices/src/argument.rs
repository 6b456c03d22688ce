//! What a caller may pass for a slice.

use core::cell::{Ref, RefMut};

use crate::observer::Observer;
use crate::scope;

/// What a function under `#[aram(slices)]` takes where its signature says `&[T]`: a slice, an array, a `Vec`,
/// a pointer to one of those, or any of aram's arrays.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither a slice of `{T}` nor an array of them",
    note = "if it dereferences to one, write `&value[..]`",
    note = "`aram profile` counts any code as it is"
)]
pub trait AsSlice<T> {
    #[doc(hidden)]
    type Origin: Origin;

    /// The elements, with no access reported.
    #[doc(hidden)]
    fn __aram_open(&self) -> (&[T], &Self::Origin);
}

/// What a function under `#[aram(slices)]` takes where its signature says `&mut [T]`. See [`AsSlice`].
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither a mutable slice of `{T}` nor an array of them",
    note = "if it dereferences to one, write `&mut value[..]`",
    note = "`aram profile` counts any code as it is"
)]
pub trait AsMutSlice<T>: AsSlice<T> {
    #[doc(hidden)]
    fn __aram_open_mut(&mut self) -> (&mut [T], &Self::Origin);
}

/// Where an argument comes from.
pub trait Origin {
    /// Whether its accesses are reported.
    const IS_OBSERVED: bool;

    /// To whom, unless a call further up has said so already.
    fn observer(&self) -> Option<&dyn Observer> {
        None
    }
}

/// The origin of a plain slice.
#[derive(Debug)]
pub struct Plain;

/// The origin of a slice that is counted already.
#[derive(Debug)]
pub struct Caller;

impl Origin for Plain {
    const IS_OBSERVED: bool = false;
}

impl Origin for Caller {
    const IS_OBSERVED: bool = true;
}

/// The origins of a call's arguments, as nested pairs.
pub trait Origins: Copy {
    const ANY_OBSERVED: bool;

    fn register<R>(self, body: impl FnOnce() -> R) -> R;

    /// Runs the counted copy of a function. For plain slices that copy is not even compiled.
    #[inline(always)]
    fn count<R>(self, body: impl FnOnce() -> R) -> R {
        if Self::ANY_OBSERVED { self.register(body) } else { unreachable!() }
    }
}

impl Origins for () {
    const ANY_OBSERVED: bool = false;

    #[inline]
    fn register<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }
}

impl<First: Origin, Rest: Origins> Origins for (&First, Rest) {
    const ANY_OBSERVED: bool = First::IS_OBSERVED || Rest::ANY_OBSERVED;

    #[inline]
    fn register<R>(self, body: impl FnOnce() -> R) -> R {
        scope::with_observer(self.0.observer().filter(|_| First::IS_OBSERVED), || self.1.register(body))
    }
}

#[inline(always)]
pub fn is_observed<All: Origins>(_: All) -> bool {
    All::ANY_OBSERVED
}

#[inline(always)]
pub fn once<R>(body: impl FnOnce() -> R) -> R {
    body()
}

macro_rules! plain {
    ($([$($parameters:tt)*] $container:ty),*) => {$(
        impl<T, $($parameters)*> AsSlice<T> for $container {
            type Origin = Plain;

            #[inline(always)]
            fn __aram_open(&self) -> (&[T], &Plain) {
                (self, &Plain)
            }
        }

        impl<T, $($parameters)*> AsMutSlice<T> for $container {
            #[inline(always)]
            fn __aram_open_mut(&mut self) -> (&mut [T], &Plain) {
                (self, &Plain)
            }
        }
    )*};
}

plain!([][T], [const N: usize] [T; N]);
#[cfg(feature = "alloc")]
plain!([] alloc::vec::Vec<T>);

/// Makes a type an argument like the `$target` that it dereferences to. No part of the API.
#[doc(hidden)]
#[macro_export]
macro_rules! __argument_by_deref {
    (mut [$($parameters:tt)*] $holder:ty => $target:ty) => {
        $crate::__argument_by_deref!([$($parameters)*] $holder => $target);

        impl<$($parameters)*> $crate::AsMutSlice<T> for $holder
        where
            $target: $crate::AsMutSlice<T>,
        {
            #[inline(always)]
            fn __aram_open_mut(&mut self) -> (&mut [T], &Self::Origin) {
                <$target as $crate::AsMutSlice<T>>::__aram_open_mut(&mut **self)
            }
        }
    };
    ([$($parameters:tt)*] $holder:ty => $target:ty) => {
        impl<$($parameters)*> $crate::AsSlice<T> for $holder
        where
            $target: $crate::AsSlice<T>,
        {
            type Origin = <$target as $crate::AsSlice<T>>::Origin;

            #[inline(always)]
            fn __aram_open(&self) -> (&[T], &Self::Origin) {
                <$target as $crate::AsSlice<T>>::__aram_open(&**self)
            }
        }
    };
}

__argument_by_deref!([T, S: ?Sized] &S => S);
__argument_by_deref!(mut [T, S: ?Sized] &mut S => S);
__argument_by_deref!([T, S: ?Sized] Ref<'_, S> => S);
__argument_by_deref!(mut [T, S: ?Sized] RefMut<'_, S> => S);

#[cfg(feature = "alloc")]
mod allocated {
    use alloc::{borrow::Cow, boxed::Box, rc::Rc};

    __argument_by_deref!(mut [T, S: ?Sized] Box<S> => S);
    __argument_by_deref!([T, S: ?Sized] Rc<S> => S);
    __argument_by_deref!([T, S: alloc::borrow::ToOwned + ?Sized] Cow<'_, S> => S);
    #[cfg(target_has_atomic = "ptr")]
    __argument_by_deref!([T, S: ?Sized] alloc::sync::Arc<S> => S);
}

#[cfg(any(unix, windows))]
mod locked {
    use std::sync::{MutexGuard, RwLockReadGuard, RwLockWriteGuard};

    __argument_by_deref!(mut [T, S: ?Sized] MutexGuard<'_, S> => S);
    __argument_by_deref!([T, S: ?Sized] RwLockReadGuard<'_, S> => S);
    __argument_by_deref!(mut [T, S: ?Sized] RwLockWriteGuard<'_, S> => S);
}
