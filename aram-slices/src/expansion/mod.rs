//! The run-time half of `#[aram]`. It is no part of the API, and has no `unsafe`: whatever calls it,
//! and in whatever order, can at worst be miscounted.
//!
//! The macro keeps every `base[index]` as Rust's own indexing, and passes the index through the
//! [kind](kinds) that the type of `base` selects. An ordinary container's kind returns the index. An
//! array's returns a [key](keys) that says what to do to which part of the element, and the array's
//! `Index` or `IndexMut` for that key does it and reports it.
//!
//! A method that takes `&self` has a name that starts with `__aram`, since one from any trait of the
//! user's could come before it.

#![allow(missing_debug_implementations, reason = "no user holds a value of these types")]

mod counted;
mod dispatch;
mod inference;
mod keys;
mod kinds;
mod loan;
mod outgoing;
mod parts;
mod patterns;
mod probe;
mod references;
mod refusal;
mod source;
mod unchanged;
mod yielded;

pub use core::option::Option::{None, Some};

pub use inference::{inferred, never, referent, referent_mut, same, type_of};
pub use keys::{Fetch, Load, Opened, Prior, Store, locate};
pub use outgoing::Outgoing;
pub use parts::{MutableBorrow, Receiver, Route, RowLength, Step, Used};
pub use patterns::{Bound, BoundCopy, BoundOther, Usage};
pub use probe::{Candidate, Container, target};
pub use references::Reference;
#[expect(deprecated, reason = "only a use of it should warn")]
pub use refusal::{
    AnArgumentNeedsATypeOfItsOwnElseUseAramProfile, countable, nothing_is_counted, static_exists_twice,
    uncounted,
};
pub use source::Source;
pub use unchanged::Unchanged;
pub use yielded::Yielded;
