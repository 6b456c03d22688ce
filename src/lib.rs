//! Write-efficient algorithms for memory on which a write costs ω times a read.
//!
//! Put [`#[aram(slices)]`](macro@aram) on plain Rust, or write for [`Slice`], and pick a [`Memory`] at compile time:
//! count it, trace it, run it on a mapped file, or ship it on plain RAM. Code that you do not want to change is counted
//! by the command `aram profile`, and a closure of it by [`instrument`].
//!
//! ```
//! use aram::prelude::*;
//!
//! #[aram(slices)]
//! fn clamp(values: &mut [u64], most: u64) {
//!     for value in values {
//!         if *value > most {
//!             *value = most;
//!         }
//!     }
//! }
//!
//! clamp(&mut vec![5, 500, 50], 100); // as if there were no attribute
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
//! | Learning aram | The [manual], and the [prelude] |
//! | The model | [`Model`], [`WORD_BYTES`], [`words_of`], [`Error`] |
//! | Writing an algorithm | [`aram`](macro@aram), [`Memory`], [`Array`], [`Slice`], [`View`], [`ViewMut`], [`Table`], [`Element`](trait@Element), [`SliceOrder`], [`pages`] |
//! | Small memory | [`Small`], [`SmallMemory`], [`Share`] |
//! | Counting your own slices | [`Lent`], [`LentMut`], [`LentAny`], [`AsSlice`], [`AsMutSlice`] |
//! | Iterating and comparing | [`Iter`], [`IntoIter`], [`Chunks`], [`ChunksMut`], [`Values`] |
//! | Keeping arrays | [`Ram`], [`Mmap`], [`Resident`], [`Region`], [`Spool`], and [`Dynamic`] to choose at run time |
//! | Files that persist | [`Stored`], [`ReadOnly`], [`StoredInfo`], [`store`], [`Persistent`], [`Parts`], [`SavedParts`], [`Replacement`] |
//! | Counting | [`Counting`], [`SyncCounting`], [`Counts`], [`instrument`] |
//! | Pages and caches | [`Paged`], [`Cached`], [`Cache`], [`CacheConfig`], [`Eviction`], [`Transfer`] |
//! | Finding the cause | [`Profiling`], [`profile`], [`Tracing`], [`trace`] |
//! | Comparing and testing | [`compare`], [`sweep`], [`testing`] |
//! | Writing a backend | [`Context`], [`Block`], [`Event`], [`Access`], [`AccessKind`], [`Site`] |
//! | Sorting and collections | [`sort`], [`collections`] |
//! | Graphs | [`graph`], [`sssp`], [`mst`], [`apsp`], [`bfs`], [`components`], [`dfs`], [`toposort`], [`scc`], [`bcc`] |
//! | Sequences | [`edit_distance`], [`lcs`], [`gap_alignment`] |
//! | Other dynamic programs | [`diamond`], [`optimal_bst`], [`matrix_chain`] |
//! | Numbers and geometry | [`fft`], [`matrix`], [`hull`], [`delaunay`] |
//!
//! Each problem's module has a function for each algorithm, and `auto` for the one with the least
//! predicted cost. `choose` names that one as an `Algorithm`, `run` runs any, and `auto_with_choice` also
//! tells which one ran. Scratch space comes from the memory that holds the input.
//!
//! | Feature | What it adds |
//! |---|---|
//! | `flash` | The module `flash`, a simulator of NOR flash |
//! | `flamegraph` | Call stacks in a [`Profiling`] memory, drawn as a flame graph. It links inferno, which is under the CDDL |
//! | `serde` | Serialisation of [`Model`], [`Counts`] and profiles |
//! | `petgraph` | Conversion from petgraph's graphs |
//! | `no-avx512` | Keeps the vector kernels to AVX2 |
//!
//! On a target with no operating system the crate needs no `std`. Of the backends it then has [`Ram`],
//! [`Region`], [`Counting`] and [`Dynamic`].
//!
//! The model and the algorithms are those of Blelloch, Fineman, Gibbons, Gu and Shun, *Efficient
//! Algorithms with Asymmetric Read and Write Costs* (ESA 2016), called "the paper" throughout.

#![cfg_attr(target_os = "none", no_std)]
#![cfg_attr(docsrs, feature(doc_cfg))]

#[doc(inline)]
pub use {
    aram_algorithms::*,
    aram_backends::*,
    aram_core::*,
    aram_macros::{Element, aram},
};

/// What most programs need: `use aram::prelude::*`.
pub mod prelude {
    pub use crate::{Array, Counting, Element, Memory, Model, Ram, Slice, SliceOrder, Small, Table, aram};
    #[cfg(not(target_os = "none"))]
    pub use crate::{Cached, Mmap, Paged, Profiling, Tracing};
}

#[cfg(any(doc, doctest))]
pub mod manual;
