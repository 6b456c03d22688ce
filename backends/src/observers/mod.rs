//! Backends that wrap another, and see every access to it.

pub mod counting;
pub mod dynamic;

#[cfg(not(target_os = "none"))]
pub mod cache;
#[cfg(not(target_os = "none"))]
pub mod heap;
#[cfg(not(target_os = "none"))]
pub mod paged;
#[cfg(not(target_os = "none"))]
pub mod profile;
#[cfg(not(target_os = "none"))]
pub mod simulator;
#[cfg(not(target_os = "none"))]
pub mod sync_counting;
#[cfg(not(target_os = "none"))]
pub mod trace;
#[cfg(not(target_os = "none"))]
pub mod word_table;
