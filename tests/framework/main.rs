//! The core, the macros and the backends.

#[path = "../support/mod.rs"]
mod support;

mod macro_counts;
mod macro_ordinary;
