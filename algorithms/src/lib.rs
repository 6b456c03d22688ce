//! The algorithms of aram, generic over the memory they run on. Use them through the `aram` crate.
//!
//! They are those of Blelloch, Fineman, Gibbons, Gu and Shun, *Efficient Algorithms with Asymmetric
//! Read and Write Costs* (ESA 2016), called "the paper" throughout, beside strong baselines.

#![cfg_attr(target_os = "none", no_std)]
#![cfg_attr(docsrs, feature(doc_cfg))]

// The macros expand to paths in `::aram`, all of which the core provides.
extern crate alloc;
extern crate aram_core as aram;

#[macro_use]
mod algorithm;
#[macro_use]
mod debug;

pub mod collections;
mod cost;
mod dynamic;
pub mod fft;
mod geometry;
mod graphs;
mod layer;
pub mod matrix;
pub mod pages;
mod planner;
mod prelude;
mod simd;
mod slice_order;
pub mod sort;
mod strings;

pub use dynamic::{diamond, gap_alignment, matrix_chain, optimal_bst};
pub use geometry::{delaunay, hull};
pub use graphs::{apsp, bcc, bfs, components, dfs, graph, mst, scc, sssp, toposort};
pub use slice_order::SliceOrder;
pub use strings::{edit_distance, lcs};
