//! Topological sorting: an order of the vertices in which every arc leads forwards.
//!
//! ```
//! use aram::{graph::Graph, prelude::*, toposort};
//!
//! let graph = Graph::directed(&Ram::default(), 3, [(2, 0, 1u32), (1, 2, 1)])?;
//! assert!(toposort::auto(&graph)?.iter().eq([1, 2, 0]));
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! # Errors
//!
//! [`Error::Cycle`], which lists a cycle, if there is one. A loop is a cycle, and so is an
//! undirected edge.

mod depth_first;
mod kahn;
mod semi_external;

use core::{fmt, iter};

use aram_core::{Array, Error, Memory};

use super::walk::Work;
use crate::{
    graph::{Graph, Weight},
    graphs::{
        predict::{self, Shape},
        search::cost::SWEEPS,
    },
    layer::{Machine, free_bytes, room::first_with_room},
};

algorithms! {
    Textbook: textbook = "textbook",
    DepthFirst: depth_first = "depth-first",
    Kahn: kahn = "kahn",
    SemiExternal: semi_external = "semi-external",
}

/// Kahn's algorithm, which counts the arcs into each vertex and then counts them off: at most
/// 3n + 4m reads and n + 2m writes, and no small memory.
///
/// # Errors
/// See the [module](self#errors).
pub fn textbook<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Order<M>, Error> {
    run(Algorithm::Textbook, graph)
}

/// [`textbook`] with its counts in small memory, if n < 2M: n + 2m reads and n writes.
///
/// # Errors
/// See the [module](self#errors).
pub fn kahn<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Order<M>, Error> {
    run(Algorithm::Kahn, graph)
}

/// [`kahn`] with counts of log m bits, taking the vertices that are ready in sweeps over the graph. With pages it
/// reads each at most once a sweep, and writes the order in order. Without room for the counts, it is
/// [`depth_first`].
///
/// # Errors
/// See the [module](self#errors).
pub fn semi_external<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Order<M>, Error> {
    run(Algorithm::SemiExternal, graph)
}

/// The reverse of the order in which a depth-first search finishes the vertices: at most 4n + 2m
/// reads and 3n writes.
///
/// The top of its stack is in small memory. If n < 16M, two bits for each vertex are there too,
/// and it writes only the result, in order, and the frames that leave the top.
///
/// # Errors
/// See the [module](self#errors).
pub fn depth_first<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Order<M>, Error> {
    depth_first::order(graph)
}

/// Runs the algorithm that [`choose`] picks, or another if that one finds no room.
///
/// # Errors
/// See the [module](self#errors).
pub fn auto<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Order<M>, Error> {
    first_with_room(choose(graph), Algorithm::ALL.iter().rev().copied(), |algorithm| run(algorithm, graph))
}

/// The algorithm of least predicted Q. [`depth_first`] reads each arc once and never writes for one, but a deep
/// graph makes it write a stack. It may read a few hundred arcs, to see how far apart their heads lie.
pub fn choose<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Algorithm {
    const CELL: usize = size_of::<u32>();
    let packed = semi_external::bytes(graph.vertex_count(), graph.arc_count());
    predict::cheapest(graph, &|shape: &Shape| {
        let Shape { machine, vertices, n, m, .. } = *shape;
        // The scan that counts is free as far as it leaves the graph in the cache.
        let counting =
            |frames| shape.scan(frames) * m / (n + m) * shape.miss_rate(shape.graph_pages(), frames);
        let order = |frames: usize| shape.written_in_order(CELL, frames);
        let frames = shape.cache_frames();
        let counts = shape.at_heads(2.0 * (n + m), 2.0 * m + (n - m).max(0.0), CELL, frames);
        let kahn = shape.frames_beside(vertices * CELL).filter(|_| vertices * CELL <= kahn::room(machine));
        let sweeps = shape.frames_beside(packed).map(|frames| {
            counting(frames) + shape.visits(frames).min(SWEEPS * shape.scan(frames)) + order(frames)
        });
        let work = Work {
            state_bytes: CELL,
            state_writes: 2.0,
            is_acyclic: true,
            has_second_stack: false,
            is_scattered: false,
        };
        let search = depth_first::bytes(machine, vertices)
            .map_or(work.deferred(shape), |bytes| work.semi_external(shape, bytes));
        [
            (
                Algorithm::Kahn,
                kahn.map_or(f64::INFINITY, |frames| counting(frames) + shape.visits(frames) + order(frames)),
            ),
            (Algorithm::SemiExternal, sweeps.unwrap_or(f64::INFINITY)),
            (Algorithm::DepthFirst, search),
            (Algorithm::Textbook, counting(frames) + shape.visits(frames) + counts),
        ]
    })
}

/// Runs `algorithm`.
///
/// # Errors
/// See the [module](self#errors).
pub fn run<W: Weight, M: Memory>(algorithm: Algorithm, graph: &Graph<W, M>) -> Result<Order<M>, Error> {
    let (memory, packed) = (graph.memory(), semi_external::bytes(graph.vertex_count(), graph.arc_count()));
    let counted = match algorithm {
        Algorithm::Textbook => kahn::order(graph, 0)?,
        Algorithm::Kahn => kahn::order(graph, kahn::room(Machine::of(memory)))?,
        Algorithm::SemiExternal if packed <= free_bytes(memory) => {
            semi_external::order(graph)?.map(Sequence::Listed).map(Order)
        }
        Algorithm::SemiExternal | Algorithm::DepthFirst => None,
    };
    // Counts show that there is a cycle, but only the search shows where.
    counted.map_or_else(|| depth_first(graph), Ok)
}

/// All the vertices, in a topological order.
pub struct Order<M: Memory>(Sequence<M>);

enum Sequence<M: Memory> {
    Listed(Array<u32, M>),
    /// The [`link`] to the vertex after each. The number of vertices ends the list.
    Linked {
        links: Array<u32, M>,
        first: usize,
    },
}

/// A link is never zero, which is left to mean "not seen".
fn link(vertex: usize) -> u32 {
    vertex as u32 + 1
}

impl<M: Memory> Order<M> {
    /// The vertices in order, at one read each.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let mut next = if let Sequence::Linked { first, .. } = self.0 { first } else { 0 };
        iter::from_fn(move || {
            let (vertex, after) = match &self.0 {
                Sequence::Listed(vertices) => (vertices.get(next)? as usize, next + 1),
                Sequence::Linked { links, .. } => (next, links.get(next)? as usize - 1),
            };
            next = after;
            Some(vertex)
        })
    }
}

impl<M: Memory> fmt::Debug for Order<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}
