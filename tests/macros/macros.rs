//! The promises of `#[aram]`. What must not compile is in `tests/diagnostics`.

#[path = "../support/mod.rs"]
mod support;

mod counts;
mod differential;
mod early_exits;
mod effects;
mod ordinary;
mod own_indexing;
mod slice_differential;
mod slice_forms;
mod slice_leaks;
mod slice_signatures;
mod slices;
mod surroundings;
