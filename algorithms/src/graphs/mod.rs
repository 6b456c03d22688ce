//! Graphs in large memory, and the algorithms on them.

pub mod graph;
mod search;
pub mod sssp;
