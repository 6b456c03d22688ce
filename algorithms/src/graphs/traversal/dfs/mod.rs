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

/// The search with a stack of vertices and cursors, pushed on descent: at most 3n + 2m reads, two
/// writes for each vertex reached, and no small memory.
///
/// # Errors
/// See the [module](self#errors).
pub fn textbook<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Tree<M>, Error> {
    run(Algorithm::Textbook, graph, source)
}

/// [`textbook`] with the top M/16 frames of its stack in small memory, and the tree too if n ≤ M/2.
/// It writes each vertex reached once, and the frames that leave the top.
///
/// # Errors
/// See the [module](self#errors).
pub fn deferred<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Tree<M>, Error> {
    run(Algorithm::Deferred, graph, source)
}

/// [`textbook`] with a bit for each vertex in small memory, so that it never reads the tree: 3n + m reads, and
/// the writes of [`textbook`]. With pages, a tree whose vertices are scattered is logged, and then written in order. Without room for the
/// bits, it is [`deferred`].
///
/// # Errors
/// See the [module](self#errors).
pub fn semi_external<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Tree<M>, Error> {
    run(Algorithm::SemiExternal, graph, source)
}

/// Runs the algorithm that [`choose`] picks, or another if that one finds no room.
///
/// # Errors
/// See the [module](self#errors).
pub fn auto<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Tree<M>, Error> {
    first_with_room(choose(graph), [Algorithm::Deferred, Algorithm::Textbook], |algorithm| {
        run(algorithm, graph, source)
    })
}

/// The algorithm of least predicted Q. It may read a few hundred arcs, to see how far apart their heads lie.
pub fn choose<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Algorithm {
    let work = Work {
        state_bytes: size_of::<Node>(),
        state_writes: 1.0,
        is_acyclic: false,
        has_second_stack: false,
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
pub fn run<W: Weight, M: Memory>(
    algorithm: Algorithm,
    graph: &Graph<W, M>,
    source: usize,
) -> Result<Tree<M>, Error> {
    graph.require_vertex(source)?;
    let memory = graph.memory();
    if algorithm == Algorithm::SemiExternal
        && semi_external::bytes(graph.vertex_count()) <= free_bytes(memory)
    {
        return semi_external::search(graph, source);
    }
    let room = Room::new(memory, algorithm != Algorithm::Textbook);
    let mut search =
        Search { nodes: Scratch::new(memory, "tree", graph.vertex_count(), room.vertices)?, reached: 0 };
    Walk::new(graph, room)?.explore(source, &mut search)?;
    Ok(Tree {
        nodes: search.nodes.into_large(memory, "tree", |node| node.number > 0)?,
        reached: search.reached,
    })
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

impl<M: Memory> fmt::Debug for Tree<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tree").field("reached", &self.reached).finish_non_exhaustive()
    }
}

struct Search<M: Memory> {
    nodes: Scratch<Node, M>,
    reached: u32,
}

impl<M: Memory> Visitor for Search<M> {
    const HAS_LOW_POINTS: bool = false;

    #[inline(always)]
    fn enter(&mut self, vertex: usize, parent: usize) -> Result<u32, Error> {
        self.reached += 1;
        self.nodes.set(vertex, Node { number: self.reached, parent: parent as u32 });
        Ok(HIGH)
    }

    #[inline(always)]
    fn classify(&self, _: usize, head: usize) -> Head {
        if self.nodes.get(head).number == 0 { Head::New } else { Head::Seen(HIGH) }
    }
}
