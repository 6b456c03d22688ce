//! The backends of aram. Use them through the `aram` crate.
//!
//! [`Ram`] and [`Mmap`] provide storage. The others wrap a backend, and stack.

// The macros expand to paths in `::aram`, all of which the core provides.
extern crate aram_core as aram;

mod cache;
mod counting;
mod counts;
mod mmap;
mod paged;
pub mod profile;
mod svg;
pub mod sweep;
pub mod testing;
pub mod trace;
mod word_table;

pub use aram_core::Ram;
pub use cache::{Cache, CacheConfig, Cached, Eviction, Transfer};
pub use counting::Counting;
pub use counts::{AccessKind, Counts};
pub use mmap::{Mmap, ReadOnly, Resident, Stored};
pub use paged::Paged;
pub use profile::backend::Profiling;
pub use trace::backend::Tracing;

/// The two methods of `Memory` that a wrapper leaves to its `inner` field.
macro_rules! forward_storage {
    () => {
        fn context(&self) -> &aram_core::Context {
            self.inner.context()
        }

        fn allocate(&self, layout: std::alloc::Layout) -> Result<aram_core::Block, aram_core::Error> {
            self.inner.allocate(layout)
        }
    };
}

use forward_storage;
