//! Graphs in large memory, and the algorithms on them.

mod adaptive;
pub mod apsp;
pub mod components;
pub mod graph;
mod known;
pub mod mst;
mod packed;
mod paths;
mod predict;
mod results;
mod runs;
mod search;
mod sets;
pub mod sssp;
mod traversal;

pub use traversal::{bcc, bfs, dfs, scc, toposort};
