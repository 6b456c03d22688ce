//! The search with a bit for each vertex in small memory. It never reads the tree, which can therefore be
//! written last.

use aram_core::{Array, Error, Memory, WORD_BYTES};

use super::{Node, Tree};
use crate::{
    graph::{Graph, Weight},
    graphs::{
        known::Known,
        results::Results,
        runs::bits_for,
        traversal::walk::{HIGH, Head, Room, Visitor, Walk},
    },
};

pub(super) fn bytes(vertices: usize) -> usize {
    vertices.div_ceil(64) * WORD_BYTES
}

pub(super) fn search<W: Weight, M: Memory>(graph: &Graph<W, M>, source: usize) -> Result<Tree<M>, Error> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let (nodes, seen) =
        (memory.zeroed(vertices)?.named("tree"), Known::within(memory, vertices, usize::MAX)?);
    let results = Results::deferrable(graph, [bits_for(vertices as u64); 2])?;
    let mut search = Search { graph, nodes, seen, results, reached: 0 };
    Walk::new(graph, Room::for_stack(memory, 1))?.explore(source, &mut search)?;

    let Search { mut nodes, results, reached, .. } = search;
    results.finish(&mut |vertex, [number, parent]| {
        nodes.set(vertex, Node { number: number as u32, parent: parent as u32 })
    })?;
    Ok(Tree { nodes, reached })
}

struct Search<'a, W: Weight, M: Memory> {
    graph: &'a Graph<W, M>,
    nodes: Array<Node, M>,
    seen: Known<M>,
    results: Results<M>,
    reached: u32,
}

impl<W: Weight, M: Memory> Visitor for Search<'_, W, M> {
    const HAS_LOW_POINTS: bool = false;

    #[inline(always)]
    fn enter(&mut self, vertex: usize, parent: usize) -> Result<u32, Error> {
        self.seen.add(vertex);
        self.reached += 1;
        self.results.note_visit(vertex, self.graph.likely_words(vertex));
        if !self.results.set_aside(vertex, [self.reached.into(), parent as u64])? {
            self.nodes.set(vertex, Node { number: self.reached, parent: parent as u32 });
        }
        Ok(HIGH)
    }

    #[inline(always)]
    fn classify(&self, _: usize, head: usize) -> Head {
        if self.seen.has(head) { Head::Seen(HIGH) } else { Head::New }
    }
}
