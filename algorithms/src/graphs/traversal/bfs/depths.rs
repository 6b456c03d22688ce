//! Breadth-first search as a priority-first search: a key is a number of arcs.

use crate::graph::LazyArc;
use crate::graphs::paths::label;
use crate::graphs::{Codec, Offer, Paths, Search, distance};
use crate::prelude::*;

pub(super) struct Depths<'a, M: Memory> {
    pub paths: &'a mut Paths<u32, M>,
    pub source: Option<usize>,
}

impl<W: Weight, M: Memory> Search<W, M> for Depths<'_, M> {
    type Key = u32;

    const MONOTONE: bool = true;
    const FIRST_OFFER_WINS: bool = true;

    fn keeps_parents(&self) -> bool {
        self.paths.keeps_parents()
    }

    fn codec(&self, graph: &Graph<W, M>) -> Codec {
        Codec::new(0..=graph.vertex_count() as u64, graph.vertex_count(), self.paths.keeps_parents())
    }

    fn next_root(&mut self) -> Option<usize> {
        self.source.take()
    }

    fn key(&mut self, _: usize, depth: u32, _: &LazyArc<'_, W, M>) -> Option<u32> {
        Some(depth + 1)
    }

    fn greatest_offer(&self, _: &Graph<W, M>, depth: u32) -> Option<u32> {
        Some(depth + 1)
    }

    fn stored_key(&self, vertex: usize) -> Option<u32> {
        distance(self.paths.label(vertex))
    }

    fn store(&mut self, offer: Offer<u32>) {
        self.paths.reach(offer.vertex, label(offer.key), offer.parent);
    }
}
