//! Hopcroft and Tarjan's algorithm with log n + 1 bits a vertex in small memory. It never reads the result,
//! which can therefore be written last.
//!
//! While a vertex awaits its component, its number is its height on the stack of such vertices. Then it is
//! the greatest number, which lowers no low point.

use aram_core::{Array, Error, Memory, WORD_BYTES};

use super::{Components, FLAG, Node};
use crate::{
    graph::{Graph, Weight},
    graphs::{
        known::Known,
        packed::{self, Packed},
        results::Results,
        runs::bits_for,
        traversal::walk::{Head, Room, Stack, Visitor, Walk},
    },
    layer::Machine,
};

pub(super) fn bytes(vertices: usize) -> usize {
    packed::bytes(vertices, bits_for(vertices as u64)) + vertices.div_ceil(64) * WORD_BYTES
}

pub(super) fn search<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Components<M>, Error> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let width = bits_for(vertices as u64);
    let (numbers, cuts) =
        (Packed::new(memory, vertices, width)?, Known::within(memory, vertices, usize::MAX)?);
    let results = Results::deferrable(graph, [width + 1; 2])?;
    let (nodes, waiting) = (
        memory.zeroed(vertices)?.named("components"),
        Stack::new(memory, vertices, Room::for_second_stack(Machine::of(memory)))?,
    );
    let mut search =
        HopcroftTarjan { graph, numbers, cuts, waiting, nodes, results, count: 0, root_used: false };
    Walk::new(graph, Room::for_stack(memory, 2))?.cover(&mut search)?;

    let HopcroftTarjan { mut nodes, results, count, .. } = search;
    results.finish(&mut |vertex, fields| nodes.set(vertex, node(fields)))?;
    Ok(Components { nodes, count })
}

/// The node whose number and link are these fields, each with its flag in the lowest bit.
fn node(fields: [u64; 2]) -> Node {
    let [number, link] = fields.map(|field| (field >> 1) as u32 | if field & 1 == 1 { FLAG } else { 0 });
    Node { number, link }
}

struct HopcroftTarjan<'a, W: Weight, M: Memory> {
    graph: &'a Graph<W, M>,
    numbers: Packed<M>,
    /// The articulation points.
    cuts: Known<M>,
    waiting: Stack<u32, M>,
    nodes: Array<Node, M>,
    results: Results<M>,
    count: u32,
    /// Whether the current root is in a component yet.
    root_used: bool,
}

impl<W: Weight, M: Memory> HopcroftTarjan<'_, W, M> {
    /// Writes the nodes of the waiting vertices from this `height` up.
    fn close(&mut self, height: usize, link: usize, is_bridge: bool) -> Result<(), Error> {
        while self.waiting.len() >= height
            && let Some(member) = self.waiting.pop().map(|member| member as usize)
        {
            self.numbers.set(member, self.numbers.greatest());
            let flagged = |value: u64, flag: bool| value << 1 | u64::from(flag);
            let fields = [flagged(self.count.into(), is_bridge), flagged(link as u64, self.cuts.has(member))];
            if !self.results.set_aside(member, fields)? {
                self.nodes.set(member, node(fields));
            }
        }
        Ok(())
    }
}

impl<W: Weight, M: Memory> Visitor for HopcroftTarjan<'_, W, M> {
    const HAS_LOW_POINTS: bool = true;

    #[inline(always)]
    fn enter(&mut self, vertex: usize, _: usize) -> Result<u32, Error> {
        self.results.note_visit(vertex, self.graph.likely_words(vertex));
        self.waiting.push(vertex as u32);
        let height = self.waiting.len();
        self.numbers.set(vertex, height as u64);
        Ok(height as u32)
    }

    #[inline(always)]
    fn classify(&self, _: usize, head: usize) -> Head {
        Head::numbered(self.numbers.get(head) as u32)
    }

    #[inline(always)]
    fn leave(&mut self, vertex: usize, parent: usize, low: u32) -> Result<(), Error> {
        if vertex == parent {
            self.root_used = false;
            return self.close(1, vertex, false);
        }
        self.results.note_visit(parent, self.graph.likely_words(parent));
        let (height, above) = (self.numbers.get(vertex) as usize, self.numbers.get(parent));
        if u64::from(low) < above {
            return Ok(());
        }
        // A root separates nothing until it has a second component.
        if above > 1 || core::mem::replace(&mut self.root_used, true) {
            self.cuts.add(parent);
        }
        self.count += 1;
        self.close(height, parent, self.waiting.len() == height)
    }
}
