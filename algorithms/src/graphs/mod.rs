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

use known::{Known, bit_bytes, bits_fit};
use packed::Packed;
use paths::{Paths, distance};
use results::{Results, buffer_words};
use runs::{Fields, QueuePlan, RunQueue, bits_for};
use search::{
    Codec, Ending, Hook, Marks, Offer, Outcome, Region, Report, Search, Strategy, Tentative, adaptive,
    never_stop, queued,
};
pub use traversal::{bcc, bfs, dfs, scc, toposort};
