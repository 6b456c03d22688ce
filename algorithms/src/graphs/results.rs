//! Where a search writes results that it never reads: one for each vertex, in any order.
//!
//! They go straight to their places while few pages of the result are in use at once. Once that
//! would write each page several times, the rest are set aside, and written in order of vertex.

use core::iter::successors;

use super::known::hash;
use super::{QueuePlan, RunQueue, bits_for};
use crate::prelude::*;

/// From this many arcs a vertex, the graph is too large for a cache to be of much use.
const DENSE: usize = 6;

/// A page each of the spans, the arcs and the result.
const PAGES_IN_USE: usize = 3;

#[allow(clippy::large_enum_variant, reason = "there is only one")]
pub(super) enum Results<M: Memory> {
    Direct,
    Watched(Watch<M>, QueuePlan),
    Deferred(RunQueue<M>),
}

/// The words that buffers may take, so as to leave a cache: a quarter of small memory, and the few pages that a
/// search has in use at once, unless that would leave the buffers next to nothing.
pub(super) fn buffer_words(machine: Machine) -> usize {
    let (free, page) = (machine.free_words(), machine.page_words());
    let mut beside_cache =
        (1..=PAGES_IN_USE).rev().map(|pages| free.saturating_sub(page.saturating_mul(pages)));
    // The first page of cache is worth the most.
    let is_enough = |&words: &usize| words >= if free - words > page { free / 4 } else { free / 8 };
    beside_cache.find(is_enough).unwrap_or(free).min(free - free / 4)
}

/// The queue for results of two fields with these widths in bits, if writing them in order could save pages.
pub(crate) fn plan(machine: Machine, vertices: usize, widths: [u32; 2]) -> Option<QueuePlan> {
    let words = buffer_words(machine) / 3;
    let has_cache = machine.has_pages() && machine.free_words() - words >= machine.page_words();
    // What the queue leaves is cache. So it is halved for as long as that takes no merge, and leaves few enough runs
    // for each to have a page of cache when they are read.
    let halves = successors(Some(words), |words| Some(words / 2))
        .take_while(|&words| words >= 2 * QueuePlan::LEAST_WORDS);
    let mut plans = halves.filter(|_| has_cache).map(|words| plan_within(machine, words, vertices, widths));
    let largest = plans.next()?;
    let is_enough = |plan: &QueuePlan| {
        plan.writes_of_each(vertices as f64) <= 1.0 && 2 * vertices / plan.capacity < machine.free_pages()
    };
    Some(plans.take_while(is_enough).last().unwrap_or(largest))
}

fn plan_within(machine: Machine, words: usize, vertices: usize, [first, second]: [u32; 2]) -> QueuePlan {
    QueuePlan::new(
        machine.model,
        words,
        [bits_for(vertices.saturating_sub(1) as u64), first, second],
        vertices,
    )
}

impl<M: Memory> Results<M> {
    /// Results of two fields with these `widths` in bits. Those set aside take up to half of the free small
    /// memory.
    pub fn deferrable<W: Weight>(graph: &Graph<W, M>, widths: [u32; 2]) -> Result<Self> {
        let (memory, machine, vertices) = (graph.memory(), Machine::of(graph.memory()), graph.vertex_count());
        let Some(plan) = plan(machine, vertices, widths) else { return Ok(Self::Direct) };
        // If all fit, setting them aside costs only cache.
        let share = if graph.arc_count() / DENSE >= vertices { 2 } else { 8 };
        let whole =
            plan_within(machine, buffer_words(machine).min(machine.free_words() / share), vertices, widths);
        if whole.capacity > vertices {
            return Ok(Self::Deferred(RunQueue::new(memory, whole.at_once())?));
        }
        let logs = plan.entry_words * (plan.writes_of_each(vertices as f64) + 0.5) as usize;
        Ok(Self::Watched(Watch::new(memory, vertices, logs)?, plan))
    }

    /// Takes note that the search reads the arcs of `vertex`, which lie in these words of theirs.
    #[inline(always)]
    pub fn note_visit(&mut self, vertex: usize, arcs: Range<usize>) {
        if let Self::Watched(watch, _) = self {
            watch.visit(vertex, arcs);
        }
    }

    /// Sets aside the result of a vertex, or else returns false: the caller must then write it.
    #[inline(always)]
    pub fn set_aside(&mut self, vertex: usize, [first, second]: [u64; 2]) -> Result<bool> {
        match self {
            Self::Direct => {}
            Self::Watched(watch, plan) => {
                if watch.sees_thrashing(vertex) {
                    *self = Self::Deferred(RunQueue::new(&watch.memory, *plan)?);
                }
            }
            Self::Deferred(queue) => {
                return queue.push([vertex as u64, first, second], &mut []).map(|()| true);
            }
        }
        Ok(false)
    }

    /// Has `write` write what was set aside.
    pub fn finish(self, write: &mut dyn FnMut(usize, [u64; 2])) -> Result<()> {
        if let Self::Deferred(mut queue) = self {
            while let Some([vertex, first, second]) = queue.pop(&mut [])? {
                write(vertex as usize, [first, second]);
            }
        }
        Ok(())
    }
}

/// Counts the misses on pages of the result, in a cache that it shares with the graph, and that is emptied
/// whenever it is full.
pub(super) struct Watch<M: Memory> {
    memory: M,
    /// A bit for each hash of a page.
    cached: Small<u64, M>,
    /// The pages in that cache.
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
    fn new(memory: &M, vertices: usize, logs: usize) -> Result<Self> {
        let page = Machine::of(memory).page_words();
        let frames = memory.small_free() / page;
        // It starts with the misses that fill half of the cache, and half of what setting all aside would cost.
        let credit = vertices
            .next_multiple_of(page)
            .min(frames / 2 * page)
            .saturating_add((vertices / 2).saturating_mul(logs));
        let cached = memory.small(frames / 8 + 1)?;
        Ok(Self { memory: memory.clone(), cached, held: 0, page, credit, earning: 2 + logs })
    }

    fn visit(&mut self, vertex: usize, arcs: Range<usize>) {
        let shift = self.page.ilog2();
        self.touch(Part::Spans, vertex >> shift);
        for page in arcs.start >> shift..arcs.end.div_ceil(self.page) {
            self.touch(Part::Arcs, page);
        }
    }

    /// Takes note of a write of the result of `vertex`.
    fn sees_thrashing(&mut self, vertex: usize) -> bool {
        let missed = self.touch(Part::Result, vertex >> self.page.ilog2());
        self.credit =
            self.credit.saturating_add(self.earning).saturating_sub(if missed { self.page } else { 0 });
        self.credit == 0
    }

    /// Whether the page was missing.
    fn touch(&mut self, part: Part, page: usize) -> bool {
        let bit = hash(3 * page + part as usize, 64 * self.cached.len());
        let missed = self.cached[bit / 64] >> (bit % 64) & 1 == 0;
        self.held += usize::from(missed);
        if missed && self.held > self.memory.small_free() >> self.page.ilog2() {
            self.cached.fill(0);
            self.held = 1;
        }
        self.cached[bit / 64] |= 1 << (bit % 64);
        missed
    }
}

enum Part {
    Spans,
    Arcs,
    Result,
}
