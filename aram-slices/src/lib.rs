//! What `#[aram(slices)]` needs at run time. It uses no allocator.
//!
//! The attribute keeps two copies of a function. Slices that nobody observes go to the one that the user
//! wrote. Otherwise the arguments become `Counted` slices, which have the layout and the methods of `[T]`,
//! and find their memory by address among the arrays that were passed to the running calls.
//!
//! Depend on the `aram` crate, which re-exports this one.

#![no_std]
#![allow(missing_docs, reason = "all but two traits are for generated code alone, and hidden from the docs")]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(any(unix, windows, target_os = "wasi", target_os = "unknown"))]
extern crate std;

mod argument;
mod counted;
mod element;
mod expansion;
mod observer;
mod read_all;
mod report;
mod returns;
mod scope;

pub use argument::{AsMutSlice, AsSlice};

/// What the macros expand to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::{
        argument::{Origin, Origins, is_observed, once},
        counted::Counted,
        element::Mut,
        expansion::*,
        observer::{Observer, PlainAccess},
        read_all::ReadAll,
        report::change_and_report,
        returns::{Returns, part_of},
    };
}
