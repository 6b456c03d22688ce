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
//! # Scratch space
//! In words of large memory, [`textbook`] takes 1.5m, [`fibonacci`] 3.5n, [`tree`] 3n, [`spilling`] n/2 and [`buffered`]
//! O(n + m). The phased searches take none, and nor does [`semi_external`] if the distances fit.
//!
//! # Errors
//!
//! - [`Error::UnknownVertex`] if the source is not in the graph.
//! - [`Error::InvalidWeight`] if any arc has a negative weight.
//! - [`Error::Overflow`] if a distance is not below the greatest value of the weights' type. A
//!   path that overflows is harmless if there is a shorter one.
//! - [`Error::SmallMemoryTooSmall`] if [`phased`], [`spilling`], [`hybrid`] or [`semi_external`] has
//!   fewer than 16 words, or [`fibonacci`], [`phased_fibonacci`] or [`buffered`] fewer than 24.

mod dijkstra;
mod hybrid;
mod spilling;
mod stored_keys;

pub use super::paths::{Distances, Paths};
use super::search::queues::{
    BinaryHeap, FibonacciHeap, SearchTree, SmallFibonacci, fibonacci_heap, small_queue,
};
use super::search::semi_external::Layout;
use super::{Region, never_stop, queued, search};
use crate::planner::first_with_room;
use crate::planner::graph::Shape;
pub use crate::planner::searches::shortest_paths as choose;
use crate::planner::searches::shortest_paths_given;
use crate::prelude::*;
pub(crate) use dijkstra::codec;
use dijkstra::{Dijkstra, longest};

algorithms! {
    fn[W: Weight, M: Memory](graph: &Graph<W, M>, source: usize) -> Distances<W, M>;
    auto = solve_by_cheapest(graph, source, false).map(|(chosen, paths)| (chosen, paths.distances));

    /// Dijkstra's algorithm with a binary heap in large memory: O(m log n) reads and writes, and no
    /// small memory.
    Textbook: textbook = "textbook", "O(ωm log n)";

    /// Dijkstra's algorithm with a Fibonacci heap in large memory: O(m + n log n) reads and writes, and
    /// 24 words of small memory.
    Fibonacci: fibonacci = "fibonacci", "O(ω(m + n log n))";

    /// Dijkstra's algorithm with a red-black tree in large memory: O(m log n) reads, O(1) amortised
    /// writes for each improved distance and so O(m) in all, and no small memory.
    Tree: tree = "tree", "O(m(ω + log n))";

    /// The paper's phased Dijkstra, whose queue and hash table are wholly in small memory.
    ///
    /// It writes one word for each vertex reached and nothing else. It reads at most
    /// (2n + 3m)(1 + n / M′) words, where M′, the entries that a full queue keeps, is about M / 6.
    /// If the frontier always fits in the queue, it reads at most n + 3m. Its queue is a tournament tree,
    /// so lowering a key adds O(log M) to T: see [`phased_fibonacci`].
    Phased: phased = "phased", "O(m + n(ω + m/M))";

    /// Like [`phased`], but a key that does not fit in the queue is written among the distances.
    ///
    /// It reads at most 3n + 4m + n² / M′ words. It writes at most 2n + m, but only one for each vertex
    /// reached if the frontier always fits in the queue.
    Spilling: spilling = "spilling", "O(ωm + n²/M)";

    /// Starts as [`phased`] or [`buffered`], and changes among those, [`spilling`] and a queue of stored keys
    /// whenever what it has spent shows another to be cheaper. It keeps the distances that are final.
    Hybrid: hybrid = "hybrid", "O(m(ω + log n))";

    /// [`phased`] with the paper's own queue, a Fibonacci heap, for T = O(Q + n log n) in expectation. Its M′
    /// is about M / 16, so it refills more often.
    PhasedFibonacci: phased_fibonacci = "phased-fibonacci", "O(m + n(ω + m/M))";

    /// The search for pages. Each arc to an unsettled vertex joins a queue that appends what it cannot hold
    /// as sorted runs, and scattered distances are set aside to be written in order.
    ///
    /// It writes O(n + m) words for each level of merging, of which there is one up to m ≈ M² / 10, and nearly
    /// all in whole pages if a bit for each vertex fits in M / 2.
    Buffered: buffered = "buffered", "O(ωm log_M m)";

    /// The search for a graph whose vertices fit in small memory, at a few bits each, and whose arcs do not.
    ///
    /// It writes each distance once, in order of vertex, and nothing else. In words it reads n + m, or n + 2m if
    /// the weights are wide. With pages it relaxes a whole block of vertices whenever it must fetch one, so it reads
    /// a random graph in a few sweeps, and a road map no more often than Dijkstra's algorithm does.
    ///
    /// A distance has as many bits as there is room for. [`buffered`] or [`hybrid`] finds any that are longer.
    SemiExternal: semi_external = "semi-external", "O(ωn + m) if the distances fit, else as hybrid or buffered";
}

/// Runs `algorithm`.
///
/// # Errors
/// See the [module](self#errors).
pub fn run<W: Weight, M: Memory>(
    algorithm: Algorithm,
    graph: &Graph<W, M>,
    source: usize,
) -> Result<Distances<W, M>> {
    Ok(solve::<false, _, _>(algorithm, graph, source, false)?.distances)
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
) -> Result<Paths<W, M>> {
    solve::<false, _, _>(algorithm, graph, source, true)
}

/// Like [`auto_with_choice`], and keeps the paths too.
///
/// # Errors
/// See the [module](self#errors).
pub fn auto_with_paths<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    source: usize,
) -> Result<(Algorithm, Paths<W, M>)> {
    solve_by_cheapest(graph, source, true)
}

fn solve_by_cheapest<W: Weight, M: Memory>(
    graph: &Graph<W, M>,
    source: usize,
    paths: bool,
) -> Result<(Algorithm, Paths<W, M>)> {
    let others = [Algorithm::Phased, Algorithm::Tree, Algorithm::Textbook];
    first_with_room(choose(graph), others, |it| solve::<true, _, _>(it, graph, source, paths))
}

fn solve<const IS_AUTO: bool, W: Weight, M: Memory>(
    algorithm: Algorithm,
    graph: &Graph<W, M>,
    source: usize,
    paths: bool,
) -> Result<Paths<W, M>> {
    let mut dijkstra = Dijkstra::new(graph, source, paths)?;
    settle::<IS_AUTO, _, _>(algorithm, graph, &mut dijkstra)?;
    dijkstra.finish(graph)
}

/// The algorithms that `auto` never runs are left out of it, so that a program that calls only `auto` does not link them.
fn settle<const IS_AUTO: bool, W: Weight, M: Memory>(
    algorithm: Algorithm,
    graph: &Graph<W, M>,
    dijkstra: &mut Dijkstra<W, M>,
) -> Result<()> {
    let (name, memory, vertices) = (algorithm.name(), graph.memory(), graph.vertex_count());
    match algorithm {
        Algorithm::Fibonacci if !IS_AUTO => {
            memory.require_small(name, fibonacci_heap::SMALL_WORDS)?;
            queued(graph, dijkstra, FibonacciHeap::new(memory, vertices)?)
        }
        Algorithm::PhasedFibonacci if !IS_AUTO => {
            let mut region = Region::new(name, memory, vertices, fibonacci_heap::SMALL_WORDS)?;
            let queue = SmallFibonacci::new(memory, vertices)?;
            search::phased(graph, dijkstra, &mut region, queue, &mut never_stop).map(drop)
        }
        Algorithm::Spilling if !IS_AUTO => {
            let mut region = Region::new(name, memory, vertices, small_queue::LEAST_WORDS)?;
            spilling::search(graph, dijkstra, &mut region, &mut never_stop).map(drop)
        }
        Algorithm::Tree => queued(graph, dijkstra, SearchTree::new(memory, vertices)?),
        Algorithm::Phased => search::only_phased(name, graph, dijkstra),
        Algorithm::Buffered => search::only_buffered(name, graph, dijkstra),
        Algorithm::Hybrid => hybrid::search(
            graph,
            dijkstra,
            &mut Region::new(name, memory, vertices, small_queue::LEAST_WORDS)?,
        ),
        Algorithm::SemiExternal => labels_then_rest(name, graph, dijkstra),
        _ => queued(graph, dijkstra, BinaryHeap::new(memory, graph.arc_count())?),
    }
}

/// How the semi-external search would divide small memory, if it fits.
pub(crate) fn layout<W: Weight, M: Memory>(graph: &Graph<W, M>, parents: bool) -> Option<Layout> {
    Layout::new(&Shape::of(graph), [graph.heaviest(), longest(graph)], parents)
        .filter(|_| graph.memory().small_free() >= small_queue::LEAST_WORDS)
}

/// The semi-external search as far as its labels reach. The rest is buffered if that is the cheapest algorithm
/// for the graph, and otherwise hybrid.
fn labels_then_rest<W: Weight, M: Memory>(
    name: &'static str,
    graph: &Graph<W, M>,
    dijkstra: &mut Dijkstra<W, M>,
) -> Result<()> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    memory.require_small(name, small_queue::LEAST_WORDS)?;
    let layout = layout(graph, dijkstra.paths.keeps_parents());
    let mut labelled = None;
    if let Some(layout) = layout {
        // It gives a region only if its labels fell short.
        let Some(region) = search::semi_external(graph, dijkstra, layout)? else { return Ok(()) };
        labelled = Some(region);
    }
    let is_buffered = shortest_paths_given(graph, None) == Algorithm::Buffered;
    let mut region = match labelled {
        Some(region) => region,
        None if is_buffered => Region::coarse(name, memory, vertices, search::buffered::LEAST_WORDS)?,
        None => Region::new(name, memory, vertices, small_queue::LEAST_WORDS)?,
    };
    if is_buffered {
        search::buffered(graph, dijkstra, &mut region, &mut never_stop).map(drop)
    } else {
        hybrid::search(graph, dijkstra, &mut region)
    }
}
