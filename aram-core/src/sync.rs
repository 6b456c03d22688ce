//! Atomics, the processor's own where it has them.

#[cfg(target_has_atomic = "ptr")]
pub use alloc::sync::Arc;
#[cfg(target_has_atomic = "64")]
pub(crate) use core::sync::atomic::{AtomicU64, AtomicUsize};

#[cfg(not(target_has_atomic = "64"))]
pub(crate) use portable_atomic::{AtomicU64, AtomicUsize};
#[cfg(not(target_has_atomic = "ptr"))]
pub use portable_atomic_util::Arc;
