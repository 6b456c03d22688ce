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
use aram_macros::{Element, aram};

use super::walk::{Head, Saving, Visitor, Walk};
use crate::graph::{Graph, Weight};

algorithms! {
    Textbook: textbook = "textbook",
    Deferred: deferred = "deferred",
}

/// Stores the cursor and the low point after every arc: at most 8n + 2m reads and 2n + m writes,
/// and no small memory.
///
/// # Errors
/// If the memory cannot hold 2n words.
pub fn textbook<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Components<M>, Error> {
    run(Algorithm::Textbook, graph)
}

/// Stores the cursor and the low point only on descent: at most 8n + 2m reads and 3n writes, and
/// no small memory.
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

/// The algorithm of least Q, which is [`deferred`] for every graph and model.
pub fn choose<W: Weight, M: Memory>(_graph: &Graph<W, M>) -> Algorithm {
    Algorithm::Deferred
}

/// Runs `algorithm`.
///
/// # Errors
/// If the memory cannot hold 2n words.
pub fn run<W: Weight, M: Memory>(algorithm: Algorithm, graph: &Graph<W, M>) -> Result<Components<M>, Error> {
    let nodes = graph.memory().zeroed(graph.vertex_count())?.named("components");
    let mut tarjan = Tarjan { found: Components { nodes, count: 0, largest: 0 }, entered: 0, top: 0 };
    let saving = if algorithm == Algorithm::Textbook { Saving::EachStep } else { Saving::OnDescent };
    Walk::new(graph, saving)?.cover(&mut tarjan)?;
    Ok(tarjan.found)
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
    found: Components<M>,
    entered: u32,
    top: usize,
}

#[aram]
impl<M: Memory> Visitor for Tarjan<M> {
    #[inline(always)]
    fn enter(&mut self, vertex: usize, _: usize) -> u32 {
        self.entered += 1;
        self.found.nodes[vertex] = Node { number: self.entered, below: self.top as u32 };
        self.top = vertex;
        self.entered
    }

    #[inline(always)]
    fn classify(&self, _: usize, head: usize) -> Head {
        match self.found.nodes[head].number {
            0 => Head::New,
            number => Head::Seen(number),
        }
    }

    #[inline(always)]
    fn leave(&mut self, vertex: usize, _: usize, low: u32) {
        let found = &mut self.found;
        if low < found.nodes[vertex].number {
            return;
        }
        for size in 1.. {
            let member = self.top;
            self.top = found.nodes[member].below as usize;
            found.nodes[member].number = !found.count;
            if member == vertex {
                (found.count, found.largest) = (found.count + 1, found.largest.max(size));
                return;
            }
        }
    }
}
