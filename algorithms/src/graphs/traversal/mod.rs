//! Traversals that write O(1) words a vertex, however many arcs there are. None recurses, and all
//! work in any small memory.

pub mod bcc;
pub mod bfs;
pub mod dfs;
pub mod scc;
pub mod toposort;
pub(crate) mod waiting;
pub(crate) mod walk;

use walk::{HIGH, Head, Room, Stack, Visitor, Walk};
