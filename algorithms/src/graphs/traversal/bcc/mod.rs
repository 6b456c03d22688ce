//! Biconnected components, articulation points and bridges, by Hopcroft and Tarjan's algorithm.
//!
//! Vertices are labelled, not edges: an edge lies in the component of its deeper end. Loops are
//! ignored and parallel edges count as one, so a bridge is a component of two vertices. An isolated
//! vertex is in no component.
//!
//! ```
//! use aram::{bcc, graph::Graph, prelude::*};
//!
//! let triangle_with_tail = [(0, 1, 1u32), (1, 2, 1), (2, 0, 1), (2, 3, 1)];
//! let components = bcc::auto(&Graph::undirected(&Ram::default(), 4, triangle_with_tail)?)?;
//! assert_eq!(components.count(), 2);
//! assert!(components.articulation_points().eq([2]) && components.bridges().eq([(2, 3)]));
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! # Errors
//!
//! [`Error::InvalidInput`] if the graph is directed.

mod semi_external;

use core::fmt;

use aram_core::{Array, Error, Memory};
use aram_macros::Element;

use super::walk::{HIGH, Head, Room, Visitor, Walk, Work};
use crate::{
    graph::{Graph, Weight},
    layer::{free_bytes, room::first_with_room, scratch::Scratch},
};

algorithms! {
    Textbook: textbook = "textbook",
    Deferred: deferred = "deferred",
    SemiExternal: semi_external = "semi-external",
}

/// The search with a stack of cursors and low points, pushed on descent: at most 8n + 2m reads, 3n
/// writes and one for each articulation point, and no small memory.
///
/// # Errors
/// See the [module](self#errors).
pub fn textbook<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Components<M>, Error> {
    run(Algorithm::Textbook, graph)
}

/// [`textbook`] with the top M/16 frames of its stack in small memory. If n ≤ M/2 the vertices are
/// there too, and it writes only the n of the result and the frames that leave the top.
///
/// # Errors
/// See the [module](self#errors).
pub fn deferred<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Components<M>, Error> {
    run(Algorithm::Deferred, graph)
}

/// [`textbook`] with log n + 1 bits a vertex in small memory: at most 6n + m reads. It writes two stacks and
/// the result, at most 3n words. With pages, a result that is scattered is logged, and then written in order. Without room for the
/// bits, it is [`deferred`].
///
/// # Errors
/// See the [module](self#errors).
pub fn semi_external<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Components<M>, Error> {
    run(Algorithm::SemiExternal, graph)
}

/// Runs the algorithm that [`choose`] picks, or another if that one finds no room.
///
/// # Errors
/// See the [module](self#errors).
pub fn auto<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Components<M>, Error> {
    first_with_room(choose(graph), [Algorithm::Deferred, Algorithm::Textbook], |algorithm| {
        run(algorithm, graph)
    })
}

/// The algorithm of least predicted Q. It may read a few hundred arcs, to see how far apart their heads lie.
pub fn choose<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Algorithm {
    let work = Work {
        state_bytes: size_of::<Node>(),
        state_writes: 2.0,
        is_acyclic: false,
        has_second_stack: true,
        is_scattered: true,
    };
    work.cheapest(
        graph,
        semi_external::bytes(graph.vertex_count()),
        [Algorithm::Textbook, Algorithm::Deferred, Algorithm::SemiExternal],
    )
}

/// Runs `algorithm`.
///
/// # Errors
/// See the [module](self#errors).
pub fn run<W: Weight, M: Memory>(algorithm: Algorithm, graph: &Graph<W, M>) -> Result<Components<M>, Error> {
    graph.require_undirected("biconnectivity")?;
    let memory = graph.memory();
    if algorithm == Algorithm::SemiExternal
        && semi_external::bytes(graph.vertex_count()) <= free_bytes(memory)
    {
        return semi_external::search(graph);
    }
    let room = Room::new(memory, algorithm != Algorithm::Textbook);
    let nodes = Scratch::new(memory, "components", graph.vertex_count(), room.vertices)?;
    let mut search = HopcroftTarjan { nodes, count: 0, entered: 0, top: 0, root_used: false };
    Walk::new(graph, room)?.cover(&mut search)?;
    Ok(Components { nodes: search.nodes.into_large(memory, "components", |_| true)?, count: search.count })
}

/// The biconnected components, numbered from 0.
pub struct Components<M: Memory> {
    nodes: Array<Node, M>,
    count: u32,
}

/// A vertex first has its place in preorder, from 1, and a link to the vertex below it on the
/// stack. It ends with one more than the component of the edge to its parent, and a link to that
/// component's shallowest vertex. A root keeps its place, and links to itself.
#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Node {
    /// Flagged if the edge to the parent is a bridge.
    number: u32,
    /// Flagged if the vertex is an articulation point.
    link: u32,
}

const FLAG: u32 = 1 << 31;

impl Node {
    fn link(self) -> usize {
        (self.link & !FLAG) as usize
    }

    fn component(self) -> usize {
        (self.number & !FLAG) as usize - 1
    }
}

impl<M: Memory> Components<M> {
    /// The number of components.
    pub fn count(&self) -> usize {
        self.count as usize
    }

    /// The one component that holds both of two different vertices, if any. The ends of an edge
    /// have one, unless it is a loop.
    pub fn shared_by(&self, u: usize, v: usize) -> Option<usize> {
        let (a, b) = (self.nodes.get(u)?, self.nodes.get(v)?);
        let siblings = a.link() != u && b.link() != v && a.component() == b.component();
        let deeper = if siblings || a.link() == v { Some(a) } else { (b.link() == u).then_some(b) };
        deeper.filter(|_| u != v).map(Node::component)
    }

    /// The vertices that are in more than one component, in ascending order.
    pub fn articulation_points(&self) -> impl Iterator<Item = usize> {
        self.nodes.iter().enumerate().filter(|(_, node)| node.link & FLAG != 0).map(|(vertex, _)| vertex)
    }

    /// The ends of each edge that is a component by itself.
    pub fn bridges(&self) -> impl Iterator<Item = (usize, usize)> {
        let nodes = self.nodes.iter().enumerate();
        nodes.filter(|(_, node)| node.number & FLAG != 0).map(|(vertex, node)| (node.link(), vertex))
    }
}

impl<M: Memory> fmt::Debug for Components<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Components").field("count", &self.count).finish_non_exhaustive()
    }
}

struct HopcroftTarjan<M: Memory> {
    nodes: Scratch<Node, M>,
    count: u32,
    entered: u32,
    top: usize,
    /// Whether the current root is in a component yet.
    root_used: bool,
}

impl<M: Memory> Visitor for HopcroftTarjan<M> {
    const HAS_LOW_POINTS: bool = true;

    #[inline(always)]
    fn enter(&mut self, vertex: usize, parent: usize) -> Result<u32, Error> {
        if vertex == parent {
            (self.top, self.root_used) = (vertex, false);
        }
        self.entered += 1;
        self.nodes.set(vertex, Node { number: self.entered, link: self.top as u32 });
        self.top = vertex;
        Ok(self.entered)
    }

    #[inline(always)]
    fn classify(&self, tail: usize, head: usize) -> Head {
        // A vertex that has given up its number is met again only from the one it links to.
        match self.nodes.get(head) {
            Node { number: 0, .. } => Head::New,
            node => Head::Seen(if node.link() == tail { HIGH } else { node.number }),
        }
    }

    #[inline(always)]
    fn leave(&mut self, vertex: usize, parent: usize, low: u32) -> Result<(), Error> {
        let above = self.nodes.get(parent);
        if vertex == parent || low < above.number {
            return Ok(());
        }
        self.count += 1;
        let bridge = if self.top == vertex { FLAG } else { 0 };
        loop {
            let (member, node) = (self.top, self.nodes.get(self.top));
            self.nodes
                .set(member, Node { number: self.count | bridge, link: parent as u32 | node.link & FLAG });
            self.top = node.link();
            if member == vertex {
                break;
            }
        }
        // A root separates nothing until it has a second component.
        if above.link() == parent && !self.root_used {
            self.root_used = true;
        } else if above.link & FLAG == 0 {
            self.nodes.set(parent, Node { link: above.link | FLAG, ..above });
        }
        Ok(())
    }
}
