//! The backends of aram. Use them through the `aram` crate.
//!
//! *Storage* provides the bytes of arrays. *Observers* wrap a backend, see every access, and stack.
//! *Tools* turn what they see into tests, tables and charts.

#![cfg_attr(target_os = "none", no_std)]
#![cfg_attr(docsrs, feature(doc_cfg))]

extern crate alloc;
// The macros expand to paths in `::aram`, all of which the core provides.
extern crate aram_core as aram;

/// Items that need an operating system.
macro_rules! hosted {
    ($($item:item)*) => { $(#[cfg(not(target_os = "none"))] $item)* };
}

mod counts;
#[cfg(not(target_os = "none"))]
mod instrument;
#[cfg(not(target_os = "none"))]
mod leb128;
mod observers;
mod storage;
mod tools;

pub use aram_core::Ram;
pub use counts::{AccessKind, Counts};
pub use observers::{counting::Counting, dynamic::Dynamic};
pub use storage::region::Region;

hosted! {
    pub use instrument::instrument;
    pub use observers::{
        cache::{Cache, CacheConfig, Cached, Eviction, Transfer},
        paged::Paged,
        profile::{self, backend::Profiling},
        sync_counting::SyncCounting,
        trace::{self, backend::Tracing},
    };
    pub use storage::{mmap::{Mmap, ReadOnly, Resident, Spool, Stored, StoredInfo}, replacement::Replacement, store};
    pub use tools::{compare, sweep, testing};
    #[cfg(feature = "flash")]
    pub use tools::flash;
    // For the command alone, which is released with this crate. As API, the layout of every report would be fixed.
    #[doc(hidden)]
    pub use tools::report as __report;
}

/// The methods of `Memory` that a wrapper leaves to its `inner` field.
macro_rules! forward_storage {
    () => {
        $crate::forward_storage!(but the cache);

        fn simulated_cache(&self) -> Option<&dyn core::any::Any> {
            self.inner.simulated_cache()
        }
    };
    (and only count) => {
        $crate::forward_storage!();

        #[inline(always)]
        fn only_counts(&self) -> bool {
            self.inner.only_counts()
        }
    };
    (with a cache of its own) => {
        $crate::forward_storage!(but the cache);

        fn simulated_cache(&self) -> Option<&dyn core::any::Any> {
            Some(&self.shared)
        }
    };
    (but the cache) => {
        fn context(&self) -> &aram_core::Context {
            self.inner.context()
        }

        fn allocate(&self, layout: core::alloc::Layout) -> Result<aram_core::Block, aram_core::Error> {
            self.inner.allocate(layout)
        }
    };
}

use forward_storage;
