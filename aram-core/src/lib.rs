//! The (M, ω)-Asymmetric RAM as Rust types: a [`Memory`] hands out [`Array`]s, and sees every
//! access to them.
//!
//! Depend on the `aram` crate, which re-exports this one.

#![no_std]

extern crate alloc;

mod block;
mod context;
mod debug;
mod element;
mod error;
mod event;
mod expansion;
mod feed;
mod memory;
mod methods;
mod model;
mod persistent;
mod ram;
mod share;
mod site;
mod small;
mod storage;
mod sync;
mod table;

#[doc(hidden)]
pub use aram_slices::__argument_by_deref;
pub use aram_slices::{AsMutSlice, AsSlice};
pub use block::Block;
pub use context::Context;
pub use element::{Element, words_of};
pub use error::Error;
pub use event::{Access, Event};
pub use memory::Memory;
pub use methods::{Chunks, ChunksMut, Values};
pub use model::{Model, WORD_BYTES};
pub use persistent::{Parts, Persistent, SavedParts};
pub use ram::Ram;
pub use share::Share;
pub use site::Site;
pub use small::{Small, SmallMemory};
pub use storage::{Array, IntoIter, Iter, Lent, LentAny, LentMut, Slice, View, ViewMut};
pub use table::Table;

/// What the macros expand to, and what aram's other crates need. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::{expansion::*, feed::Feed, persistent::ArrayPart, storage::prefetch, sync::Arc};
}
