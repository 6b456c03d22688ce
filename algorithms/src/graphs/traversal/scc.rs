//! Strongly connected components, by Tarjan's algorithm.
//!
//! The algorithms differ only in where the vertices that await a component are kept.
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
//!
//! # Errors
//!
//! Only if the memory cannot hold 2n words, or 3n for [`semi_external`].

use super::waiting::{self, Node, Waiting};
use super::{Head, Visitor, Walk};
pub use crate::planner::walks::strong_components as choose;
use crate::prelude::*;

algorithms! {
    fn[W: Weight, M: Memory](graph: &Graph<W, M>) -> Components<M>;
    auto = first_with_room(choose(graph), [Deferred, Textbook], |it| run(it, graph));

    /// Tarjan's algorithm with a stack of cursors and low points, pushed on descent: at most 8n + 2m
    /// reads and 3n writes, and no small memory.
    Textbook: textbook = "textbook", "O(ωn + m)";

    /// [`textbook`] with the top M/16 frames of its stack in small memory. If n ≤ M/2 the vertices are
    /// there too, and it writes only the n of the result and the frames that leave the top.
    Deferred: deferred = "deferred", "O(ωn + m), with the top of the stack in small memory";

    /// [`textbook`] with log n bits a vertex in small memory: at most 6n + m reads. It writes two stacks, and
    /// then the result in order: at most 3n writes. Without room for the
    /// bits, it is [`deferred`].
    SemiExternal: semi_external = "semi-external", "O(ωn + m), with log n bits a vertex in small memory";
}

/// Runs `algorithm`.
///
/// # Errors
/// See the [module](self#errors).
pub fn run<W: Weight, M: Memory>(algorithm: Algorithm, graph: &Graph<W, M>) -> Result<Components<M>> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let is_packed =
        algorithm == Algorithm::SemiExternal && waiting::packed_bytes(vertices) <= free_bytes(memory);
    let (waiting, room) = match is_packed {
        true => Waiting::packed(memory, vertices, 1, || Ok(()))?,
        false => Waiting::linked(memory, vertices, algorithm != Algorithm::Textbook)?,
    };
    let mut tarjan = Tarjan { waiting, vertices: vertices as u32, count: 0, largest: 0 };
    Walk::new(graph, room)?.cover(&mut tarjan)?;
    let copied = |number: &dyn Fn(usize) -> u32| {
        memory.array_from_fn(vertices, number).map(|numbers| Numbers::Alone(numbers.named("components")))
    };
    let numbers = match tarjan.waiting {
        Waiting::Linked { nodes: Scratch::Large(nodes), .. } => Numbers::InNodes(nodes),
        Waiting::Linked { nodes, .. } => copied(&|vertex| nodes.get(vertex).number)?,
        Waiting::Packed { numbers, stack, .. } => {
            // Its top is small memory, which can now cache the result.
            drop(stack);
            copied(&|vertex| numbers.get(vertex) as u32)?
        }
    };
    Ok(Components { numbers, vertices, count: tarjan.count, largest: tarjan.largest })
}

/// The strongly connected components, numbered from 0 so that no arc leads to a greater number.
pub struct Components<M: Memory> {
    /// For each vertex, n less its component.
    numbers: Numbers<M>,
    vertices: usize,
    count: u32,
    largest: usize,
}

enum Numbers<M: Memory> {
    InNodes(Array<Node, M>),
    Alone(Array<u32, M>),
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
        let number = match &self.numbers {
            Numbers::InNodes(nodes) => nodes.get(vertex)?.number,
            Numbers::Alone(numbers) => numbers.get(vertex)?,
        };
        Some(self.vertices - number as usize)
    }

    /// The component of each vertex in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = usize> {
        (0..self.vertices).map(|vertex| self.get(vertex).unwrap_or_default())
    }
}

listed!([M: Memory] Components<M>, debug_list, |it| it.iter());

struct Tarjan<M: Memory> {
    waiting: Waiting<M>,
    vertices: u32,
    count: u32,
    largest: usize,
}

impl<M: Memory> Visitor for Tarjan<M> {
    const HAS_LOW_POINTS: bool = true;

    fn enter(&mut self, vertex: usize, _: usize) -> Result<u32> {
        Ok(self.waiting.push(vertex))
    }

    fn classify(&self, head: usize) -> Head {
        Head::numbered(self.waiting.node(head).number)
    }

    #[inline(always)]
    fn leave(&mut self, vertex: usize, _: usize, low: u32) -> Result<()> {
        // If nothing leads from here to an earlier vertex that waits, all those from this one up are a component.
        if low == self.waiting.node(vertex).number {
            self.largest = self.largest.max(self.waiting.len() + 1 - low as usize);
            while self.waiting.pop(Node { number: self.vertices - self.count, link: 0 }) != vertex {}
            self.count += 1;
        }
        Ok(())
    }
}
