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

pub(crate) mod depth_first;
pub(crate) mod kahn;
pub(crate) mod semi_external;

use core::iter;

pub use crate::planner::walks::topological_order as choose;
use crate::prelude::*;

algorithms! {
    fn[W: Weight, M: Memory](graph: &Graph<W, M>) -> Order<M>;
    auto = first_with_room(choose(graph), [SemiExternal, Kahn, DepthFirst, Textbook], |it| run(it, graph));

    /// Kahn's algorithm, which counts the arcs into each vertex and then counts them off: at most
    /// 3n + 4m reads and n + 2m writes, and no small memory.
    Textbook: textbook = "textbook", "O(ω(n + m))";

    /// The reverse of the order in which a depth-first search finishes the vertices: at most 4n + 2m
    /// reads and 3n writes.
    ///
    /// The top of its stack is in small memory. If n < 16M, two bits for each vertex are there too,
    /// and it writes only the result, in order, and the frames that leave the top.
    DepthFirst: depth_first = "depth-first", "O(ωn + m)";

    /// [`textbook`] with its counts in small memory, if n < 2M: n + 2m reads and n writes.
    Kahn: kahn = "kahn", "O(ωn + m) if the counts fit in small memory, else as textbook";

    /// [`kahn`] with counts of log m bits, or of as many as fit, taking the vertices that are ready in sweeps over the
    /// graph. With pages it reads each at most once a sweep, and writes the order in order. If a count outgrows its
    /// bits, it runs [`depth_first`].
    SemiExternal: semi_external = "semi-external", "O(ωn + m), with log m bits a vertex in small memory";
}

/// Runs `algorithm`.
///
/// # Errors
/// See the [module](self#errors).
pub fn run<W: Weight, M: Memory>(algorithm: Algorithm, graph: &Graph<W, M>) -> Result<Order<M>> {
    let counted = match algorithm {
        Algorithm::Textbook => kahn::order(graph, 0)?,
        Algorithm::Kahn => kahn::order(graph, kahn::room(Machine::of(graph.memory())))?,
        Algorithm::SemiExternal => semi_external::order(graph)?.map(Sequence::Listed).map(Order),
        Algorithm::DepthFirst => None,
    };
    // Counts show that there is a cycle, but only the search shows where.
    counted.map_or_else(|| depth_first::order(graph), Ok)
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

listed!([M: Memory] Order<M>, debug_list, |it| it.iter());
