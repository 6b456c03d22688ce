//! Dijkstra's algorithm as a priority-first search: a key is the length of a path from the source.

use core::marker::PhantomData;

use aram_core::{Array, Error, Memory};
use aram_macros::aram;

use super::result::{Distances, Paths, distance, label};
use crate::{
    graph::{Graph, LazyArc, Weight},
    graphs::search::{Offer, Outcome, Search},
};

pub(super) struct Dijkstra<W, M: Memory> {
    pub labels: Array<u64, M>,
    /// Empty unless paths are wanted.
    parents: Array<u32, M>,
    source: Option<usize>,
    /// Whether some path was too long for `W`. That matters only if no shorter one is found.
    overflowed: bool,
    weight: PhantomData<W>,
}

impl<W: Weight, M: Memory> Dijkstra<W, M> {
    pub(super) fn new(graph: &Graph<W, M>, source: usize, paths: bool) -> Result<Self, Error> {
        graph.require_vertex(source)?;
        graph.require_no_negative_weight()?;
        let (memory, vertices) = (graph.memory(), graph.vertex_count());
        Ok(Self {
            labels: memory.zeroed(vertices)?.named("distances"),
            parents: memory.zeroed(if paths { vertices } else { 0 })?.named("parents"),
            source: Some(source),
            overflowed: false,
            weight: PhantomData,
        })
    }

    pub(super) fn finish(self, graph: &Graph<W, M>) -> Result<Paths<W, M>, Error> {
        let distances = Distances { labels: self.labels, weight: PhantomData::<W> };
        let leads_further = |(tail, _)| graph.span(tail).any(|arc| distances.get(graph.head(arc)).is_none());
        if self.overflowed && distances.reached().any(leads_further) {
            return Err(Error::Overflow { what: "a distance" });
        }
        Ok(Paths { distances, parents: self.parents })
    }
}

#[aram]
impl<W: Weight, M: Memory> Search<W, M> for Dijkstra<W, M> {
    type Key = W;

    const MONOTONE: bool = true;

    #[inline(always)]
    fn keeps_parents(&self) -> bool {
        !self.parents.is_empty()
    }

    fn next_root(&mut self) -> Option<usize> {
        self.source.take()
    }

    #[inline(always)]
    fn key(&mut self, _: usize, tail_key: W, arc: &LazyArc<'_, W, M>) -> Option<W> {
        // The greatest 64-bit integer has no label, so no type's greatest value is a distance.
        let key = tail_key.checked_sum(arc.weight()).filter(|&sum| sum < W::max_value());
        if key.is_none() {
            core::hint::cold_path();
            self.overflowed = true;
        }
        key
    }

    #[inline(always)]
    fn greatest_offer(&self, graph: &Graph<W, M>, key: W) -> Option<W> {
        key.checked_sum(graph.heaviest())
    }

    #[inline(always)]
    fn settled(&self, vertex: usize) -> Option<W> {
        distance(self.labels[vertex])
    }

    #[inline(always)]
    fn settle(&mut self, offer: Offer<W>) {
        self.labels[offer.vertex] = label(offer.key);
        if self.keeps_parents() {
            self.parents[offer.vertex] = offer.parent as u32 + 1;
        }
    }

    #[inline(always)]
    fn consider(&mut self, offer: Offer<W>) -> Outcome<W> {
        let best = self.labels[offer.vertex];
        if label(offer.key) <= best {
            return Outcome::Refused;
        }
        self.settle(offer);
        distance(best).map_or(Outcome::First, Outcome::Replaced)
    }

    #[inline(always)]
    fn confirm(&mut self, vertex: usize, key: W) -> bool {
        self.labels[vertex] == label(key)
    }
}
