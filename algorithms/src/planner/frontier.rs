//! What each strategy for keeping a search's frontier is expected to cost for each vertex, beyond the pass over the
//! graph and the result that all of them pay for. Only the buffered one leaves a cache, so a word costs the others a
//! whole transfer.
//!
//! `choose` gives it the width that the graph's shape suggests, and the adaptive search the width that it has seen.

use super::fitted::*;
use super::{Shape, TOO_SLOW};
use crate::graphs::runs::QueuePlan;
use crate::graphs::search::buffered::queue_words;
use crate::graphs::search::queues::small_queue;
use crate::graphs::search::{Report, Strategy};

/// The time that a search without refills takes for a vertex and for an arc, in reads of a refill, as measured on RAM.
const VERTEX_TIME: f64 = 70.0;
const ARC_TIME: f64 = 7.0;

#[derive(Clone, Copy)]
pub struct Forecast {
    pub shape: Shape,
    /// The entries that a full small queue keeps.
    pub kept: f64,
    /// Whether vertices settle in order of key.
    pub is_monotone: bool,
    /// The cost of [`Strategy::NoSearch`] for the whole graph.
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
    /// For offers with fields of these `widths`, in the small memory that is free in `shape`.
    pub fn new(shape: Shape, widths: [u32; 3], has_bits: bool, block: usize, is_monotone: bool) -> Self {
        let (machine, free) = (shape.machine, shape.machine.free_words());
        let plan = |widths| QueuePlan::new(machine.model, queue_words(machine), widths, shape.edges + 1);
        Self {
            shape,
            kept: small_queue::kept(small_queue::slots(free, shape.vertices, widths[2] > 0)) as f64,
            is_monotone,
            no_search: f64::INFINITY,
            widest: 1.0,
            frontier: 1.0,
            lowerings: shape.lowerings(),
            has_bits,
            block: block as f64,
            plans: (free >= QueuePlan::LEAST_WORDS).then(|| [plan(widths), plan([widths[0], widths[1], 0])]),
        }
    }

    /// The cost of the whole frontier by the best of three strategies, if it is as wide as the shape suggests.
    pub fn expected(self) -> f64 {
        let wide = Self { frontier: self.shape.frontier() * self.shape.offers(), ..self };
        let spilling = if self.is_monotone { wide.rate(Strategy::Spilling, 0.0) } else { f64::INFINITY };
        self.shape.n * wide.rate(Strategy::Phased, 0.0).min(wide.buffered()).min(spilling)
    }

    /// Two strategies cost nothing while the frontier fits. The phased one is the faster, and the buffered one holds
    /// more if it has the bits to drop repeats.
    pub fn first_strategy(&self) -> Strategy {
        let holds_a_map = self.kept * self.kept >= MAP_FRONTIER * MAP_FRONTIER * self.shape.n;
        if holds_a_map || !self.has_bits || self.plans.is_none() {
            Strategy::Phased
        } else {
            Strategy::Buffered
        }
    }

    pub fn observe(&mut self, report: Report) {
        let waiting = report.waiting.max(report.stored) as f64;
        self.widest = self.widest.max(waiting);
        let is_growing = waiting > GROWING * report.settled as f64;
        self.frontier = self.widest.max(if is_growing { WIDEST_SHARE * self.shape.m } else { 0.0 });
        self.raise_lowerings(report.lowered as f64 / (REFILL_TURNOVER * self.kept));
    }

    pub fn raise_lowerings(&mut self, lowerings: f64) {
        self.lowerings = self.lowerings.max(lowerings);
    }

    /// The cost of `strategy` for each vertex that is not among the `settled`.
    pub fn rate(&self, strategy: Strategy, settled: f64) -> f64 {
        let Shape { n, m, .. } = self.shape;
        match strategy {
            Strategy::Phased => {
                let refill = (REFILL_VERTEX_READS * n + REFILL_ARC_READS * m)
                    .min(self.frontier * (self.block + m / n));
                self.weighed_by_time(
                    refill / self.kept * if self.is_monotone { 1.0 } else { UNORDERED_REFILLS },
                )
            }
            Strategy::Buffered => self.buffered(),
            Strategy::Spilling => {
                let scan = (SPILL_SCAN_SHARE * n).min(self.frontier * self.block) / self.kept;
                self.storing((1.0 - self.kept / self.frontier).max(0.0)) + scan
            }
            Strategy::StoredKeys => self.stored_with_runs().min(self.stored_with_large_queue()),
            Strategy::NoSearch => {
                // It reads as much as ever, and writes one word for a settled vertex in place of three.
                let cost = self.no_search - self.shape.cost(0.0, 2.0 * settled);
                cost / (n - settled).max(1.0) - self.shape.cost(1.0 + m / n, 1.0)
            }
        }
    }

    /// What refills of so many `reads` a vertex count for. They must not be [`TOO_SLOW`] for what they save.
    pub fn weighed_by_time(&self, reads: f64) -> f64 {
        let Shape { n, m, .. } = self.shape;
        let is_slow = reads > TOO_SLOW * (VERTEX_TIME + ARC_TIME * m / n);
        if is_slow { reads + (reads + self.shape.base_cost() / n) / (TOO_SLOW - 1.0) } else { reads }
    }

    fn buffered(&self) -> f64 {
        let Some([plan, _]) = self.plans else { return f64::INFINITY };
        let offers = self.shape.offers();
        if !self.has_bits {
            return offers + self.shape.through_queue(plan, offers, self.frontier);
        }
        // Of k offers for each vertex, a share of (1 − e⁻ᵏ) / k are distinct. This is close to that.
        let each = HEAP_INTAKE * plan.capacity as f64 / self.shape.n;
        let distinct = if each > 5.0 { 0.0 } else { (1.0 + each / 4.0) / (1.0 + each * (0.75 + each / 4.0)) };
        self.shape.through_queue(plan, offers * distinct, self.frontier * distinct.max(0.5))
    }

    /// Whether to try runs, against a strategy of this `rate`. They often cost far less than their forecast, since
    /// many offers go out of date before they are written.
    pub fn runs_are_worth_a_trial(&self, rate: f64) -> bool {
        self.plans.is_some_and(|[plan, _]| {
            let run = self.widest.max(plan.capacity as f64) * plan.entry_words as f64;
            self.shape.cost(run, run) < RUN_TRIAL_SHARE * (rate * self.shape.n + self.shape.base_cost())
                && LEAST_RUN_SHARE * self.buffered() * plan.writes_of_each(self.widest)
                    < rate * plan.writes_of_each(self.frontier)
        })
    }

    /// The buffered strategy's rate if every offer is written.
    pub fn buffered_at_most(&self) -> f64 {
        self.plans.map_or(f64::INFINITY, |[plan, _]| {
            self.runs_with_merges(self.shape.offers() * plan.entry_words as f64)
        })
    }

    /// The cost of so many words of offers that leave small memory, with the merges that are expected.
    pub fn runs_with_merges(&self, words: f64) -> f64 {
        self.plans.map_or(f64::INFINITY, |[plan, _]| self.shape.in_runs(plan, words, self.frontier))
    }

    /// The queue of runs for [`Strategy::StoredKeys`], unless one in large memory is expected to be cheaper.
    pub fn plan_for_stored_keys(&self) -> Option<QueuePlan> {
        self.plans.map(|[_, plan]| plan).filter(|_| self.stored_with_runs() < self.stored_with_large_queue())
    }

    fn stored_with_runs(&self) -> f64 {
        let updates = 1.0 + self.lowerings;
        let waiting = self.frontier * (updates / self.shape.offers()).min(1.0);
        let queue =
            self.plans.map_or(f64::INFINITY, |[_, plan]| self.shape.through_queue(plan, updates, waiting));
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
}
