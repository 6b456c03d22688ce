//! The matrix product, and shortest paths between all pairs.

#[path = "../support/mod.rs"]
mod support;

mod all_pairs;
mod product;
