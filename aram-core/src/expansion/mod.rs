//! The run-time half of `#[aram]`. It is no part of the API, and has no `unsafe`: whatever calls it,
//! and in whatever order, can at worst be miscounted.
//!
//! The macro keeps every `base[index]` as Rust's own indexing, and passes the index through the
//! [kind](kinds) that the type of `base` selects. An ordinary container's kind returns the index. An
//! array's returns a [key](keys) that says what to do to which part of the element, and the array's
//! `Index` or `IndexMut` for that key does it and reports it.

#![allow(missing_docs, reason = "the names that generated code calls are hidden from the docs")]

mod adapt;
mod keys;
mod kinds;
mod parts;
mod probe;

pub use alloc::string::String;
pub use core::option::Option::{None, Some};

pub use adapt::{Source, Yielded};
pub use parts::{MutableBorrow, Receiver};
pub use probe::{Container, inferred, never, referent, same, target};
pub(crate) use {
    keys::{Elements, Key, Store, indexed_by_keys},
    parts::Uncounted,
    probe::Candidate,
};
