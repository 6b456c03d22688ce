//! Strongly connected components, by Tarjan's algorithm.
//!
//! One word for each vertex holds its preorder number and its link in the stack of vertices that
//! await a component. The component's number later replaces both.
//!
//! ```
//! use aram::{graph::Graph, prelude::*, scc};
//!
//! let graph = Graph::directed(&Ram::default(), 3, [(0, 1, 1u32), (1, 0, 1), (1, 2, 1)])?;
//! let components = scc::auto(&graph)?;
//! assert!(components.iter().eq([1, 1, 0]));
//! assert_eq!((components.count(), components.largest()), (2, 2));
//! # Ok::<(), aram::Error>(())
//! ```

use core::fmt;

use aram_core::{Array, Error, Memory};
use aram_macros::Element;

use super::walk::{Head, Room, Visitor, Walk};
use crate::{
    dynamic::scratch::Scratch,
    graph::{Graph, Weight},
};

algorithms! {
    Textbook: textbook = "textbook",
    Deferred: deferred = "deferred",
}

/// Tarjan's algorithm with a stack of cursors and low points, pushed on descent: at most 8n + 2m
/// reads and 3n writes, and no small memory.
///
/// # Errors
/// If the memory cannot hold 2n words.
pub fn textbook<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Components<M>, Error> {
    run(Algorithm::Textbook, graph)
}

/// [`textbook`] with the top M/16 frames of its stack in small memory. If n ≤ M/2 the vertices are
/// there too, and it writes only the n of the result and the frames that leave the top.
///
/// # Errors
/// If the memory cannot hold 2n words.
pub fn deferred<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Components<M>, Error> {
    run(Algorithm::Deferred, graph)
}

/// Runs the algorithm that [`choose`] picks.
///
/// # Errors
/// If the memory cannot hold 2n words.
pub fn auto<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Components<M>, Error> {
    run(choose(graph), graph)
}

/// The algorithm of least Q: [`deferred`], unless small memory serves better as a cache of pages.
pub fn choose<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Algorithm {
    if Room::is_worth_taking(graph.memory(), graph.vertex_count() * size_of::<Node>()) {
        Algorithm::Deferred
    } else {
        Algorithm::Textbook
    }
}

/// Runs `algorithm`.
///
/// # Errors
/// If the memory cannot hold 2n words.
pub fn run<W: Weight, M: Memory>(algorithm: Algorithm, graph: &Graph<W, M>) -> Result<Components<M>, Error> {
    let (memory, room) = (graph.memory(), Room::new(graph.memory(), algorithm == Algorithm::Deferred));
    let nodes = Scratch::new(memory, "components", graph.vertex_count(), room.vertices)?;
    let mut tarjan = Tarjan { nodes, count: 0, largest: 0, entered: 0, top: 0 };
    Walk::new(graph, room)?.cover(&mut tarjan)?;
    let Tarjan { nodes, count, largest, .. } = tarjan;
    Ok(Components { nodes: nodes.into_large(memory, "components", |_| true)?, count, largest })
}

/// The strongly connected components, numbered from 0 so that no arc leads to a greater number.
pub struct Components<M: Memory> {
    nodes: Array<Node, M>,
    count: u32,
    largest: usize,
}

#[derive(Clone, Copy, Element)]
#[repr(C)]
struct Node {
    /// Its place in preorder, from 1. Later the complement of its component, which is greater than
    /// any such place and so lowers no low point.
    number: u32,
    below: u32,
}

impl<M: Memory> Components<M> {
    /// The number of components.
    pub fn count(&self) -> usize {
        self.count as usize
    }

    /// The number of vertices in the largest.
    pub fn largest(&self) -> usize {
        self.largest
    }

    /// The component of `vertex`, or `None` if there is no such vertex.
    pub fn get(&self, vertex: usize) -> Option<usize> {
        self.nodes.get(vertex).map(|node| !node.number as usize)
    }

    /// The component of each vertex in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> {
        self.nodes.iter().map(|node| !node.number as usize)
    }
}

impl<M: Memory> fmt::Debug for Components<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

struct Tarjan<M: Memory> {
    nodes: Scratch<Node, M>,
    count: u32,
    largest: usize,
    entered: u32,
    top: usize,
}

impl<M: Memory> Visitor for Tarjan<M> {
    const HAS_LOW_POINTS: bool = true;

    #[inline(always)]
    fn enter(&mut self, vertex: usize, _: usize) -> u32 {
        self.entered += 1;
        self.nodes.set(vertex, Node { number: self.entered, below: self.top as u32 });
        self.top = vertex;
        self.entered
    }

    #[inline(always)]
    fn classify(&self, _: usize, head: usize) -> Head {
        match self.nodes.get(head).number {
            0 => Head::New,
            number => Head::Seen(number),
        }
    }

    #[inline(always)]
    fn leave(&mut self, vertex: usize, _: usize, low: u32) {
        if low < self.nodes.get(vertex).number {
            return;
        }
        for size in 1.. {
            let (member, below) = (self.top, self.nodes.get(self.top).below);
            self.nodes.set(member, Node { number: !self.count, below });
            self.top = below as usize;
            if member == vertex {
                (self.count, self.largest) = (self.count + 1, self.largest.max(size));
                return;
            }
        }
    }
}
