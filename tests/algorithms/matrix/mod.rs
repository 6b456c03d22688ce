//! The matrix product, and shortest paths between all pairs.

mod all_pairs;
mod product;
