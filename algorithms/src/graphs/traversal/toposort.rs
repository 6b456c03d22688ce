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

use super::walk::{HIGH, Head, Room, Visitor, Walk};
use crate::{
    dynamic::scratch::{Scratch, free_bytes, free_pages, has_pages},
    graph::{Graph, Weight},
};

algorithms! {
    Textbook: textbook = "textbook",
    DepthFirst: depth_first = "depth-first",
    Kahn: kahn = "kahn",
}

/// The spans, the arcs and the result want a page of cache each.
const SPARE_PAGES: usize = 3;

/// Kahn's algorithm, which counts the arcs into each vertex and then counts them off: at most
/// 3n + 4m reads and n + 2m writes, and no small memory.
///
/// # Errors
/// See the [module](self#errors).
pub fn textbook<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Order<M>, Error> {
    count_off(graph, 0)
}

/// [`textbook`] with its counts in small memory, if n < 2M: n + 2m reads and n writes.
///
/// # Errors
/// See the [module](self#errors).
pub fn kahn<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Order<M>, Error> {
    count_off(graph, room_for_counts(graph.memory()))
}

fn room_for_counts(memory: &impl Memory) -> usize {
    free_bytes(memory).saturating_sub(SPARE_PAGES * memory.model().page_bytes())
}

fn count_off<W: Weight, M: Memory>(graph: &Graph<W, M>, room: usize) -> Result<Order<M>, Error> {
    let vertices = graph.vertex_count();
    // Once a vertex has no arcs left to wait for, its count becomes its link in the queue.
    let mut counts = Scratch::<u32, M>::new(graph.memory(), "order", vertices, room)?;
    for head in (0..graph.arc_count()).map(|position| graph.head(position)) {
        counts.set(head, counts.get(head) + 1);
    }
    let (mut first, mut last) = (vertices, vertices);
    for vertex in (0..vertices).rev() {
        if counts.get(vertex) == 0 {
            counts.set(vertex, link(first));
            (first, last) = (vertex, if last == vertices { vertex } else { last });
        }
    }
    let (mut tail, mut ordered) = (first, 0);
    while tail != vertices {
        for head in graph.span(tail).map(|position| graph.head(position)) {
            let count = counts.get(head) - 1;
            if count > 0 {
                counts.set(head, count);
            } else {
                counts.set(last, link(head));
                last = head;
            }
        }
        ordered += 1;
        if tail == last {
            counts.set(last, link(vertices));
            break;
        }
        tail = counts.get(tail) as usize - 1;
    }
    if ordered < vertices {
        // The counts show that there is a cycle, but not where.
        drop(counts);
        return depth_first(graph);
    }
    Ok(Order { links: counts.into_large(graph.memory(), "order", |_| true)?, first })
}

/// The reverse of the order in which a depth-first search finishes the vertices: at most 4n + 2m
/// reads and 3n writes.
///
/// The top M/16 frames of its stack are in small memory. If n ≤ M the vertices are there too, and
/// it writes only the n of the result and the frames that leave the top.
///
/// # Errors
/// See the [module](self#errors).
pub fn depth_first<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Order<M>, Error> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let room = Room::new(memory, Room::is_worth_taking(memory, vertices * size_of::<u32>()));
    let mut search =
        Search { links: Scratch::new(memory, "order", vertices, room.vertices)?, first: vertices };
    Walk::new(graph, room)?.cover(&mut search)?;
    Ok(Order { links: search.links.into_large(memory, "order", |_| true)?, first: search.first })
}

/// Runs the algorithm that [`choose`] picks.
///
/// # Errors
/// See the [module](self#errors).
pub fn auto<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Order<M>, Error> {
    run(choose(graph), graph)
}

/// The algorithm of least predicted Q. [`depth_first`] reads each arc once and never writes for one,
/// but a deep graph makes it write a stack. So it takes many arcs for each vertex.
pub fn choose<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Algorithm {
    let (memory, n, m) = (graph.memory(), graph.vertex_count(), graph.arc_count());
    let (model, bytes) = (memory.model(), n * size_of::<u32>());
    let is_sparse = if has_pages(model) { m / 4 < n } else { m <= n };
    if bytes <= room_for_counts(memory) {
        // In words, the search saves reads if its links fit too, and a stack is then cheap beside them.
        let saves_reads = !has_pages(model) && bytes <= Room::new(memory, true).vertices;
        if saves_reads && m as u64 > n as u64 * model.omega().min(4) {
            Algorithm::DepthFirst
        } else {
            Algorithm::Kahn
        }
    } else if is_sparse || has_pages(model) && bytes.div_ceil(model.page_bytes()) < free_pages(memory) {
        Algorithm::Textbook
    } else {
        Algorithm::DepthFirst
    }
}

/// Runs `algorithm`.
///
/// # Errors
/// See the [module](self#errors).
pub fn run<W: Weight, M: Memory>(algorithm: Algorithm, graph: &Graph<W, M>) -> Result<Order<M>, Error> {
    match algorithm {
        Algorithm::Textbook => textbook(graph),
        Algorithm::DepthFirst => depth_first(graph),
        Algorithm::Kahn => kahn(graph),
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

struct Search<M: Memory> {
    links: Scratch<u32, M>,
    first: usize,
}

impl<M: Memory> Visitor for Search<M> {
    const HAS_LOW_POINTS: bool = false;

    #[inline(always)]
    fn enter(&mut self, vertex: usize, _: usize) -> u32 {
        self.links.set(vertex, OPEN);
        HIGH
    }

    #[inline(always)]
    fn classify(&self, _: usize, head: usize) -> Head {
        match self.links.get(head) {
            0 => Head::New,
            OPEN => Head::Forbidden,
            _ => Head::Seen(HIGH),
        }
    }

    #[inline(always)]
    fn leave(&mut self, vertex: usize, _: usize, _: u32) {
        self.links.set(vertex, link(self.first));
        self.first = vertex;
    }
}
