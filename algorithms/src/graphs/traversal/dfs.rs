//! Depth-first search from a source, taking each vertex's arcs in order.
//!
//! ```
//! use aram::{dfs, graph::Graph, prelude::*};
//!
//! let graph = Graph::directed(&Ram::default(), 3, [(0, 2, 1u32), (0, 1, 1), (2, 1, 1)])?;
//! let tree = dfs::auto(&graph, 0)?;
//! assert_eq!((tree.preorder(1), tree.parent(1)), (Some(2), Some(2)));
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! # Errors
//!
//! [`Error::UnknownVertex`] if the source is not in the graph.

use super::{HIGH, Head, Room, Visitor, Walk};
use crate::graphs::{Known, Results, bit_bytes, bits_for};
pub use crate::planner::walks::depth_first as choose;
use crate::prelude::*;

algorithms! {
    fn[W: Weight, M: Memory](graph: &Graph<W, M>, source: usize) -> Tree<M>;
    auto = first_with_room(choose(graph), [Deferred, Textbook], |it| run(it, graph, source));

    /// The search with a stack of vertices and cursors, pushed on descent: at most 3n + 2m reads, two
    /// writes for each vertex reached, and no small memory.
    Textbook: textbook = "textbook", "O(ωn + m)";

    /// [`textbook`] with the top M/16 frames of its stack in small memory, and the tree too if n ≤ M/2.
    /// It writes each vertex reached once, and the frames that leave the top.
    Deferred: deferred = "deferred", "O(ωn + m), with the top of the stack in small memory";

    /// [`textbook`] with a bit for each vertex in small memory, so that it never reads the tree: 3n + m reads, and
    /// the writes of [`textbook`]. With pages, a tree whose vertices are scattered is logged, and then written in order. Without room for the
    /// bits, it is [`deferred`].
    SemiExternal: semi_external = "semi-external", "O(ωn + m), with a bit a vertex in small memory";
}

/// Runs `algorithm`.
///
/// # Errors
/// See the [module](self#errors).
pub fn run<W: Weight, M: Memory>(
    algorithm: Algorithm,
    graph: &Graph<W, M>,
    source: usize,
) -> Result<Tree<M>> {
    graph.require_vertex(source)?;
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let has_bits = algorithm == Algorithm::SemiExternal && bit_bytes(vertices) <= free_bytes(memory);
    let room = Room::new(memory, algorithm != Algorithm::Textbook && !has_bits);
    let nodes = Scratch::new(memory, "tree", vertices, room.vertices)?;
    let mut search = Search { graph, nodes, bits: None, reached: 0 };
    if has_bits {
        let seen = Known::within(memory, vertices, usize::MAX)?;
        search.bits = Some((seen, Results::deferrable(graph, [bits_for(vertices as u64); 2])?));
    }
    Walk::new(graph, if has_bits { Room::for_stack(memory, 1) } else { room })?
        .explore(source, &mut search)?;

    let Search { mut nodes, bits, reached, .. } = search;
    if let Some((_seen, results)) = bits {
        results.finish(&mut |vertex, [number, parent]| {
            nodes.set(vertex, Node { number: number as u32, parent: parent as u32 })
        })?;
    }
    Ok(Tree { nodes: nodes.into_large(memory, "tree", |node| node.number > 0)?, reached })
}

/// The tree of a depth-first search.
pub struct Tree<M: Memory> {
    nodes: Array<Node, M>,
    reached: u32,
}

#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Node {
    /// Its place in preorder, from 1.
    number: u32,
    parent: u32,
}

impl<M: Memory> Tree<M> {
    /// The number of vertices reached, the source included.
    pub fn reached_count(&self) -> usize {
        self.reached as usize
    }

    /// How many vertices were reached before `vertex`, or `None` if it never was.
    pub fn preorder(&self, vertex: usize) -> Option<usize> {
        (self.nodes.get(vertex)?.number as usize).checked_sub(1)
    }

    /// The vertex that `vertex` was reached from. The source and unreached vertices have none.
    pub fn parent(&self, vertex: usize) -> Option<usize> {
        self.nodes.get(vertex).filter(|node| node.number > 1).map(|node| node.parent as usize)
    }
}

summarised!([M: Memory] Tree<M>, |it| reached: it.reached);

struct Search<'a, W: Weight, M: Memory> {
    graph: &'a Graph<W, M>,
    nodes: Scratch<Node, M>,
    /// With a bit for each vertex seen it never reads the tree, which can therefore be written last.
    bits: Option<(Known<M>, Results<M>)>,
    reached: u32,
}

impl<W: Weight, M: Memory> Visitor for Search<'_, W, M> {
    const HAS_LOW_POINTS: bool = false;

    #[inline(always)]
    fn enter(&mut self, vertex: usize, parent: usize) -> Result<u32> {
        self.reached += 1;
        if let Some((seen, results)) = &mut self.bits {
            seen.add(vertex);
            results.note_visit(vertex, self.graph.likely_words(vertex));
            if results.set_aside(vertex, [self.reached.into(), parent as u64])? {
                return Ok(HIGH);
            }
        }
        self.nodes.set(vertex, Node { number: self.reached, parent: parent as u32 });
        Ok(HIGH)
    }

    #[inline(always)]
    fn classify(&self, head: usize) -> Head {
        let is_seen =
            self.bits.as_ref().map_or_else(|| self.nodes.get(head).number > 0, |(seen, _)| seen.has(head));
        if is_seen { Head::Seen(HIGH) } else { Head::New }
    }
}
