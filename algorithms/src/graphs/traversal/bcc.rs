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

use super::waiting::{self, FLAG, Node, Waiting};
use super::{Head, Visitor, Walk};
use crate::graphs::{Known, Results, bit_bytes, bits_for};
pub use crate::planner::walks::biconnected_components as choose;
use crate::prelude::*;

algorithms! {
    fn[W: Weight, M: Memory](graph: &Graph<W, M>) -> Components<M>;
    auto = first_with_room(choose(graph), [Deferred, Textbook], |it| run(it, graph));

    /// The search with a stack of cursors and low points, pushed on descent: at most 8n + 2m reads, 3n
    /// writes and one for each articulation point, and no small memory.
    Textbook: textbook = "textbook", "O(ωn + m)";

    /// [`textbook`] with the top M/16 frames of its stack in small memory. If n ≤ M/2 the vertices are
    /// there too, and it writes only the n of the result and the frames that leave the top.
    Deferred: deferred = "deferred", "O(ωn + m), with the top of the stack in small memory";

    /// [`textbook`] with log n + 1 bits a vertex in small memory: at most 6n + m reads. It writes two stacks and
    /// the result, at most 3n words. With pages, a result that is scattered is logged, and then written in order. Without room for the
    /// bits, it is [`deferred`].
    SemiExternal: semi_external = "semi-external", "O(ωn + m), with log n bits a vertex in small memory";
}

/// Runs `algorithm`.
///
/// # Errors
/// See the [module](self#errors).
pub fn run<W: Weight, M: Memory>(algorithm: Algorithm, graph: &Graph<W, M>) -> Result<Components<M>> {
    graph.require_undirected("biconnectivity")?;
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let apart = || {
        let cuts = Known::within(memory, vertices, usize::MAX)?;
        let results = Results::deferrable(graph, [bits_for(vertices as u64) + 1; 2])?;
        Ok(Apart { cuts, nodes: memory.zeroed(vertices)?.named("components"), results })
    };
    let is_packed = algorithm == Algorithm::SemiExternal && packed_bytes(vertices) <= free_bytes(memory);
    let (waiting, room) = match is_packed {
        true => Waiting::packed(memory, vertices, 2, apart)?,
        false => Waiting::linked(memory, vertices, algorithm != Algorithm::Textbook)?,
    };
    let mut search = HopcroftTarjan { graph, waiting, count: 0, root_used: false };
    Walk::new(graph, room)?.cover(&mut search)?;
    let nodes = match search.waiting {
        Waiting::Linked { nodes, .. } => nodes.into_large(memory, "components", |_| true)?,
        Waiting::Packed { beside: Apart { mut nodes, results, .. }, .. } => {
            results.finish(&mut |vertex, fields| nodes.set(vertex, Node::from_fields(fields)))?;
            nodes
        }
    };
    Ok(Components { nodes, count: search.count })
}

/// The small memory of the numbers, and of a bit for each articulation point.
pub(crate) fn packed_bytes(vertices: usize) -> usize {
    waiting::packed_bytes(vertices) + bit_bytes(vertices)
}

/// The biconnected components, numbered from 0.
pub struct Components<M: Memory> {
    /// A vertex's number is n less the component of the edge to its parent, and is flagged if that is a bridge. Its link
    /// is that component's shallowest vertex, or itself for a root, and is flagged if it is an articulation point.
    nodes: Array<Node, M>,
    count: u32,
}

impl Node {
    fn link(self) -> usize {
        (self.link & !FLAG) as usize
    }

    /// The number and the link, each with its flag in the lowest bit, so that they take few bits in a queue.
    fn to_fields(self) -> [u64; 2] {
        [self.number, self.link].map(|field| field.rotate_left(1).into())
    }

    fn from_fields(fields: [u64; 2]) -> Self {
        let [number, link] = fields.map(|field| (field as u32).rotate_right(1));
        Self { number, link }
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
        let siblings = a.link() != u && b.link() != v && a.number == b.number;
        let deeper = if siblings || a.link() == v { Some(a) } else { (b.link() == u).then_some(b) };
        deeper.filter(|_| u != v).map(|node| self.nodes.len() - (node.number & !FLAG) as usize)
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

summarised!([M: Memory] Components<M>, |it| count: it.count);

struct HopcroftTarjan<'a, W: Weight, M: Memory> {
    graph: &'a Graph<W, M>,
    /// If it is linked, its nodes become the result.
    waiting: Waiting<M, Apart<M>>,
    count: u32,
    /// Whether the current root is in a component yet.
    root_used: bool,
}

/// A result that is never read, and can therefore be written last.
struct Apart<M: Memory> {
    /// The articulation points.
    cuts: Known<M>,
    nodes: Array<Node, M>,
    results: Results<M>,
}

impl<W: Weight, M: Memory> HopcroftTarjan<'_, W, M> {
    /// Gives the waiting vertices from `lowest` up to the next component, whose shallowest vertex is `link`.
    fn close(&mut self, lowest: usize, link: usize) -> Result<()> {
        let flag = |is_set: bool| if is_set { FLAG } else { 0 };
        let is_bridge = lowest != link && self.waiting.is_top(lowest);
        let node = Node {
            number: (self.graph.vertex_count() as u32 - self.count) | flag(is_bridge),
            link: link as u32,
        };
        loop {
            let member = self.waiting.pop(node);
            if let Waiting::Packed { beside: Apart { cuts, nodes, results }, .. } = &mut self.waiting
                && let node = (Node { link: node.link | flag(cuts.has(member)), ..node })
                && !results.set_aside(member, node.to_fields())?
            {
                nodes.set(member, node);
            }
            if member == lowest {
                return Ok(());
            }
        }
    }

    #[inline(always)]
    fn note_visit(&mut self, vertex: usize) {
        if let Waiting::Packed { beside, .. } = &mut self.waiting {
            beside.results.note_visit(vertex, self.graph.likely_words(vertex));
        }
    }
}

impl<W: Weight, M: Memory> Visitor for HopcroftTarjan<'_, W, M> {
    const HAS_LOW_POINTS: bool = true;

    #[inline(always)]
    fn enter(&mut self, vertex: usize, _: usize) -> Result<u32> {
        self.note_visit(vertex);
        Ok(self.waiting.push(vertex))
    }

    fn classify(&self, head: usize) -> Head {
        Head::numbered(self.waiting.node(head).number)
    }

    #[inline(always)]
    fn leave(&mut self, vertex: usize, parent: usize, low: u32) -> Result<()> {
        if vertex == parent {
            self.root_used = false;
            return self.close(vertex, vertex);
        }
        self.note_visit(parent);
        let above = self.waiting.node(parent);
        if low < above.number {
            return Ok(());
        }
        // A root separates nothing until it has a second component.
        if above.number > 1 || core::mem::replace(&mut self.root_used, true) {
            match &mut self.waiting {
                Waiting::Linked { .. } if above.link & FLAG != 0 => {}
                Waiting::Linked { nodes, .. } => nodes.set(parent, Node { link: above.link | FLAG, ..above }),
                Waiting::Packed { beside, .. } => beside.cuts.add(parent),
            }
        }
        self.close(vertex, parent)?;
        self.count += 1;
        Ok(())
    }
}
