//! Write-efficient algorithms for memory on which a write costs ω times a read.
//!
//! Write an algorithm once, in ordinary indexing syntax under [`#[aram]`](macro@aram), and pick a
//! [`Memory`] at compile time: count it, trace it, run it on a mapped file, or ship it on plain RAM
//! at no overhead.
//!
//! ```
//! use aram::prelude::*;
//!
//! #[aram]
//! fn clamp<M: Memory>(values: &mut Slice<u64, M>, most: u64) {
//!     for i in 0..values.len() {
//!         if values[i] > most {
//!             values[i] = most;
//!         }
//!     }
//! }
//!
//! let model = Model::new(4096, 10)?; // M words of free small memory, and ω
//! let memory = Counting::new(Ram::new(model));
//! let mut values = memory.array_from(&[5, 500, 50])?;
//! let ((), counts) = memory.measure(|| clamp(&mut values, 100));
//! assert_eq!((counts.reads, counts.writes, counts.cost(10)), (3, 1, 13));
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! | For | See |
//! |---|---|
//! | Arrays | [`Memory`], [`Array`], [`Slice`], [`Small`], [`Element`](trait@Element) |
//! | Storage | [`Ram`], [`Mmap`], [`Stored`], [`Resident`] |
//! | Measuring | [`Counting`], [`Profiling`], [`Cached`], [`Tracing`], [`trace`], [`sweep`], [`testing`] |
//! | Order | [`sort`], [`collections`] |
//! | Graphs | [`graph`], [`sssp`], [`mst`], [`apsp`], [`bfs`], [`dfs`], [`toposort`], [`scc`], [`bcc`] |
//! | Sequences | [`edit_distance`], [`lcs`], [`gap_alignment`] |
//! | Other dynamic programs | [`diamond`], [`optimal_bst`], [`matrix_chain`] |
//! | Numbers and geometry | [`fft`], [`matrix`], [`hull`], [`delaunay`] |
//!
//! Each problem's module has a function for each algorithm, and `auto` for the one with the least
//! predicted cost. `choose` names that one as an `Algorithm`, and `run` runs any. Scratch space
//! comes from the memory that holds the input.
//!
//! The model and the algorithms are those of Blelloch, Fineman, Gibbons, Gu and Shun, *Efficient
//! Algorithms with Asymmetric Read and Write Costs* (ESA 2016), called "the paper" throughout.

#[doc(inline)]
pub use {
    aram_algorithms::*,
    aram_backends::*,
    aram_core::*,
    aram_macros::{Element, aram},
};

/// What most programs need: `use aram::prelude::*`.
pub mod prelude {
    pub use crate::{
        Array, Cached, Counting, Element, Memory, Mmap, Model, Paged, Profiling, Ram, Slice, SliceOrder,
        Small, Table, Tracing, aram,
    };
}

#[cfg(doctest)]
mod manual;
