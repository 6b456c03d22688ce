//! Graphs in large memory, and the algorithms on them.

pub mod apsp;
pub mod graph;
pub mod mst;
mod paths;
mod runs;
mod search;
pub mod sssp;
mod traversal;

pub use traversal::{bcc, bfs, dfs, scc, toposort};
