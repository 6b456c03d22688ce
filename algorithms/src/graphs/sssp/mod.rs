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
//! - [`Error::SmallMemoryTooSmall`] if [`phased`], [`spilling`] or [`hybrid`] has fewer than 16
//!   words, or [`fibonacci`], [`phased_fibonacci`] or [`buffered`] fewer than 24.

mod dijkstra;
mod hybrid;
mod resumed;
mod spilling;

use aram_core::{Error, Memory, WORD_BYTES};

pub use super::paths::{Distances, Paths};
use super::search::{
    self, BinaryHeap, FibonacciHeap, Region, SearchTree, Shape, cheapest, fibonacci_heap, queued, small_queue,
};
use crate::graph::{Graph, Weight};
use dijkstra::Dijkstra;

algorithms! {
    Textbook: textbook = "textbook",
    Fibonacci: fibonacci = "fibonacci",
    Tree: tree = "tree",
    Phased: phased = "phased",
    Spilling: spilling = "spilling",
    Hybrid: hybrid = "hybrid",
    PhasedFibonacci: phased_fibonacci = "phased-fibonacci",
    Buffered: buffered = "buffered",
}

/// Dijkstra's algorithm with a binary heap in large memory: O(m log n) reads and writes, and no
/// small memory.
///
/// # Errors
/// See the [module](self#errors).
pub fn textbook<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<W, M>, Error> {
    run(Algorithm::Textbook, graph, source)
}

/// Dijkstra's algorithm with a Fibonacci heap in large memory: O(m + n log n) reads and writes, and
/// 24 words of small memory.
///
/// # Errors
/// See the [module](self#errors).
pub fn fibonacci<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<W, M>, Error> {
    run(Algorithm::Fibonacci, graph, source)
}

/// Dijkstra's algorithm with a red-black tree in large memory: O(m log n) reads, O(1) amortised
/// writes for each improved distance and so O(m) in all, and no small memory.
///
/// # Errors
/// See the [module](self#errors).
pub fn tree<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<W, M>, Error> {
    run(Algorithm::Tree, graph, source)
}

/// The paper's phased Dijkstra, whose queue and hash table are wholly in small memory.
///
/// It writes one word for each vertex reached and nothing else. It reads at most
/// (2n + 3m)(1 + n / M′) words, where M′, the entries that a full queue keeps, is about M / 6.
/// If the frontier always fits in the queue, it reads at most n + 3m. Its queue is a tournament tree,
/// so lowering a key adds O(log M) to T: see [`phased_fibonacci`].
///
/// # Errors
/// See the [module](self#errors).
pub fn phased<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<W, M>, Error> {
    run(Algorithm::Phased, graph, source)
}

/// [`phased`] with the paper's own queue, a Fibonacci heap, for T = O(Q + n log n) in expectation. Its M′
/// is about M / 16, so it refills more often.
///
/// # Errors
/// See the [module](self#errors).
pub fn phased_fibonacci<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    source: usize,
) -> Result<Distances<W, M>, Error> {
    run(Algorithm::PhasedFibonacci, graph, source)
}

/// The search for pages. Each arc to an unsettled vertex joins a queue that appends what it cannot hold
/// as sorted runs, and scattered distances are set aside to be written in order.
///
/// It writes O(n + m) words for each level of merging, of which there is one up to m ≈ M² / 10, and nearly
/// all in whole pages if a bit for each vertex fits in M / 2.
///
/// # Errors
/// See the [module](self#errors).
pub fn buffered<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<W, M>, Error> {
    run(Algorithm::Buffered, graph, source)
}

/// Like [`phased`], but a key that does not fit in the queue is written among the distances.
///
/// It reads at most 3n + 4m + n² / M′ words. It writes at most 2n + m, but only one for each vertex
/// reached if the frontier always fits in the queue.
///
/// # Errors
/// See the [module](self#errors).
pub fn spilling<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<W, M>, Error> {
    run(Algorithm::Spilling, graph, source)
}

/// Starts as [`phased`], and changes to [`spilling`], [`buffered`] or a queue of stored keys, and back,
/// whenever what it has spent shows another to be cheaper. It keeps the distances that are final.
///
/// # Errors
/// See the [module](self#errors).
pub fn hybrid<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<W, M>, Error> {
    run(Algorithm::Hybrid, graph, source)
}

/// Runs the algorithm that [`choose`] picks.
///
/// # Errors
/// See the [module](self#errors).
pub fn auto<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Distances<W, M>, Error> {
    run(choose(graph), graph, source)
}

/// The algorithm for this graph's n and m, the free small memory, ω and the page. With pages of one word
/// that is as a rule [`hybrid`], since the cost depends on a frontier that n and m do not show.
pub fn choose<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Algorithm {
    let (memory, shape) = (graph.memory(), Shape::of(graph));
    if memory.model().page_bytes() > WORD_BYTES {
        if search::buffered::suits_pages(memory) { Algorithm::Buffered } else { Algorithm::Textbook }
    } else if search::always_fits(graph) {
        Algorithm::Phased
    } else if memory.small_free() >= small_queue::LEAST_WORDS {
        Algorithm::Hybrid
    } else {
        cheapest([(Algorithm::Textbook, shape.binary_heap()), (Algorithm::Tree, shape.search_tree())]).0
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
    let (name, memory, vertices) = (algorithm.name(), graph.memory(), graph.vertex_count());
    let mut dijkstra = Dijkstra::new(graph, source, paths)?;
    match algorithm {
        Algorithm::Textbook => queued(graph, &mut dijkstra, BinaryHeap::new(memory, graph.arc_count())?)?,
        Algorithm::Fibonacci => {
            memory.require_small(name, fibonacci_heap::SMALL_WORDS)?;
            queued(graph, &mut dijkstra, FibonacciHeap::new(memory, vertices)?)?;
        }
        Algorithm::Tree => queued(graph, &mut dijkstra, SearchTree::new(memory, vertices)?)?,
        Algorithm::Phased => search::only_phased(name, graph, &mut dijkstra)?,
        Algorithm::PhasedFibonacci => search::only_phased_fibonacci(name, graph, &mut dijkstra)?,
        Algorithm::Buffered => search::only_buffered(name, graph, &mut dijkstra)?,
        Algorithm::Spilling => {
            let mut region = Region::new(name, memory, vertices, small_queue::LEAST_WORDS)?;
            spilling::search(graph, &mut dijkstra, &mut region, None)?;
        }
        Algorithm::Hybrid => hybrid::search(name, graph, &mut dijkstra)?,
    }
    dijkstra.finish(graph)
}
