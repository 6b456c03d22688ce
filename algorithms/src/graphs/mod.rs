//! Graphs in large memory, and the algorithms on them.

pub mod apsp;
pub mod components;
pub mod graph;
pub(crate) mod known;
pub mod mst;
mod packed;
mod paths;
pub(crate) mod results;
pub(crate) mod runs;
pub(crate) mod search;
pub(crate) mod sets;
pub mod sssp;
pub(crate) mod traversal;

pub use traversal::{bcc, bfs, dfs, scc, toposort};
