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

mod semi_external;

use core::fmt;

use aram_core::{Array, Error, Memory};
use aram_macros::Element;

use super::walk::{Head, Room, Visitor, Walk, Work};
use crate::{
    graph::{Graph, Weight},
    layer::{free_bytes, room::first_with_room, scratch::Scratch},
};

algorithms! {
    Textbook: textbook = "textbook",
    Deferred: deferred = "deferred",
    SemiExternal: semi_external = "semi-external",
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

/// [`textbook`] with log n bits a vertex in small memory: at most 6n + m reads. It writes two stacks, and
/// then the result in order: at most 3n writes. Without room for the
/// bits, it is [`deferred`].
///
/// # Errors
/// If the memory cannot hold 3n words.
pub fn semi_external<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Components<M>, Error> {
    run(Algorithm::SemiExternal, graph)
}

/// Runs the algorithm that [`choose`] picks, or another if that one finds no room.
///
/// # Errors
/// If the memory cannot hold 2n words.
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
        is_scattered: false,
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
/// If the memory cannot hold 2n words.
pub fn run<W: Weight, M: Memory>(algorithm: Algorithm, graph: &Graph<W, M>) -> Result<Components<M>, Error> {
    let memory = graph.memory();
    if algorithm == Algorithm::SemiExternal
        && semi_external::bytes(graph.vertex_count()) <= free_bytes(memory)
    {
        return semi_external::search(graph);
    }
    let room = Room::new(memory, algorithm != Algorithm::Textbook);
    let nodes = Scratch::new(memory, "components", graph.vertex_count(), room.vertices)?;
    let mut tarjan = Tarjan { nodes, count: 0, largest: 0, entered: 0, top: 0 };
    Walk::new(graph, room)?.cover(&mut tarjan)?;
    let Tarjan { nodes, count, largest, .. } = tarjan;
    let labels = match nodes {
        Scratch::Large(nodes) => Labels::InNodes(nodes),
        Scratch::Small(nodes) => Labels::Alone(
            memory.array_from_fn(nodes.len(), |vertex| !nodes[vertex].number)?.named("components"),
        ),
    };
    Ok(Components { labels, count, largest })
}

/// The strongly connected components, numbered from 0 so that no arc leads to a greater number.
pub struct Components<M: Memory> {
    labels: Labels<M>,
    count: u32,
    largest: usize,
}

enum Labels<M: Memory> {
    InNodes(Array<Node, M>),
    Alone(Array<u32, M>),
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
        match &self.labels {
            Labels::InNodes(nodes) => nodes.get(vertex).map(|node| !node.number as usize),
            Labels::Alone(labels) => labels.get(vertex).map(|label| label as usize),
        }
    }

    /// The component of each vertex in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> {
        let vertices = match &self.labels {
            Labels::InNodes(nodes) => nodes.len(),
            Labels::Alone(labels) => labels.len(),
        };
        (0..vertices).map(|vertex| self.get(vertex).unwrap_or_default())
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
    fn enter(&mut self, vertex: usize, _: usize) -> Result<u32, Error> {
        self.entered += 1;
        self.nodes.set(vertex, Node { number: self.entered, below: self.top as u32 });
        self.top = vertex;
        Ok(self.entered)
    }

    #[inline(always)]
    fn classify(&self, _: usize, head: usize) -> Head {
        Head::numbered(self.nodes.get(head).number)
    }

    #[inline(always)]
    fn leave(&mut self, vertex: usize, _: usize, low: u32) -> Result<(), Error> {
        if low < self.nodes.get(vertex).number {
            return Ok(());
        }
        for size in 1.. {
            let (member, below) = (self.top, self.nodes.get(self.top).below);
            self.nodes.set(member, Node { number: !self.count, below });
            self.top = below as usize;
            if member == vertex {
                (self.count, self.largest) = (self.count + 1, self.largest.max(size));
                break;
            }
        }
        Ok(())
    }
}
