//! Dijkstra's algorithm as a priority-first search: a key is the length of a path from the source.

use crate::graph::LazyArc;
use crate::graphs::paths::label;
use crate::graphs::{Codec, Offer, Outcome, Paths, Search, Tentative, distance};
use crate::prelude::*;

pub(super) struct Dijkstra<W, M: Memory> {
    pub paths: Paths<W, M>,
    source: Option<usize>,
    /// Whether some path was too long for `W`. That matters only if no shorter one is found.
    overflowed: bool,
}

/// No distance is greater. A path has under n arcs, and rounding at most doubles a sum of floats.
pub(super) fn longest<W: Weight, M: Memory>(graph: &Graph<W, M>) -> W {
    let doublings = graph.vertex_count().next_power_of_two().ilog2() + 1;
    (0..doublings).try_fold(graph.heaviest(), |sum, _| sum.checked_sum(sum)).unwrap_or_else(W::max_value)
}

pub(crate) fn codec<W: Weight, M: Memory>(graph: &Graph<W, M>, parents: bool) -> Codec {
    Codec::new(W::zero().rank()..=longest(graph).rank(), graph.vertex_count(), parents)
}

impl<W: Weight, M: Memory> Dijkstra<W, M> {
    pub(super) fn new(graph: &Graph<W, M>, source: usize, paths: bool) -> Result<Self> {
        graph.require_vertex(source)?;
        graph.require_no_negative_weight()?;
        let paths = Paths::new(graph.memory(), graph.vertex_count(), paths)?;
        Ok(Self { paths, source: Some(source), overflowed: false })
    }

    pub(super) fn finish(self, graph: &Graph<W, M>) -> Result<Paths<W, M>> {
        let distances = self.paths.distances();
        let leads_further = |(tail, _)| graph.span(tail).any(|arc| distances.get(graph.head(arc)).is_none());
        if self.overflowed && distances.reached().any(leads_further) {
            return Err(Error::Overflow { what: "a distance" });
        }
        Ok(self.paths)
    }
}

impl<W: Weight, M: Memory> Search<W, M> for Dijkstra<W, M> {
    type Key = W;

    const MONOTONE: bool = true;

    fn keeps_parents(&self) -> bool {
        self.paths.keeps_parents()
    }

    fn codec(&self, graph: &Graph<W, M>) -> Codec {
        codec(graph, self.keeps_parents())
    }

    fn next_root(&mut self) -> Option<usize> {
        self.source.take()
    }

    #[inline(always)]
    fn key(&mut self, _: usize, tail_key: W, arc: &LazyArc<'_, W, M>) -> Option<W> {
        let weight = arc.weight();
        // A negative cycle would keep the search going.
        assert!(weight >= W::zero(), "the graph is damaged: it has a negative weight");
        // The greatest 64-bit integer has no label, so no type's greatest value is a distance.
        let key = tail_key.checked_sum(weight).filter(|&sum| sum < W::max_value());
        if key.is_none() {
            core::hint::cold_path();
            self.overflowed = true;
        }
        key
    }

    fn greatest_offer(&self, graph: &Graph<W, M>, key: W) -> Option<W> {
        key.checked_sum(graph.heaviest())
    }

    fn stored_key(&self, vertex: usize) -> Option<W> {
        distance(self.paths.label(vertex))
    }

    fn store(&mut self, offer: Offer<W>) {
        self.paths.reach(offer.vertex, label(offer.key), offer.parent);
    }
}

impl<W: Weight, M: Memory> Tentative<W, M> for Dijkstra<W, M> {
    #[inline(always)]
    fn consider(&mut self, offer: Offer<W>) -> Outcome<W> {
        let best = self.paths.label(offer.vertex);
        if label(offer.key) <= best {
            return Outcome::Refused;
        }
        self.store(offer);
        Outcome::Taken(distance(best))
    }

    fn confirm(&mut self, vertex: usize, key: W) -> bool {
        self.paths.label(vertex) == label(key)
    }
}
