//! The algorithms of aram, generic over the memory they run on. Use them through the `aram` crate.
//!
//! They are those of Blelloch, Fineman, Gibbons, Gu and Shun, *Efficient Algorithms with Asymmetric
//! Read and Write Costs* (ESA 2016), called "the paper" throughout, beside strong baselines.

// The macros expand to paths in `::aram`, all of which the core provides.
extern crate aram_core as aram;

#[allow(dead_code)]
mod simd;

mod cost;
mod dynamic;
mod strings;
pub use dynamic::{diamond, gap_alignment, matrix_chain, optimal_bst};
pub use strings::{edit_distance, lcs};

pub mod apsp;
pub mod collections;
pub mod matrix;
pub mod sort;

pub mod fft;
mod graphs;
pub use graphs::{bcc, bfs, dfs, graph, mst, scc, sssp, toposort};

mod geometry;
pub use geometry::{delaunay, hull};
