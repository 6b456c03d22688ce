//! Steers a search from one way of keeping its frontier to another.
//!
//! While the frontier fits in small memory, nothing is spent and nothing is decided. When it first does
//! not, the [`Forecast`] picks a stage. That stage then reports what it spends, and whatever exceeds the
//! best rival's forecast is its debt. It is left when the debt outweighs the price of changing, which
//! doubles with each change, so there are few.

use core::mem::{replace, take};
#[cfg(target_os = "none")]
use num_traits::Float as _;

use super::{Forecast, cheapest};
use crate::graphs::runs::Plan;

/// Where the frontier is kept, beyond what fits in small memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    /// Nowhere: it is found again from the arcs.
    Phased,
    /// Every offer, in sorted runs.
    Buffered,
    /// Each vertex's best key, in the result, which is scanned for them.
    Spilling,
    /// Each vertex's best key, in the result and in a queue.
    Queued,
    /// Nowhere: an algorithm that is no search does the rest.
    Other,
}

/// What a stage has spent since its last report, and how it stands.
#[derive(Clone, Copy)]
pub(crate) struct Report {
    pub reads: u64,
    pub writes: u64,
    pub settled: usize,
    /// The offers that wait, if the stage knows.
    pub exits: u64,
    /// The tentative keys in the result.
    pub stored: u64,
}

impl Report {
    /// The writes that are worth a report.
    pub(crate) const BATCH: u64 = 64;
}

/// What a stage has spent, and the vertices that it has gained, since it was last out of debt.
#[derive(Default)]
struct Account {
    debt: f64,
    spent: f64,
    writes: u64,
    gained: f64,
}

pub(crate) struct Pilot {
    pub stage: Stage,
    stages: &'static [Stage],
    forecast: Forecast,
    /// The cost of [`Stage::Other`] for the whole graph.
    other: f64,
    /// Each stage's cost for a vertex when it was left.
    seen: [f64; 5],
    /// Whether the running stage was picked for a frontier that fits.
    hopeful: bool,
    /// Whether [`Stage::Other`] is due when the running phase ends.
    last_phase: bool,
    /// The vertices that the running stage has settled or paid for.
    progress: f64,
    /// The vertices that were settled when it started.
    started: f64,
    account: Account,
    patience: f64,
}

impl Pilot {
    pub(crate) fn new(forecast: Forecast, stages: &'static [Stage], other: f64) -> Self {
        // The small queue is the faster. The heap of a buffered search holds more, if it can drop repeats.
        let fits_a_map = forecast.kept >= 4.0 * forecast.shape.n.sqrt();
        let stage = if fits_a_map || !forecast.exact || forecast.plans.is_none() {
            Stage::Phased
        } else {
            Stage::Buffered
        };
        let (account, patience) = (Account::default(), 1.0 / 64.0);
        Self {
            stage,
            stages,
            forecast,
            other,
            seen: [0.0; 5],
            hopeful: true,
            last_phase: false,
            progress: 0.0,
            started: 0.0,
            account,
            patience,
        }
    }

    /// Whether the stage must call [`says_leave_full`](Self::says_leave_full) when its queue is full.
    pub(crate) fn is_hopeful(&self) -> bool {
        self.hopeful
    }

    /// Whether a stage that has spent nothing should stop, now that so many offers wait and do not fit.
    #[cold]
    pub(crate) fn says_leave_full(&mut self, settled: usize, waiting: usize) -> bool {
        let (shape, settled) = (self.forecast.shape, settled as f64);
        self.forecast.observe(waiting as f64, settled);
        let scan = self.scan_cost(settled) / (shape.n - settled).max(1.0);
        let cost = |stage| self.predict(stage, settled) + if stage == self.stage { 0.0 } else { scan };
        let (mut next, rate) = cheapest(self.stages.iter().map(|&stage| (stage, cost(stage))));
        // A phase writes nothing, and shows how the frontier grows and how often keys are lowered.
        let probe = 2.0 * self.scan_cost(settled + 2.0 * self.forecast.kept);
        if self.forecast.monotone
            && probe < (0.15 * (rate * shape.n + shape.least())).min(2.0 * shape.omega * shape.n)
        {
            next = Stage::Phased;
        } else if self.forecast.invites_runs(rate) {
            next = Stage::Buffered;
        } else if next == Stage::Other && shape.n > 16.0 * self.forecast.kept {
            // There is no way back from it, and one phase is free if it settles few.
            (next, self.last_phase) = (Stage::Phased, true);
        }
        self.hopeful = self.stage == Stage::Phased && next == Stage::Buffered;
        self.progress = if next == self.stage { 0.0 } else { settled };
        self.started = self.progress;
        replace(&mut self.stage, next) != next
    }

    /// Takes note of the keys that a refill lowered in its queue: stored, each would have been a write.
    pub(crate) fn note_lowered(&mut self, lowered: u64) {
        self.forecast.lowerings = self.forecast.lowerings.max(lowered as f64 / (2.0 * self.forecast.kept));
    }

    /// Whether the stage should stop. If so, [`stage`](Self::stage) is the next one.
    #[cold]
    pub(crate) fn says_leave(&mut self, Report { reads, writes, settled, exits, stored }: Report) -> bool {
        let (shape, settled, stored) = (self.forecast.shape, settled as f64, stored as f64);
        self.forecast.observe((exits as f64).max(stored), settled);
        if take(&mut self.last_phase) && self.predict(Stage::Other, settled) < self.forecast.phased() {
            self.stage = Stage::Other;
            return true;
        }
        // A stage that writes its frontier pays in advance for vertices that settle later.
        let prepaid = match self.stage {
            Stage::Buffered => (exits as f64 / shape.offers() - settled).max(0.0),
            _ => stored / 2.0,
        };
        let gained = (shape.n.min(settled + prepaid) - self.progress).max(0.0);
        let owed = if self.stage == Stage::Buffered { self.forecast.writes_of_each() } else { 1.0 };
        let spent = owed * shape.cost(reads as f64, writes as f64);
        let (_, rate) = self.best_rival(settled);

        let old = take(&mut self.account);
        let debt = old.debt + spent - rate * gained;
        self.progress += gained;
        if debt <= 0.0 {
            return false;
        }
        self.account = Account {
            debt,
            spent: old.spent + spent,
            writes: old.writes + writes,
            gained: old.gained + gained,
        };
        let most =
            if self.stage == Stage::Buffered { self.forecast.buffered_at_most() } else { f64::INFINITY };
        let (own, left) = (most.min(self.account.spent / self.account.gained.max(1.0)), shape.n - settled);
        let delay = self.patience * (shape.least() * settled / shape.n + shape.n);
        let (least_debt, price) = match self.stage {
            // A refill is due, and costs what the rival's first scan does.
            Stage::Phased => (0.0, 0.0),
            Stage::Buffered => (0.0, self.scan_cost(settled) + own * prepaid.min(0.75 * left)),
            // Stored keys are lowered most at first, and must be erased.
            _ => {
                let early = 2.0 * prepaid * rate.min(self.predict(self.stage, settled));
                let price = self.scan_cost(settled) + shape.cost(shape.n, stored) + early;
                (price, price)
            }
        };
        if debt <= least_debt + delay || (own - rate) * left <= price + delay {
            return false;
        }
        self.seen[self.stage as usize] = own;
        let written = self.account.writes as f64;
        if self.stage == Stage::Spilling && 2.0 * shape.omega * written > self.account.spent {
            // A queue of stored keys would lower them as often.
            self.forecast.lowerings =
                self.forecast.lowerings.max(written / (settled - self.started).max(1.0));
        }
        let (next, rate) = self.best_rival(settled);
        let untried = self.stage == Stage::Phased
            && self.seen[Stage::Buffered as usize] == 0.0
            && self.forecast.invites_runs(rate);
        (self.stage, self.progress) = (if untried { Stage::Buffered } else { next }, settled);
        (self.account, self.started) = (Account::default(), settled);
        self.patience *= 2.0;
        true
    }

    /// The queue of runs for [`Stage::Queued`], unless one in large memory is expected to be cheaper.
    pub(crate) fn plan_for_queued(&self) -> Option<Plan> {
        let forecast = &self.forecast;
        forecast
            .plans
            .map(|[_, plan]| plan)
            .filter(|_| forecast.queued_in_runs() < forecast.queued_in_large_memory())
    }

    /// Finding the frontier from the arcs, as a new stage must.
    fn scan_cost(&self, settled: f64) -> f64 {
        settled * (1.0 + self.forecast.shape.m / self.forecast.shape.n)
    }

    fn best_rival(&self, settled: f64) -> (Stage, f64) {
        let rivals = self.stages.iter().filter(|&&stage| stage != self.stage);
        cheapest(rivals.map(|&stage| (stage, self.predict(stage, settled).min(f64::MAX))))
    }

    fn predict(&self, stage: Stage, settled: f64) -> f64 {
        let (forecast, shape) = (&self.forecast, self.forecast.shape);
        self.seen[stage as usize].max(match stage {
            Stage::Phased => forecast.phased(),
            Stage::Buffered => forecast.buffered(),
            Stage::Spilling => forecast.spilling(),
            Stage::Queued => forecast.queued_in_runs().min(forecast.queued_in_large_memory()),
            Stage::Other => {
                // It reads as much as ever, and writes one word for a settled vertex in place of three.
                let cost = self.other - shape.cost(0.0, 2.0 * settled);
                cost / (shape.n - settled).max(1.0) - shape.cost(1.0 + shape.m / shape.n, 1.0)
            }
        })
    }
}
