//! Minimum spanning forests of undirected graphs. Weights may be negative.
//!
//! ```
//! use aram::{graph::Graph, mst, prelude::*};
//!
//! let graph = Graph::undirected(&Ram::default(), 4, [(0, 1, 5), (1, 2, 2), (0, 2, 4)])?;
//! let forest = mst::auto(&graph)?;
//! assert_eq!((forest.weight()?, forest.edge_count(), forest.tree_count()), (6, 2, 2));
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! # Scratch space
//! In words of large memory, [`textbook`] takes 1.5n + 0.75m, [`prim_fibonacci`] 5n, [`prim_tree`] 4.5n, [`boruvka`] 1.5n,
//! and [`kruskal`] n + 2m beside its sort's. [`prim_phased`] takes none, and the others O(n + m) at worst.
//!
//! # Errors
//!
//! - [`Error::InvalidInput`] if the graph is directed.
//! - [`Error::SmallMemoryTooSmall`] if [`prim_phased`] or [`hybrid`] has fewer than 16 words, or
//!   [`prim_fibonacci`], [`prim_buffered`] or [`filter_kruskal`] fewer than 24.

mod boruvka;
mod components;
pub(crate) mod filter;
mod forest;
mod growth;
mod hybrid;
mod kruskal;
mod prim;
pub(crate) mod semi_external;
mod weights;

use super::search::queues::{BinaryHeap, FibonacciHeap, SearchTree, fibonacci_heap};
use super::{queued, search};
pub use crate::planner::forests::choose;
use crate::prelude::*;
pub use forest::Forest;
use growth::Growth;
use prim::Prim;
use weights::{Computed, Stored, Weights};

algorithms! {
    fn[W: Weight, M: Memory](graph: &Graph<W, M>) -> Forest<W, M>;
    auto = first_with_room(choose(graph), [Boruvka, PrimPhased], |it| run(it, graph));

    /// Prim's algorithm with a binary heap in large memory: O(n + m log n) reads and writes, and no
    /// small memory.
    Textbook: textbook = "textbook", "O(ωm log n)";

    /// Prim's algorithm with a Fibonacci heap in large memory: O(m + n log n) reads and writes, and 24
    /// words of small memory.
    PrimFibonacci: prim_fibonacci = "prim-fibonacci", "O(ω(m + n log n))";

    /// Prim's algorithm with a red-black tree in large memory: O(n + m log n) reads, O(n + m) writes,
    /// and no small memory.
    PrimTree: prim_tree = "prim-tree", "O(m(ω + log n))";

    /// Prim's algorithm with its queue wholly in small memory, as in [`sssp::phased`](crate::sssp::phased).
    ///
    /// It writes exactly n words. It reads at most (2n + 3m)(1 + n / M′), where M′ is about M / 7.
    PrimPhased: prim_phased = "prim-phased", "O(m + n(ω + m/M))";

    /// Kruskal's algorithm without path compression. It lists the edges at two words each, sorts them
    /// by [`sort::auto`](crate::sort::auto), and then reads O(m log n) words and writes at most 3n.
    Kruskal: kruskal = "kruskal", "O(m(ω + log n))";

    /// The paper's two-phase Borůvka: O((n + m) log n) reads, at most 5n writes, and no small memory.
    Boruvka: boruvka = "boruvka", "O(ωn + m log n)";

    /// Starts as [`prim_phased`] or [`prim_buffered`], which are far the cheapest while the frontier stays narrow. When what it
    /// has spent shows the other, [`semi_external`], [`filter_kruskal`] or [`boruvka`] to be cheaper, that one goes
    /// on from the edges found so far.
    Hybrid: hybrid = "hybrid", "O(ωn + m log n)";

    /// Prim's algorithm for pages, as in [`sssp::buffered`](crate::sssp::buffered).
    PrimBuffered: prim_buffered = "prim-buffered", "O(ωm log_M m)";

    /// Kruskal's algorithm on about the n lightest edges, and [`boruvka`] for what they leave apart. Its
    /// bounds are those of `boruvka` and a sort of O(n) edges, but on most graphs it reads each arc about once.
    FilterKruskal: filter_kruskal = "filter-kruskal", "O(ωn log_M n + m log n)";

    /// Kruskal's algorithm for a graph whose vertices fit in small memory, at log n bits each, and whose arcs do not.
    ///
    /// Each scan of the graph finds as many of the lightest edges between components as fit beside those. On most
    /// graphs it takes one to three scans, and writes only the forest, in order. At worst it costs about twice as
    /// much as sorting the edges. Without room for the vertices, it is [`auto`].
    SemiExternal: semi_external = "semi-external", "O(ωn + m(1 + n/M)) if log n bits a vertex fit";
}

/// Runs `algorithm`.
///
/// # Errors
/// See the [module](self#errors).
pub fn run<W: Weight, M: Memory>(algorithm: Algorithm, graph: &Graph<W, M>) -> Result<Forest<W, M>> {
    solve(algorithm, graph, &mut Stored)
}

/// Runs `algorithm` with other weights, or on a subgraph, without writing the graph again.
///
/// `weigh(u, v, stored)`, with `u < v`, gives an edge's weight, or `None` to leave it out. It may
/// be asked about an edge many times, and must always answer the same. To keep weights in an array
/// of your own, store each edge's index as its weight.
///
/// ```
/// use aram::{graph::Graph, mst, prelude::*};
///
/// let memory = Ram::default();
/// let roads = Graph::undirected(&memory, 3, [(0, 1, 0usize), (1, 2, 1), (0, 2, 2)])?;
/// let minutes = memory.array_from(&[4.0, 1.5, 2.0])?;
/// let closed = 1;
/// let forest = mst::run_with(mst::choose(&roads), &roads, |_, _, road| {
///     (road != closed).then(|| minutes[road])
/// })?;
/// assert_eq!(forest.weight()?, 6.0);
/// # Ok::<(), aram::Error>(())
/// ```
///
/// # Errors
/// Those of the [module](self#errors), and [`Error::InvalidWeight`] if `weigh` gives a NaN.
pub fn run_with<W: Weight, V: Weight, M: Memory>(
    algorithm: Algorithm,
    graph: &Graph<W, M>,
    weigh: impl FnMut(usize, usize, W) -> Option<V>,
) -> Result<Forest<V, M>> {
    let mut weights = Computed::new(weigh);
    let forest = solve(algorithm, graph, &mut weights)?;
    weights.require_no_nan()?;
    Ok(forest)
}

fn solve<W: Weight, M: Memory, S: Weights<W>>(
    algorithm: Algorithm,
    graph: &Graph<W, M>,
    weights: &mut S,
) -> Result<Forest<S::Value, M>> {
    graph.require_undirected("a spanning forest")?;
    let (name, memory, vertices) = (algorithm.name(), graph.memory(), graph.vertex_count());
    match algorithm {
        Algorithm::Kruskal => return kruskal::forest(graph, weights),
        Algorithm::Boruvka => return boruvka::forest(graph, weights, Growth::new(memory, vertices)?),
        Algorithm::FilterKruskal => {
            memory.require_small(name, filter::LEAST_WORDS)?;
            return filter::forest(graph, weights, Growth::new(memory, vertices)?);
        }
        Algorithm::Hybrid => return hybrid::forest(name, graph, weights),
        Algorithm::SemiExternal if semi_external::room(Machine::of(memory), vertices).is_some() => {
            return semi_external::forest(graph, weights, Forest::new(memory, vertices)?);
        }
        Algorithm::SemiExternal => return solve(choose(graph), graph, weights),
        _ => {}
    }
    let tentative = !matches!(algorithm, Algorithm::PrimPhased | Algorithm::PrimBuffered);
    let mut prim = Prim::new(graph, weights, tentative)?;
    match algorithm {
        Algorithm::PrimPhased => search::only_phased(name, graph, &mut prim)?,
        Algorithm::PrimBuffered => search::only_buffered(name, graph, &mut prim)?,
        Algorithm::PrimTree => queued(graph, &mut prim, SearchTree::new(memory, vertices)?)?,
        Algorithm::PrimFibonacci => {
            memory.require_small(name, fibonacci_heap::SMALL_WORDS)?;
            queued(graph, &mut prim, FibonacciHeap::new(memory, vertices)?)?;
        }
        _ => queued(graph, &mut prim, BinaryHeap::new(memory, graph.edge_count())?)?,
    }
    Ok(prim.forest)
}
