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
//! # Errors
//!
//! - [`Error::InvalidInput`] if the graph is directed.
//! - [`Error::SmallMemoryTooSmall`] if [`prim_phased`] or [`hybrid`] has fewer than 16 words, or
//!   [`prim_fibonacci`] fewer than 24.

mod boruvka;
mod components;
mod forest;
mod kruskal;
mod prim;
mod weights;

use aram_core::{Error, Memory};

use super::search::{BinaryHeap, FibonacciHeap, SearchTree, Shape, allowance, cheapest};
use crate::graph::{Graph, Weight};
pub use forest::Forest;
use weights::{Computed, Stored, Weights};

algorithms! {
    Textbook: textbook = "textbook",
    PrimFibonacci: prim_fibonacci = "prim-fibonacci",
    PrimTree: prim_tree = "prim-tree",
    PrimPhased: prim_phased = "prim-phased",
    Kruskal: kruskal = "kruskal",
    Boruvka: boruvka = "boruvka",
    Hybrid: hybrid = "hybrid",
}

/// Prim's algorithm with a binary heap in large memory: O(n + m log n) reads and writes, and no
/// small memory.
///
/// # Errors
/// See the [module](self#errors).
pub fn textbook<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Forest<W, M>, Error> {
    run(Algorithm::Textbook, graph)
}

/// Prim's algorithm with a Fibonacci heap in large memory: O(m + n log n) reads and writes, and 24
/// words of small memory.
///
/// # Errors
/// See the [module](self#errors).
pub fn prim_fibonacci<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Forest<W, M>, Error> {
    run(Algorithm::PrimFibonacci, graph)
}

/// Prim's algorithm with a red-black tree in large memory: O(n + m log n) reads, O(n + m) writes,
/// and no small memory.
///
/// # Errors
/// See the [module](self#errors).
pub fn prim_tree<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Forest<W, M>, Error> {
    run(Algorithm::PrimTree, graph)
}

/// Prim's algorithm with its queue wholly in small memory, as in [`sssp::phased`](crate::sssp::phased).
///
/// It writes exactly n words. It reads at most (2n + 3m)(1 + n / M′), where M′ is about M / 5.
///
/// # Errors
/// See the [module](self#errors).
pub fn prim_phased<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Forest<W, M>, Error> {
    run(Algorithm::PrimPhased, graph)
}

/// Kruskal's algorithm without path compression. It lists the edges at two words each, sorts them
/// by [`sort::auto`](crate::sort::auto), and then reads O(m log n) words and writes at most 3n.
///
/// # Errors
/// See the [module](self#errors).
pub fn kruskal<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Forest<W, M>, Error> {
    run(Algorithm::Kruskal, graph)
}

/// The paper's two-phase Borůvka: O((n + m) log n) reads, at most 5n writes, and no small memory.
///
/// # Errors
/// See the [module](self#errors).
pub fn boruvka<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Forest<W, M>, Error> {
    run(Algorithm::Boruvka, graph)
}

/// Tries [`prim_phased`], which is far the cheapest while its frontier stays narrow, and otherwise
/// starts again with the algorithm predicted to be next best: [`boruvka`], unless ω is small.
///
/// It gives up once its refills have scanned an eighth of that prediction, so the attempt adds a
/// fraction to the reads, and at most n writes.
///
/// # Errors
/// See the [module](self#errors).
pub fn hybrid<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Forest<W, M>, Error> {
    run(Algorithm::Hybrid, graph)
}

/// Runs the algorithm that [`choose`] picks.
///
/// # Errors
/// See the [module](self#errors).
pub fn auto<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Forest<W, M>, Error> {
    run(choose(graph), graph)
}

/// The algorithm of least predicted Q for this graph's n and m, the free small memory and ω.
pub fn choose<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Algorithm {
    let shape = Shape::of(graph);
    let (fallback, cost) = best_in_large_memory(&shape);
    if shape.phased() <= cost {
        Algorithm::PrimPhased
    } else if shape.invites_attempt() {
        Algorithm::Hybrid
    } else {
        fallback
    }
}

/// The cheapest algorithm whose cost does not depend on the frontier, with its predicted Q.
fn best_in_large_memory(shape: &Shape) -> (Algorithm, f64) {
    let (n, m) = (shape.n, shape.m);
    cheapest([
        (Algorithm::Boruvka, shape.cost(0.37 * shape.log_n() * (7.0 * n + m), 3.8 * n)),
        (Algorithm::Kruskal, shape.cost(8.0 * n + 4.8 * m, 3.0 * n + 2.2 * m)),
        (Algorithm::PrimFibonacci, shape.fibonacci_heap()),
    ])
}

/// Runs `algorithm`.
///
/// # Errors
/// See the [module](self#errors).
pub fn run<W: Weight, M: Memory>(algorithm: Algorithm, graph: &Graph<W, M>) -> Result<Forest<W, M>, Error> {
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
) -> Result<Forest<V, M>, Error> {
    let mut weights = Computed::new(weigh);
    let forest = solve(algorithm, graph, &mut weights)?;
    weights.require_no_nan()?;
    Ok(forest)
}

fn solve<W: Weight, M: Memory, S: Weights<W>>(
    algorithm: Algorithm,
    graph: &Graph<W, M>,
    weights: &mut S,
) -> Result<Forest<S::Value, M>, Error> {
    graph.require_undirected("a spanning forest")?;
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    match algorithm {
        Algorithm::Textbook => prim::queued(graph, weights, BinaryHeap::new(memory, graph.edge_count())?),
        Algorithm::PrimFibonacci => {
            prim::queued(graph, weights, FibonacciHeap::new(algorithm.name(), memory, vertices)?)
        }
        Algorithm::PrimTree => prim::queued(graph, weights, SearchTree::new(memory, vertices)?),
        Algorithm::PrimPhased | Algorithm::Hybrid => {
            let (fallback, cost) = best_in_large_memory(&Shape::of(graph));
            let allowance = if algorithm == Algorithm::Hybrid { allowance(cost) } else { u64::MAX };
            prim::phased(algorithm.name(), graph, weights, allowance)?
                .map_or_else(|| solve(fallback, graph, weights), Ok)
        }
        Algorithm::Kruskal => kruskal::forest(graph, weights),
        Algorithm::Boruvka => boruvka::forest(graph, weights),
    }
}
