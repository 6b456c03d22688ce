//! Atomics, the processor's own where it has them.

#[cfg(target_has_atomic = "ptr")]
pub use alloc::sync::Arc;
#[cfg(target_has_atomic = "64")]
pub(crate) use core::sync::atomic::{AtomicU64 as AtomicCount, AtomicUsize};

// 64 bits would take a table of locks, and 2 KB of a microcontroller's RAM.
#[cfg(not(target_has_atomic = "64"))]
pub(crate) use portable_atomic::{AtomicU32 as AtomicCount, AtomicUsize};
#[cfg(not(target_has_atomic = "ptr"))]
pub use portable_atomic_util::Arc;
