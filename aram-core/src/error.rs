//! The one error type of every aram crate.

use alloc::{boxed::Box, string::String, vec::Vec};

/// Why an operation failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// M or ω is out of range.
    #[error("{reason}")]
    InvalidModel {
        /// Which of them, and the limit.
        reason: &'static str,
    },
    /// A small array does not fit in what is left of the budget.
    #[error("small memory is exhausted: {requested} bytes were requested, but {available} are free")]
    SmallMemoryExhausted {
        /// Bytes asked for.
        requested: usize,
        /// Bytes that were free.
        available: usize,
    },
    /// An algorithm cannot work in so little small memory.
    #[error("{algorithm} needs a small memory of at least M = {least} words, but M is {actual}")]
    SmallMemoryTooSmall {
        /// The algorithm's name.
        algorithm: &'static str,
        /// The least M that would do, counting small arrays that the caller holds.
        least: usize,
        /// The model's M.
        actual: usize,
    },
    /// Large memory cannot hold an array.
    #[error("cannot allocate an array of {bytes} bytes in large memory")]
    OutOfMemory {
        /// The array's size.
        bytes: u128,
    },
    /// An argument breaks a documented precondition.
    #[error("{reason}")]
    InvalidInput {
        /// What is wrong with it.
        reason: String,
    },
    /// A result does not fit its type.
    #[error("{what} overflows its number type")]
    Overflow {
        /// The quantity that grew too large.
        what: &'static str,
    },
    /// A vertex is not in the graph.
    #[error("there is no vertex {vertex} in a graph of {vertices} vertices")]
    UnknownVertex {
        /// The vertex asked for.
        vertex: usize,
        /// The number of vertices.
        vertices: usize,
    },
    /// An algorithm cannot take an arc's weight.
    #[error("the weight of the arc from {from} to {to} is {reason}")]
    InvalidWeight {
        /// The arc's tail.
        from: usize,
        /// The arc's head.
        to: usize,
        /// What the weight is: "negative", say, or "NaN".
        reason: &'static str,
    },
    /// A graph that must be acyclic is not.
    #[error("the graph has a cycle of {length} vertices, through {vertices:?}")]
    Cycle {
        /// The cycle's vertices in order; only the first few of a long one.
        vertices: Vec<usize>,
        /// The number of vertices on the cycle.
        length: usize,
    },
    /// Shortest paths do not exist.
    #[error("the graph has a negative cycle through vertex {vertex}")]
    NegativeCycle {
        /// A vertex on a closed walk of negative length.
        vertex: usize,
    },
    /// A point has a coordinate that exact geometry cannot take.
    #[error("point {index} has a coordinate that is {reason}")]
    InvalidPoint {
        /// The point's position in the input.
        index: usize,
        /// What the coordinate is: "NaN", say, or "infinite".
        reason: &'static str,
    },
    /// A file is not the stored array or trace that was asked for, or cannot be trusted.
    #[error("{file}: {reason}")]
    InvalidFile {
        /// The file's path, or a description of the stream.
        file: String,
        /// What is wrong with it.
        reason: String,
    },
    /// The operating system or a device refused an operation.
    #[error("cannot {action}: {cause}")]
    Storage {
        /// What was being attempted.
        action: String,
        /// The underlying error; a `std::io::Error` for aram's own backends.
        #[source]
        cause: Box<dyn core::error::Error + Send + Sync>,
    },
    /// The heap has no room for a small array that M allows, or for the header of an array.
    #[error("the heap, which holds small memory, has no room for {bytes} bytes")]
    HeapExhausted {
        /// Bytes asked for.
        bytes: usize,
    },
    /// `instrument` could not count its closure.
    #[cfg(not(target_os = "none"))]
    #[error("{reason}")]
    Uninstrumented {
        /// Why, and what to do.
        reason: &'static str,
    },
}

impl Error {
    /// An [`Error::InvalidInput`].
    pub fn invalid_input(reason: impl Into<String>) -> Self {
        Self::InvalidInput { reason: reason.into() }
    }

    /// An [`Error::InvalidInput`] that tells the `details`. Formatting them would add 2 KB to firmware, which is
    /// told only the `cause`.
    #[inline(always)]
    pub fn invalid_input_with(cause: &str, details: core::fmt::Arguments<'_>) -> Self {
        Self::invalid_input(if cfg!(target_os = "none") { cause.into() } else { alloc::fmt::format(details) })
    }

    /// An [`Error::Storage`]. `action` completes "cannot …".
    pub fn storage(
        action: impl Into<String>,
        cause: impl Into<Box<dyn core::error::Error + Send + Sync>>,
    ) -> Self {
        Self::Storage { action: action.into(), cause: cause.into() }
    }
}
