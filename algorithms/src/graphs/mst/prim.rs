//! Prim's algorithm as a priority-first search: a key is the weight of an edge from the forest.
//! Each vertex fills its own slot of the forest when it settles.

use num_traits::Zero;

use super::{Forest, Weights};
use crate::graph::LazyArc;
use crate::graphs::{Codec, Offer, Outcome, Search, Tentative};
use crate::prelude::*;

/// The lightest edge yet from the forest to a vertex.
#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Candidate<V> {
    weight: V,
    /// One more than its other end.
    parent: u32,
}

pub(super) struct Prim<'a, V: Weight, M: Memory, S> {
    pub forest: Forest<V, M>,
    pub weights: &'a mut S,
    /// Empty unless the search is [`Tentative`].
    candidates: Array<Candidate<V>, M>,
    roots: core::ops::Range<usize>,
}

impl<'a, V: Weight, M: Memory, S> Prim<'a, V, M, S> {
    pub(super) fn new<W: Weight>(graph: &Graph<W, M>, weights: &'a mut S, tentative: bool) -> Result<Self> {
        let (memory, vertices) = (graph.memory(), graph.vertex_count());
        let candidates = memory.zeroed(if tentative { vertices } else { 0 })?.named("lightest edges");
        Ok(Self { forest: Forest::new(memory, vertices)?, weights, candidates, roots: 0..vertices })
    }
}

impl<W: Weight, M: Memory, S: Weights<W>> Search<W, M> for Prim<'_, S::Value, M, S> {
    type Key = S::Value;

    const MONOTONE: bool = false;

    fn keeps_parents(&self) -> bool {
        true
    }

    fn codec(&self, graph: &Graph<W, M>) -> Codec {
        Codec::new(self.weights.ranks(graph), graph.vertex_count(), true)
    }

    fn next_root(&mut self) -> Option<usize> {
        self.roots.next()
    }

    fn key(&mut self, tail: usize, _: S::Value, arc: &LazyArc<'_, W, M>) -> Option<S::Value> {
        self.weights.of(tail, arc)
    }

    fn greatest_offer(&self, _: &Graph<W, M>, _: S::Value) -> Option<S::Value> {
        None
    }

    fn stored_key(&self, vertex: usize) -> Option<S::Value> {
        self.forest.is_filled(vertex).then(Zero::zero)
    }

    fn store(&mut self, offer: Offer<S::Value>) {
        self.forest.put(offer.vertex, offer.parent, offer.vertex, offer.key);
    }
}

#[aram]
impl<W: Weight, M: Memory, S: Weights<W>> Tentative<W, M> for Prim<'_, S::Value, M, S> {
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
        Outcome::Taken((parent != 0).then_some(weight))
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
