//! Prim's algorithm as a priority-first search: a key is the weight of an edge from the forest.
//! Each vertex fills its own slot of the forest when it settles.

use aram_core::{Array, Error, Memory};
use aram_macros::{Element, aram};
use num_traits::Zero;

use super::{Forest, weights::Weights};
use crate::{
    graph::{Graph, LazyArc, Weight},
    graphs::search::{self, Offer, Outcome, Queue, Search},
};

pub(super) fn queued<W: Weight, M: Memory, S: Weights<W>>(
    graph: &Graph<W, M>,
    weights: &mut S,
    queue: impl Queue<S::Value>,
) -> Result<Forest<S::Value, M>, Error> {
    let mut prim = Prim::new(graph, weights, graph.vertex_count())?;
    search::queued(graph, &mut prim, queue)?;
    Ok(prim.forest)
}

/// `None` if refills scan more than `allowance` vertices and arcs.
pub(super) fn phased<W: Weight, M: Memory, S: Weights<W>>(
    algorithm: &'static str,
    graph: &Graph<W, M>,
    weights: &mut S,
    allowance: u64,
) -> Result<Option<Forest<S::Value, M>>, Error> {
    let mut prim = Prim::new(graph, weights, 0)?;
    Ok(search::phased(algorithm, graph, &mut prim, allowance)?.then_some(prim.forest))
}

/// The lightest edge yet from the forest to a vertex.
#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Candidate<V> {
    weight: V,
    /// One more than its other end.
    parent: u32,
}

struct Prim<'a, V: Weight, M: Memory, S> {
    forest: Forest<V, M>,
    weights: &'a mut S,
    /// Empty if the queue is in small memory.
    candidates: Array<Candidate<V>, M>,
    roots: core::ops::Range<usize>,
}

impl<'a, V: Weight, M: Memory, S> Prim<'a, V, M, S> {
    fn new<W: Weight>(graph: &Graph<W, M>, weights: &'a mut S, candidates: usize) -> Result<Self, Error> {
        let (memory, vertices) = (graph.memory(), graph.vertex_count());
        let candidates = memory.zeroed(candidates)?.named("lightest edges");
        Ok(Self { forest: Forest::new(memory, vertices)?, weights, candidates, roots: 0..vertices })
    }
}

#[aram]
impl<W: Weight, M: Memory, S: Weights<W>> Search<W, M> for Prim<'_, S::Value, M, S> {
    type Key = S::Value;

    const MONOTONE: bool = false;

    fn keeps_parents(&self) -> bool {
        true
    }

    fn next_root(&mut self) -> Option<usize> {
        self.roots.find(|&vertex| !self.forest.is_filled(vertex))
    }

    #[inline(always)]
    fn key(&mut self, tail: usize, _: S::Value, arc: &LazyArc<'_, W, M>) -> Option<S::Value> {
        self.weights.of(tail, arc)
    }

    #[inline(always)]
    fn greatest_offer(&self, _: &Graph<W, M>, _: S::Value) -> Option<S::Value> {
        None
    }

    #[inline(always)]
    fn settled(&self, vertex: usize) -> Option<S::Value> {
        self.forest.is_filled(vertex).then(Zero::zero)
    }

    #[inline(always)]
    fn settle(&mut self, offer: Offer<S::Value>) {
        self.forest.put(offer.vertex, offer.parent, offer.vertex, offer.key);
    }

    #[inline(always)]
    fn consider(&mut self, offer: Offer<S::Value>) -> Outcome<S::Value> {
        if self.forest.is_filled(offer.vertex) {
            return Outcome::Refused;
        }
        let Candidate { weight, parent } = self.candidates[offer.vertex];
        if parent != 0 && weight <= offer.key {
            return Outcome::Refused;
        }
        self.candidates[offer.vertex] = Candidate { weight: offer.key, parent: offer.parent as u32 + 1 };
        if parent == 0 { Outcome::First } else { Outcome::Replaced(weight) }
    }

    #[inline(always)]
    fn confirm(&mut self, vertex: usize, key: S::Value) -> bool {
        let fresh = !self.forest.is_filled(vertex);
        if fresh {
            self.forest.put(vertex, self.candidates[vertex].parent as usize - 1, vertex, key);
        }
        fresh
    }
}
