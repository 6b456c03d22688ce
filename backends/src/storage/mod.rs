//! Backends that provide the bytes of arrays.

#[cfg(not(target_os = "none"))]
mod draft;
#[cfg(not(target_os = "none"))]
mod file;
#[cfg(not(target_os = "none"))]
pub mod mmap;
pub mod region;
#[cfg(not(target_os = "none"))]
pub mod replacement;
#[cfg(not(target_os = "none"))]
pub mod store;
