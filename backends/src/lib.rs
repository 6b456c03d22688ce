//! The backends of aram. Use them through the `aram` crate.
//!
//! [`Ram`] and [`Mmap`] provide storage. The others wrap any backend, and stack.

mod cache;
mod counting;
mod counts;
mod mmap;
mod ram;

pub use cache::{Cache, CacheConfig, Cached, Eviction, Transfer};
pub use counting::Counting;
pub use counts::{AccessKind, Counts};
pub use mmap::Mmap;
pub use ram::Ram;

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
