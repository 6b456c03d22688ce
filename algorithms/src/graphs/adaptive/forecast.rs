//! What each way of keeping a frontier is expected to cost for each vertex, beyond the pass over the
//! graph and the result that all of them pay for. No way but the buffered one leaves a cache, so a word
//! costs the others a whole transfer.

use aram_core::Memory;

use super::Way;
use crate::{
    graph::{Graph, Weight},
    graphs::{
        predict::{MAP_FRONTIER, Shape},
        runs::QueuePlan,
        search::{Codec, Region, Report, buffered::queue_words, queues::small_queue},
    },
};

// These are fitted to counts on random graphs and grids.
/// A frontier of so many times the settled vertices goes on growing, to this share of the arcs.
const GROWING: f64 = 1.5;
const WIDEST_SHARE: f64 = 0.3;
/// What a refill reads on average: the keys and spans of settled vertices, and the arcs that it cannot skip.
const REFILL_VERTEX_READS: f64 = 1.3;
const REFILL_ARC_READS: f64 = 0.42;
/// The share of the stored keys that a spilling search's refill reads.
const SPILL_SCAN_SHARE: f64 = 0.8;
/// A heap that drops repeats takes in about so many times its capacity before it must write a run.
const HEAP_INTAKE: f64 = 4.0;

/// Runs may cost as little as this share of their forecast, and the first may cost this share of the whole search's.
const LEAST_RUN_SHARE: f64 = 0.3;
const RUN_TRIAL_SHARE: f64 = 0.1;
/// The time that the other ways take for a vertex and for an arc, in reads of a refill.
const VERTEX_TIME: f64 = 70.0;
const ARC_TIME: f64 = 7.0;

pub(crate) struct Forecast {
    pub shape: Shape,
    /// The entries that a full small queue keeps.
    pub kept: f64,
    /// Whether vertices settle in order of key.
    pub is_monotone: bool,
    /// The cost of [`Way::NoSearch`] for the whole graph.
    pub no_search: f64,
    /// The most offers that have waited, and the most that are expected to.
    widest: f64,
    frontier: f64,
    /// How often a vertex's key is lowered.
    lowerings: f64,
    /// Whether there is a bit for each vertex.
    has_bits: bool,
    /// The vertices in a block of marks.
    block: f64,
    /// Queues of runs, for offers and for keys without parents, if they fit.
    plans: Option<[QueuePlan; 2]>,
}

impl Forecast {
    pub fn new<W: Weight, M: Memory>(
        graph: &Graph<W, M>,
        region: &Region<M>,
        codec: Codec,
        is_monotone: bool,
    ) -> Self {
        let shape = Shape::of(graph);
        let (machine, free) = (shape.machine, shape.machine.free_words());
        let plan = |codec: Codec| {
            QueuePlan::new(machine.model, queue_words(machine), codec.widths, graph.edge_count() + 1)
        };
        Self {
            shape,
            kept: small_queue::kept(small_queue::slots(free, shape.vertices, codec.widths[2] > 0)) as f64,
            is_monotone,
            no_search: f64::INFINITY,
            widest: 1.0,
            frontier: 1.0,
            lowerings: shape.lowerings(),
            has_bits: region.known.is_exact(),
            block: region.marks.block() as f64,
            plans: (free >= QueuePlan::LEAST_WORDS).then(|| [plan(codec), plan(codec.without_parents())]),
        }
    }

    /// Two ways cost nothing while the frontier fits. The phased one is the faster, and the buffered one holds
    /// more if it has the bits to drop repeats.
    pub fn first_way(&self) -> Way {
        let holds_a_map = self.kept * self.kept >= MAP_FRONTIER * MAP_FRONTIER * self.shape.n;
        if holds_a_map || !self.has_bits || self.plans.is_none() { Way::Phased } else { Way::Buffered }
    }

    pub fn observe(&mut self, report: Report) {
        let waiting = report.waiting.max(report.stored) as f64;
        self.widest = self.widest.max(waiting);
        let is_growing = waiting > GROWING * report.settled as f64;
        self.frontier = self.widest.max(if is_growing { WIDEST_SHARE * self.shape.m } else { 0.0 });
        // About twice as many vertices pass through the queue in a refill as stay.
        self.raise_lowerings(report.lowered as f64 / (2.0 * self.kept));
    }

    pub fn raise_lowerings(&mut self, lowerings: f64) {
        self.lowerings = self.lowerings.max(lowerings);
    }

    /// The cost of `way` for each vertex that is not among the `settled`.
    pub fn rate(&self, way: Way, settled: f64) -> f64 {
        let Shape { n, m, .. } = self.shape;
        match way {
            Way::Phased => {
                let refill = (REFILL_VERTEX_READS * n + REFILL_ARC_READS * m)
                    .min(self.frontier * (self.block + m / n));
                // Without order in the keys, a phase goes on through every lighter edge that it finds.
                self.weighed_by_time(refill / self.kept * if self.is_monotone { 1.0 } else { 0.5 })
            }
            Way::Buffered => self.buffered(),
            Way::Spilling => {
                let scan = (SPILL_SCAN_SHARE * n).min(self.frontier * self.block) / self.kept;
                self.storing((1.0 - self.kept / self.frontier).max(0.0)) + scan
            }
            Way::StoredKeys => self.stored_with_runs().min(self.stored_with_large_queue()),
            Way::NoSearch => {
                // It reads as much as ever, and writes one word for a settled vertex in place of three.
                let cost = self.no_search - self.shape.cost(0.0, 2.0 * settled);
                cost / (n - settled).max(1.0) - self.shape.cost(1.0 + m / n, 1.0)
            }
        }
    }

    /// What refills of so many `reads` a vertex count for. If they would take three times as long as another way, they
    /// must save a third of its Q.
    pub fn weighed_by_time(&self, reads: f64) -> f64 {
        let Shape { n, m, .. } = self.shape;
        let is_slow = reads > 3.0 * (VERTEX_TIME + ARC_TIME * m / n);
        if is_slow { reads + 0.5 * (reads + self.shape.base_cost() / n) } else { reads }
    }

    fn buffered(&self) -> f64 {
        let Some([plan, _]) = self.plans else { return f64::INFINITY };
        let offers = self.shape.offers();
        if !self.has_bits {
            return offers + self.in_runs(plan, offers, self.frontier);
        }
        // Of k offers for each vertex, a share of (1 − e⁻ᵏ) / k are distinct. This is close to that.
        let each = HEAP_INTAKE * plan.capacity as f64 / self.shape.n;
        let distinct = if each > 5.0 { 0.0 } else { (1.0 + each / 4.0) / (1.0 + each * (0.75 + each / 4.0)) };
        self.in_runs(plan, offers * distinct, self.frontier * distinct.max(0.5))
    }

    /// Whether to try runs, against a way of this `rate`. They often cost far less than their forecast, since
    /// many offers go out of date before they are written.
    pub fn runs_are_worth_a_trial(&self, rate: f64) -> bool {
        self.plans.is_some_and(|[plan, _]| {
            let run = self.widest.max(plan.capacity as f64) * plan.entry_words as f64;
            self.shape.cost(run, run) < RUN_TRIAL_SHARE * (rate * self.shape.n + self.shape.base_cost())
                && LEAST_RUN_SHARE * self.buffered() * plan.writes_of_each(self.widest)
                    < rate * plan.writes_of_each(self.frontier)
        })
    }

    /// The buffered way's rate if every offer is written.
    pub fn buffered_at_most(&self) -> f64 {
        self.plans.map_or(f64::INFINITY, |[plan, _]| {
            self.runs_with_merges(self.shape.offers() * plan.entry_words as f64)
        })
    }

    /// The cost of so many words of offers that leave small memory, with the merges that are expected.
    pub fn runs_with_merges(&self, words: f64) -> f64 {
        self.plans.map_or(f64::INFINITY, |[plan, _]| self.shape.in_runs(plan, words, self.frontier))
    }

    /// The queue of runs for [`Way::StoredKeys`], unless one in large memory is expected to be cheaper.
    pub fn plan_for_stored_keys(&self) -> Option<QueuePlan> {
        self.plans.map(|[_, plan]| plan).filter(|_| self.stored_with_runs() < self.stored_with_large_queue())
    }

    fn stored_with_runs(&self) -> f64 {
        let updates = 1.0 + self.lowerings;
        let waiting = self.frontier * (updates / self.shape.offers()).min(1.0);
        let queue = self.plans.map_or(f64::INFINITY, |[_, plan]| self.in_runs(plan, updates, waiting));
        self.storing(1.0) + self.lowerings + queue
    }

    fn stored_with_large_queue(&self) -> f64 {
        let shape = &self.shape;
        let random = shape.binary_heap().min(shape.search_tree()) - shape.base_cost();
        self.storing(0.0) + random / shape.n * (1.0 + self.lowerings) / (1.0 + shape.lowerings())
    }

    /// Reading the stored key at each offer, and lowering it for this share of the vertices.
    fn storing(&self, share: f64) -> f64 {
        self.shape.cost(1.0 + if self.has_bits { self.shape.offers() } else { 0.0 }, share * self.lowerings)
    }

    /// Passing so many entries through a queue of runs, while `waiting` wait. Its heap is half full on average.
    fn in_runs(&self, plan: QueuePlan, entries: f64, waiting: f64) -> f64 {
        let spilled = (1.0 - 0.5 * plan.capacity as f64 / waiting).max(0.0);
        self.shape.in_runs(plan, entries * spilled * plan.entry_words as f64, waiting)
    }
}
