//! Tarjan's algorithm with log n bits a vertex in small memory, after Pearce.
//!
//! While a vertex awaits its component, its number is its height on the stack of such vertices, which orders
//! them as preorder does. Then it is n less its component, which is above any height that is still in use.

use aram_core::{Error, Memory};

use super::{Components, Labels};
use crate::{
    graph::{Graph, Weight},
    graphs::{
        packed::{self, Packed},
        runs::bits_for,
        traversal::walk::{Head, Room, Stack, Visitor, Walk},
    },
    layer::Machine,
};

pub(super) fn bytes(vertices: usize) -> usize {
    packed::bytes(vertices, bits_for(vertices as u64))
}

pub(super) fn search<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Result<Components<M>, Error> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let numbers = Packed::new(memory, vertices, bits_for(vertices as u64))?;
    let waiting = Stack::new(memory, vertices, Room::for_second_stack(Machine::of(memory)))?;
    let mut tarjan = Tarjan { numbers, waiting, vertices, count: 0, largest: 0 };
    Walk::new(graph, Room::for_stack(memory, 1))?.cover(&mut tarjan)?;

    let Tarjan { numbers, waiting, count, largest, .. } = tarjan;
    drop(waiting);
    let labels = memory.array_from_fn(vertices, |vertex| vertices as u32 - numbers.get(vertex) as u32)?;
    Ok(Components { labels: Labels::Alone(labels.named("components")), count, largest })
}

struct Tarjan<M: Memory> {
    numbers: Packed<M>,
    waiting: Stack<u32, M>,
    vertices: usize,
    count: u32,
    largest: usize,
}

impl<M: Memory> Visitor for Tarjan<M> {
    const HAS_LOW_POINTS: bool = true;

    #[inline(always)]
    fn enter(&mut self, vertex: usize, _: usize) -> Result<u32, Error> {
        self.waiting.push(vertex as u32);
        self.numbers.set(vertex, self.waiting.len() as u64);
        Ok(self.waiting.len() as u32)
    }

    #[inline(always)]
    fn classify(&self, _: usize, head: usize) -> Head {
        Head::numbered(self.numbers.get(head) as u32)
    }

    #[inline(always)]
    fn leave(&mut self, vertex: usize, _: usize, low: u32) -> Result<(), Error> {
        let height = self.numbers.get(vertex) as usize;
        if low as usize == height {
            self.largest = self.largest.max(self.waiting.len() + 1 - height);
            while self.waiting.len() >= height
                && let Some(member) = self.waiting.pop()
            {
                self.numbers.set(member as usize, self.vertices as u64 - u64::from(self.count));
            }
            self.count += 1;
        }
        Ok(())
    }
}
