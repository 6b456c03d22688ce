//! Where a buffered search writes its results.
//!
//! They go straight to their places while few pages of the result are in use at once. Once that
//! would write each page several times, the rest are set aside, and written in order of vertex.

use core::ops::Range;

use aram_core::{Error, Memory, Small, WORD_BYTES};
use aram_macros::aram;
#[cfg(target_os = "none")]
use num_traits::Float as _;

use super::{Codec, Offer, Search, known::hash};
use crate::{
    graph::{Graph, Weight},
    graphs::runs::{Plan, RunQueue},
};

pub(super) enum Results<M: Memory> {
    Direct,
    Watched(Watch<M>, Plan),
    Deferred(RunQueue<M>),
}

impl<M: Memory> Results<M> {
    /// Results that may be set aside, in up to half of the free small memory.
    pub fn deferrable<W: Weight>(graph: &Graph<W, M>, codec: Codec) -> Result<Self, Error> {
        let (memory, vertices) = (graph.memory(), graph.vertex_count());
        let (model, free) = (memory.model(), memory.small_free());
        if model.page_bytes() == WORD_BYTES || free < 8 * Plan::LEAST_WORDS {
            return Ok(Self::Direct);
        }
        let [rank, vertex, parent] = codec.widths;
        let plan = |words| Plan::new(model, words, [vertex, rank, parent], vertices);
        // If all fit, setting them aside costs only cache, which is of little use to a dense graph.
        let whole = plan(free / if graph.arc_count() / 6 >= vertices { 2 } else { 8 });
        if whole.capacity > vertices {
            return Ok(Self::Deferred(RunQueue::new(memory, whole.at_once())?));
        }
        let plan = plan(free / 4);
        let logs = plan.entry_words * plan.writes_of_each(vertices as f64).round() as usize;
        Ok(Self::Watched(Watch::new(memory, vertices, logs)?, plan))
    }

    #[inline(always)]
    pub fn record<W: Weight, S: Search<W, M>>(
        &mut self,
        memory: &M,
        search: &mut S,
        codec: Codec,
        (offer, arcs): (Offer<S::Key>, Range<usize>),
    ) -> Result<(), Error> {
        match self {
            Self::Direct => {}
            Self::Watched(watch, plan) => {
                if watch.sees_thrashing(offer.vertex, Graph::<W, M>::words_of_arcs(arcs)) {
                    *self = Self::Deferred(RunQueue::new(memory, *plan)?);
                }
            }
            Self::Deferred(queue) => {
                let [rank, vertex, parent] = codec.encode(offer);
                return queue.push([vertex, rank, parent], &mut []);
            }
        }
        search.settle(offer);
        Ok(())
    }

    pub fn finish<W: Weight>(self, search: &mut impl Search<W, M>, codec: Codec) -> Result<(), Error> {
        if let Self::Deferred(mut queue) = self {
            while let Some([vertex, rank, parent]) = queue.pop(&mut [])? {
                search.settle(codec.decode([rank, vertex, parent]));
            }
        }
        Ok(())
    }
}

/// Counts the misses on pages of the result, in a cache that it shares with the graph, and that is emptied
/// whenever it is full.
pub(super) struct Watch<M: Memory> {
    /// A bit for each hash of a page.
    cached: Small<u64, M>,
    held: usize,
    /// The results in a page.
    page: usize,
    /// In results: a miss spends a page of them, and a result earns what it would cost to set aside.
    credit: usize,
    earning: usize,
}

#[aram]
impl<M: Memory> Watch<M> {
    /// Setting results aside would write `logs` words for each.
    fn new(memory: &M, vertices: usize, logs: usize) -> Result<Self, Error> {
        let page = memory.model().page_bytes() / WORD_BYTES;
        let frames = memory.small_free() / page;
        let credit = vertices
            .next_multiple_of(page)
            .min(frames / 2 * page)
            .saturating_add((vertices / 2).saturating_mul(logs));
        Ok(Self { cached: memory.small(frames.div_ceil(8))?, held: 0, page, credit, earning: 2 + logs })
    }

    /// Takes note of a visit to `vertex`, whose arcs lie in these words of theirs.
    fn sees_thrashing(&mut self, vertex: usize, arcs: Range<usize>) -> bool {
        let shift = self.page.ilog2();
        // A page of results stands for a page of spans too.
        let missed = self.touch(2 * (vertex >> shift), 2);
        for page in arcs.start >> shift..arcs.end.div_ceil(self.page) {
            self.touch(2 * page + 1, 1);
        }
        if self.held > self.cached.memory().small_free() >> shift {
            self.cached.fill(0);
            self.held = 0;
        }
        self.credit =
            self.credit.saturating_add(self.earning).saturating_sub(if missed { self.page } else { 0 });
        self.credit == 0
    }

    /// Whether the page was missing.
    fn touch(&mut self, page: usize, frames: usize) -> bool {
        let bit = hash(page, 64 * self.cached.len());
        let missed = self.cached[bit / 64] >> (bit % 64) & 1 == 0;
        self.cached[bit / 64] |= 1 << (bit % 64);
        self.held += if missed { frames } else { 0 };
        missed
    }
}
