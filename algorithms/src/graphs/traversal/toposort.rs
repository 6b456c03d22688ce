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

use core::{fmt, iter};

use aram_core::{Array, Error, Memory};
use aram_macros::aram;

use super::walk::{HIGH, Head, Saving, Visitor, Walk};
use crate::graph::{Graph, Weight};

algorithms! {
    Textbook: textbook = "textbook",
    DepthFirst: depth_first = "depth-first",
}

/// Kahn's algorithm, which counts the arcs into each vertex and then counts them off: at most
/// 3n + 4m reads and n + 2m writes, and no small memory.
///
/// # Errors
/// See the [module](self#errors).
#[aram]
pub fn textbook<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Order<M>, Error> {
    let vertices = graph.vertex_count();
    // Once a vertex has no arcs left to wait for, its count becomes its link in the queue.
    let mut counts = graph.memory().zeroed::<u32>(vertices)?.named("order");
    for position in 0..graph.arc_count() {
        counts[graph.head(position)] += 1;
    }
    let (mut first, mut last) = (vertices, vertices);
    for vertex in (0..vertices).rev() {
        if counts[vertex] == 0 {
            counts[vertex] = link(first);
            (first, last) = (vertex, if last == vertices { vertex } else { last });
        }
    }
    let (mut tail, mut ordered) = (first, 0);
    while tail != vertices {
        for head in graph.span(tail).map(|position| graph.head(position)) {
            let count = counts[head] - 1;
            if count > 0 {
                counts[head] = count;
            } else {
                (counts[last], counts[head]) = (link(head), link(vertices));
                last = head;
            }
        }
        (tail, ordered) = (counts[tail] as usize - 1, ordered + 1);
    }
    // The counts show that there is a cycle, but not where.
    if ordered < vertices { depth_first(graph) } else { Ok(Order { links: counts, first }) }
}

/// The reverse of the order in which a depth-first search finishes the vertices: at most 6n + 2m
/// reads and 3n writes, and no small memory.
///
/// # Errors
/// See the [module](self#errors).
pub fn depth_first<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Order<M>, Error> {
    let vertices = graph.vertex_count();
    let mut order = Order { links: graph.memory().zeroed(vertices)?.named("order"), first: vertices };
    Walk::new(graph, Saving::OnDescent)?.cover(&mut order)?;
    Ok(order)
}

/// Runs the algorithm that [`choose`] picks.
///
/// # Errors
/// See the [module](self#errors).
pub fn auto<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Order<M>, Error> {
    run(choose(graph), graph)
}

/// The algorithm of least predicted Q: [`textbook`] only if there are few arcs for each vertex.
pub fn choose<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Algorithm {
    let (n, m) = (graph.vertex_count() as f64, graph.arc_count() as f64);
    let omega = graph.memory().model().omega() as f64;
    let descents = m.min(n) / 2.0;
    let kahn = 3.0 * n + 4.0 * m + omega * (n + 2.0 * m);
    let search = 2.0 * n + 2.0 * m + 4.0 * descents + omega * (2.0 * n + descents);
    if kahn < search { Algorithm::Textbook } else { Algorithm::DepthFirst }
}

/// Runs `algorithm`.
///
/// # Errors
/// See the [module](self#errors).
pub fn run<W: Weight, M: Memory>(algorithm: Algorithm, graph: &Graph<W, M>) -> Result<Order<M>, Error> {
    match algorithm {
        Algorithm::Textbook => textbook(graph),
        Algorithm::DepthFirst => depth_first(graph),
    }
}

/// All the vertices, in a topological order.
pub struct Order<M: Memory> {
    /// The [`link`] to the vertex after each. The number of vertices ends the list.
    links: Array<u32, M>,
    first: usize,
}

/// A link is never zero, which is left to mean "not seen".
fn link(vertex: usize) -> u32 {
    vertex as u32 + 1
}

/// In place of a link while a vertex is on the path of the search.
const OPEN: u32 = u32::MAX;

impl<M: Memory> Order<M> {
    /// The vertices in order, at one read each.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        let mut next = self.first;
        iter::from_fn(move || {
            let after = self.links.get(next)? as usize - 1;
            Some(core::mem::replace(&mut next, after))
        })
    }
}

impl<M: Memory> fmt::Debug for Order<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

#[aram]
impl<M: Memory> Visitor for Order<M> {
    #[inline(always)]
    fn enter(&mut self, vertex: usize, _: usize) -> u32 {
        self.links[vertex] = OPEN;
        HIGH
    }

    #[inline(always)]
    fn classify(&self, _: usize, head: usize) -> Head {
        match self.links[head] {
            0 => Head::New,
            OPEN => Head::Forbidden,
            _ => Head::Seen(HIGH),
        }
    }

    #[inline(always)]
    fn leave(&mut self, vertex: usize, _: usize, _: u32) {
        self.links[vertex] = link(self.first);
        self.first = vertex;
    }
}
