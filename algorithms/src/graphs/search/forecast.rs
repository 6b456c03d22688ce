//! What each way of keeping a frontier is expected to cost for each vertex, beyond the pass over the
//! graph and the result that all of them pay for. The constants are fitted to counts.

use aram_core::Memory;
#[cfg(target_os = "none")]
use num_traits::Float as _;

use super::{Codec, Region, Shape, buffered::queue_words, small_queue};
use crate::{
    graph::{Graph, Weight},
    graphs::runs::Plan,
};

/// Up to this size, the frontier of a map outnumbers what has settled too.
const TELLING_FRONTIER: f64 = 300.0;

pub(crate) struct Forecast {
    pub shape: Shape,
    /// The most offers that are expected to wait at once, and how often a vertex's key is lowered.
    pub frontier: f64,
    pub lowerings: f64,
    /// The most offers that have waited.
    widest: f64,
    /// The entries that a full small queue keeps.
    pub kept: f64,
    /// Whether there is a bit for each vertex, and whether keys only grow.
    pub exact: bool,
    pub monotone: bool,
    /// The vertices in a block of marks.
    block: f64,
    /// Queues of runs, for offers and for keys without parents, if they fit.
    pub plans: Option<[Plan; 2]>,
}

impl Forecast {
    pub fn new<W: Weight, M: Memory>(
        graph: &Graph<W, M>,
        region: &Region<M>,
        codec: Codec,
        monotone: bool,
    ) -> Self {
        let (memory, shape) = (graph.memory(), Shape::of(graph));
        let slots = small_queue::slots(memory.small_free(), graph.vertex_count(), codec.widths[2] > 0);
        let plan = |codec: Codec| {
            Plan::new(memory.model(), queue_words(memory), codec.widths, graph.edge_count() + 1)
        };
        Self {
            shape,
            frontier: 1.0,
            widest: 1.0,
            lowerings: shape.lowerings(),
            kept: small_queue::kept(slots) as f64,
            exact: region.known.is_exact(),
            monotone,
            block: region.marks.block() as f64,
            plans: (memory.small_free() >= Plan::LEAST_WORDS)
                .then(|| [plan(codec), plan(codec.without_parents())]),
        }
    }

    /// Takes note that so many offers wait, with so many vertices settled.
    pub fn observe(&mut self, waiting: f64, settled: f64) {
        // A frontier that outnumbers what has settled goes on growing, as a random graph's does.
        let growth = if waiting > 1.5 * settled { 0.3 * self.shape.m } else { 0.0 };
        self.widest = self.widest.max(waiting);
        self.frontier = self.widest.max(growth);
    }

    pub fn phased(&self) -> f64 {
        let Shape { n, m, .. } = self.shape;
        let refill = (1.3 * n + 0.42 * m).min(self.frontier * (self.block + m / n));
        // Without order in the keys, a phase goes on through every lighter edge that it finds.
        refill / self.kept * if self.monotone { 1.0 } else { 0.5 }
    }

    pub fn buffered(&self) -> f64 {
        let Some([plan, _]) = self.plans else { return f64::INFINITY };
        let (offers, capacity) = (self.shape.offers(), plan.capacity as f64);
        if !self.exact {
            return offers + self.in_runs(plan, offers, self.frontier);
        }
        // A full heap drops its repeats.
        let each_vertex = 4.0 * capacity / self.shape.n;
        let distinct = if each_vertex > 5.0 { 0.0 } else { (1.0 - (-each_vertex).exp()) / each_vertex };
        self.in_runs(plan, offers * distinct, self.frontier * distinct.max(0.5))
    }

    /// [`buffered`](Self::buffered), if every offer is written.
    pub fn buffered_at_most(&self) -> f64 {
        let entry_words = self.plans.map_or(f64::INFINITY, |[plan, _]| plan.entry_words as f64);
        let words = self.shape.offers() * entry_words * self.writes_of_each();
        self.shape.cost(words, words)
    }

    /// Whether runs are worth a try against this `rate`. They often cost far less than their forecast.
    pub fn invites_runs(&self, rate: f64) -> bool {
        self.plans.is_some_and(|[plan, _]| {
            let run = self.widest.max(plan.capacity as f64) * plan.entry_words as f64;
            self.shape.cost(run, run) < 0.1 * (rate * self.shape.n + self.shape.least())
                && 0.3 * self.buffered() * plan.writes_of_each(self.widest)
                    < rate * plan.writes_of_each(self.frontier)
        })
    }

    /// How often an offer that leaves small memory is written, if the frontier grows as expected.
    pub fn writes_of_each(&self) -> f64 {
        let frontier = if self.widest < TELLING_FRONTIER { self.widest } else { self.frontier };
        self.plans.map_or(1.0, |[plan, _]| plan.writes_of_each(frontier))
    }

    pub fn spilling(&self) -> f64 {
        let scan = (0.8 * self.shape.n).min(self.frontier * self.block) / self.kept;
        self.stored_keys((1.0 - self.kept / self.frontier).max(0.0)) + scan
    }

    pub fn queued_in_runs(&self) -> f64 {
        let updates = 1.0 + self.lowerings;
        let waiting = self.frontier * (updates / self.shape.offers()).min(1.0);
        let queue = self.plans.map_or(f64::INFINITY, |[_, plan]| self.in_runs(plan, updates, waiting));
        self.stored_keys(1.0) + self.lowerings + queue
    }

    pub fn queued_in_large_memory(&self) -> f64 {
        let shape = &self.shape;
        let random = shape.binary_heap().min(shape.search_tree()) - shape.least();
        self.stored_keys(0.0) + random / shape.n * (1.0 + self.lowerings) / (1.0 + shape.lowerings())
    }

    /// Reading the stored key at each offer, and lowering it for this share of the vertices.
    fn stored_keys(&self, share: f64) -> f64 {
        self.shape.cost(1.0 + if self.exact { self.shape.offers() } else { 0.0 }, share * self.lowerings)
    }

    /// Passing so many entries through runs, while `waiting` wait.
    fn in_runs(&self, plan: Plan, entries: f64, waiting: f64) -> f64 {
        let spilled = (1.0 - 0.5 * plan.capacity as f64 / waiting).max(0.0);
        let words = entries * spilled * plan.entry_words as f64 * plan.writes_of_each(waiting);
        self.shape.cost(words, words)
    }
}
