//! What arrays do with the keys that `#[aram]` indexes them by. `aram-slices` has the rest of the macro's
//! run-time half.

#![allow(missing_docs, reason = "the names that generated code calls are hidden from the docs")]

mod keys;
mod store;

pub use alloc::string::String;

pub use aram_slices::__private::*;
pub(crate) use keys::{Elements, ElementsMut, Key, indexed_by_keys};
pub(crate) use store::make;
