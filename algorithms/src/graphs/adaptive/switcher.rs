//! Decides when a search changes its way, and to which.
//!
//! When the frontier first overflows small memory, the way with the least forecast is taken. From then on,
//! whatever the running way spends beyond its best rival's forecast is its *excess*. It is left once the excess
//! so far, and the excess still to come, outweigh the price of changing.

use core::{
    mem::{replace, take},
    ops::ControlFlow,
};

use super::{Forecast, Way};
use crate::{graphs::search::Report, layer::cheapest};

// These are fitted: `benches/choice/scan.py --only graphs.txt` shows what another value does.
/// The excess that is tolerated before the first change, as a share of what the search must pay in any case.
/// It doubles with each change, so there are few.
const FIRST_TOLERANCE: f64 = 1.0 / 64.0;
/// A trial of two more phases may cost this share of the whole search's forecast, and so many writes a vertex.
const TRIAL_SHARE: f64 = 0.15;
const TRIAL_WRITES: f64 = 2.0;
/// With up to so many phases in all, one of them is not cheap.
const FEW_PHASES: f64 = 16.0;
/// Leaving runs abandons the offers in them, which stand for at most this share of the vertices left.
const MOST_ABANDONED: f64 = 0.75;

/// The running way's spending, since it last had no excess.
#[derive(Default)]
struct Account {
    excess: f64,
    spent: f64,
    writes: u64,
    /// The vertices that this has paid for.
    paid_for: f64,
}

pub(crate) struct Switcher {
    pub way: Way,
    pub forecast: Forecast,
    ways: &'static [Way],
    /// What each way cost for a vertex when it was left. It is never forecast to cost less again.
    measured: [f64; Way::COUNT],
    has_overflowed: bool,
    /// The vertices that were settled when the running way started, and those settled or paid for now.
    started: f64,
    paid_for: f64,
    account: Account,
    tolerance: f64,
}

impl Switcher {
    pub(crate) fn new(forecast: Forecast, ways: &'static [Way]) -> Self {
        Self {
            way: forecast.first_way(),
            forecast,
            ways,
            measured: [0.0; Way::COUNT],
            has_overflowed: false,
            started: 0.0,
            paid_for: 0.0,
            account: Account::default(),
            tolerance: FIRST_TOLERANCE,
        }
    }

    /// The [hook](crate::graphs::search::Hook). If it stops the search, [`way`](Self::way) is the next one.
    #[cold]
    pub(crate) fn hear(&mut self, report: Report) -> ControlFlow<()> {
        let settled = report.settled as f64;
        self.forecast.observe(report);
        let next = if !replace(&mut self.has_overflowed, true) {
            self.after_overflow(settled)
        } else if report.reads + report.writes > 0 && self.charge(report) && self.is_worth_leaving(report) {
            self.leave(settled)
        } else {
            self.way
        };
        if replace(&mut self.way, next) == next {
            return ControlFlow::Continue(());
        }
        (self.started, self.paid_for, self.account) = (settled, settled, Account::default());
        ControlFlow::Break(())
    }

    /// The way to go on with, when nothing has been spent yet.
    fn after_overflow(&self, settled: f64) -> Way {
        let shape = &self.forecast.shape;
        let change = self.scan_cost(settled) / (shape.n - settled).max(1.0);
        let cost = |way| self.predict(way, settled) + if way == self.way { 0.0 } else { change };
        let (best, rate) = cheapest(self.ways.iter().map(|&way| (way, cost(way)))).unwrap_or((self.way, 0.0));
        // Phases write nothing, and show how the frontier grows and how often keys are lowered.
        let trial = 2.0 * self.scan_cost(settled + 2.0 * self.forecast.kept);
        let allowed =
            (TRIAL_SHARE * (rate * shape.n + shape.base_cost())).min(shape.cost(0.0, TRIAL_WRITES * shape.n));
        if self.forecast.is_monotone && trial < allowed {
            Way::Phased
        } else if self.forecast.runs_are_worth_a_trial(rate) {
            Way::Buffered
        } else if best == Way::NoSearch && shape.n > FEW_PHASES * self.forecast.kept {
            // There is no way back from it, so one cheap refill first makes sure.
            Way::Phased
        } else {
            best
        }
    }

    /// Enters a report in the account. Returns whether there is an excess.
    fn charge(&mut self, report: Report) -> bool {
        let (shape, settled) = (&self.forecast.shape, report.settled as f64);
        let paid_for = (shape.n.min(settled + self.prepaid(report)) - self.paid_for).max(0.0);
        let spent = match self.way {
            Way::Buffered => self.forecast.runs_with_merges(report.writes as f64),
            _ => shape.cost(report.reads as f64, report.writes as f64),
        };
        let old = take(&mut self.account);
        let excess = old.excess + spent - self.best_rival(settled).1 * paid_for;
        self.paid_for += paid_for;
        if excess > 0.0 {
            let (spent, writes) = (old.spent + spent, old.writes + report.writes);
            self.account = Account { excess, spent, writes, paid_for: old.paid_for + paid_for };
        }
        excess > 0.0
    }

    /// A way that writes its frontier pays in advance for so many vertices that have yet to settle.
    fn prepaid(&self, report: Report) -> f64 {
        match self.way {
            Way::Buffered => {
                (report.waiting as f64 / self.forecast.shape.offers() - report.settled as f64).max(0.0)
            }
            // A stored key is halfway through its lowerings, on average.
            _ => report.stored as f64 / 2.0,
        }
    }

    /// What the running way has cost for a vertex.
    fn own_rate(&self) -> f64 {
        let rate = self.account.spent / self.account.paid_for.max(1.0);
        match self.way {
            // Runs are written in bursts, which one account can overstate.
            Way::Buffered => rate.min(self.forecast.buffered_at_most()),
            Way::Phased => self.forecast.weighed_by_time(rate),
            _ => rate,
        }
    }

    fn is_worth_leaving(&self, report: Report) -> bool {
        let (shape, settled, stored) = (&self.forecast.shape, report.settled as f64, report.stored as f64);
        let (own, rival, left) = (self.own_rate(), self.best_rival(settled).1, shape.n - settled);
        let tolerated = self.tolerance * (shape.base_cost() * settled / shape.n + shape.n);
        let (least_excess, price) = match self.way {
            // A refill is due, and costs what the rival's first scan does.
            Way::Phased => (0.0, 0.0),
            Way::Buffered => {
                (0.0, self.scan_cost(settled) + own * self.prepaid(report).min(MOST_ABANDONED * left))
            }
            // Stored keys must be erased. They are lowered most at first, so the excess must cover that too.
            _ => {
                let early = stored * rival.min(self.predict(self.way, settled));
                let price = self.scan_cost(settled) + shape.cost(shape.n, stored) + early;
                (price, price)
            }
        };
        self.account.excess > least_excess + tolerated && (own - rival) * left > price + tolerated
    }

    /// Learns from the running way, and returns the next.
    fn leave(&mut self, settled: f64) -> Way {
        self.measured[self.way as usize] = self.own_rate();
        self.tolerance *= 2.0;
        let written = self.account.writes as f64;
        if self.way == Way::Spilling && 2.0 * self.forecast.shape.cost(0.0, written) > self.account.spent {
            // Most of the cost was lowering keys, which a queue of stored keys would do as often.
            self.forecast.raise_lowerings(written / (settled - self.started).max(1.0));
        }
        self.best_rival(settled).0
    }

    /// Finding the frontier from the arcs, as a new way must.
    fn scan_cost(&self, settled: f64) -> f64 {
        settled * (1.0 + self.forecast.shape.m / self.forecast.shape.n)
    }

    /// The cheapest other way, and its cost for a vertex.
    fn best_rival(&self, settled: f64) -> (Way, f64) {
        let rivals = self.ways.iter().filter(|&&way| way != self.way);
        // A finite cost keeps its product with zero a number.
        cheapest(rivals.map(|&way| (way, self.predict(way, settled).min(f64::MAX))))
            .unwrap_or((self.way, 0.0))
    }

    fn predict(&self, way: Way, settled: f64) -> f64 {
        self.measured[way as usize].max(self.forecast.rate(way, settled))
    }
}
