//! Shortest paths from one source, by Dijkstra's algorithm with a choice of queues.
//!
//! ```
//! use aram::{graph::Graph, prelude::*, sssp};
//!
//! let memory = Counting::new(Ram::default());
//! let graph = Graph::directed(&memory, 4, [(0, 1, 7u32), (0, 2, 2), (2, 1, 3)])?;
//! let (distances, counts) = memory.measure(|| sssp::phased(&graph, 0));
//! assert!(distances?.iter().eq([Some(0), Some(5), Some(2), None]));
//! assert_eq!(counts.writes, 3); // One for each vertex reached.
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! # Errors
//!
//! - [`Error::UnknownVertex`] if the source is not in the graph.
//! - [`Error::InvalidWeight`] if any arc has a negative weight.
//! - [`Error::Overflow`] if a distance is not below the greatest value of the weights' type. A
//!   path that overflows is harmless if there is a shorter one.
//! - [`Error::SmallMemoryTooSmall`] if [`phased`] or [`spilling`] has fewer than 16 words.

mod dijkstra;
mod result;
mod spilling;

use aram_core::{Error, Memory};

use super::search::{self, BinaryHeap, Workspace};
use crate::graph::{Graph, Weight};
use dijkstra::Dijkstra;
pub use result::{Distances, Paths};

/// The algorithms of this module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// See [`textbook`].
    Textbook,
    /// See [`phased`].
    Phased,
    /// See [`spilling`].
    Spilling,
}

impl Algorithm {
    /// Every algorithm.
    pub const ALL: &[Self] = &[Self::Textbook, Self::Phased, Self::Spilling];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Textbook => "textbook",
            Self::Phased => "phased",
            Self::Spilling => "spilling",
        }
    }
}

/// Dijkstra's algorithm with a binary heap in large memory: O(m log n) reads and writes, and no
/// small memory.
///
/// # Errors
/// See the [module](self#errors).
pub fn textbook<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<W, M>, Error> {
    run(Algorithm::Textbook, graph, source)
}

/// The paper's phased Dijkstra, whose queue and hash table are wholly in small memory.
///
/// It writes one word for each vertex reached and nothing else. It reads at most
/// (2n + 3m)(1 + n / M′) words, where M′, the entries that a full queue keeps, is about M / 5.
/// If the frontier always fits in the queue, it reads at most n + 3m.
///
/// # Errors
/// See the [module](self#errors).
pub fn phased<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<W, M>, Error> {
    run(Algorithm::Phased, graph, source)
}

/// Like [`phased`], but a key that does not fit in the queue is written among the distances.
///
/// It reads at most 3n + 4m + n² / M′ words. It writes at most 2n + m, but only one for each vertex
/// reached if the frontier fits in the queue and no weight is zero.
///
/// # Errors
/// See the [module](self#errors).
pub fn spilling<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<W, M>, Error> {
    run(Algorithm::Spilling, graph, source)
}

/// Runs the algorithm that [`choose`] picks.
///
/// # Errors
/// See the [module](self#errors).
pub fn auto<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<W, M>, Error> {
    run(choose(graph), graph, source)
}

/// The algorithm of least predicted Q for this graph's n and m, the free small memory and ω.
pub fn choose<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Algorithm {
    match Workspace::plan("auto", graph.memory(), graph.vertex_count(), false) {
        Ok(workspace) if workspace.refills() == 0 => Algorithm::Phased,
        Ok(_) => Algorithm::Spilling,
        Err(_) => Algorithm::Textbook,
    }
}

/// Runs `algorithm`.
///
/// # Errors
/// See the [module](self#errors).
pub fn run<W: Weight, M: Memory>(
    algorithm: Algorithm,
    graph: &Graph<W, M>,
    source: usize,
) -> Result<Distances<W, M>, Error> {
    Ok(solve(algorithm, graph, source, false)?.distances)
}

/// Runs `algorithm`, and keeps the paths too. A parent is written whenever a distance is, so for
/// [`phased`] they cost one more write for each vertex reached.
///
/// ```
/// use aram::{graph::Graph, prelude::*, sssp};
///
/// let graph = Graph::directed(&Ram::default(), 3, [(0, 1, 0.7), (0, 2, 0.2), (2, 1, 0.3)])?;
/// let paths = sssp::run_with_paths(sssp::choose(&graph), &graph, 0)?;
/// assert!(paths.path_back_from(1).eq([1, 2, 0]));
/// # Ok::<(), aram::Error>(())
/// ```
///
/// # Errors
/// See the [module](self#errors).
pub fn run_with_paths<W: Weight, M: Memory>(
    algorithm: Algorithm,
    graph: &Graph<W, M>,
    source: usize,
) -> Result<Paths<W, M>, Error> {
    solve(algorithm, graph, source, true)
}

fn solve<W: Weight, M: Memory>(
    algorithm: Algorithm,
    graph: &Graph<W, M>,
    source: usize,
    paths: bool,
) -> Result<Paths<W, M>, Error> {
    let memory = graph.memory();
    let mut dijkstra = Dijkstra::new(graph, source, paths)?;
    match algorithm {
        Algorithm::Textbook => {
            search::queued(graph, &mut dijkstra, BinaryHeap::new(memory, graph.arc_count())?)
        }
        Algorithm::Phased => search::phased(algorithm.name(), graph, &mut dijkstra),
        Algorithm::Spilling => spilling::search(graph, &mut dijkstra),
    }?;
    dijkstra.finish(graph)
}
