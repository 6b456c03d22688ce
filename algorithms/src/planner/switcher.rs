//! Decides when a search changes its strategy, and to which.
//!
//! When the frontier first overflows small memory, the strategy with the least forecast is taken. From then on,
//! whatever the running strategy spends beyond its best rival's forecast is its *excess*. It is left once the excess
//! so far, and the excess still to come, outweigh the price of changing. The excess that is tolerated doubles
//! with each change, so there are few.

use core::mem::{replace, take};
use core::ops::ControlFlow;

use super::cheapest;
use super::fitted::*;
use super::frontier::Forecast;
use crate::graphs::search::{Report, Strategy};

/// The running strategy's spending, since it last had no excess.
#[derive(Default)]
struct Account {
    excess: f64,
    spent: f64,
    writes: u64,
    /// The vertices that this has paid for.
    paid_for: f64,
}

pub struct Switcher {
    pub strategy: Strategy,
    pub forecast: Forecast,
    strategies: &'static [Strategy],
    /// What each strategy cost for a vertex when it was left. It is never forecast to cost less again.
    measured: [f64; Strategy::COUNT],
    has_overflowed: bool,
    /// The vertices that were settled when the running strategy started, and those settled or paid for now.
    started: f64,
    paid_for: f64,
    account: Account,
    tolerance: f64,
}

impl Switcher {
    pub fn new(forecast: Forecast, strategies: &'static [Strategy]) -> Self {
        Self {
            strategy: forecast.first_strategy(),
            forecast,
            strategies,
            measured: [0.0; Strategy::COUNT],
            has_overflowed: false,
            started: 0.0,
            paid_for: 0.0,
            account: Account::default(),
            tolerance: FIRST_TOLERANCE,
        }
    }

    /// The [hook](crate::graphs::search::Hook). If it stops the search, [`strategy`](Self::strategy) is the next one.
    #[cold]
    pub fn on_report(&mut self, report: Report) -> ControlFlow<()> {
        let settled = report.settled as f64;
        self.forecast.observe(report);
        let next = if !replace(&mut self.has_overflowed, true) {
            self.after_overflow(settled)
        } else if report.reads + report.writes > 0 && self.charge(report) && self.is_worth_leaving(report) {
            self.leave(settled)
        } else {
            self.strategy
        };
        if replace(&mut self.strategy, next) == next {
            return ControlFlow::Continue(());
        }
        (self.started, self.paid_for, self.account) = (settled, settled, Account::default());
        ControlFlow::Break(())
    }

    /// The strategy to go on with, when nothing has been spent yet.
    fn after_overflow(&self, settled: f64) -> Strategy {
        let shape = &self.forecast.shape;
        let change = self.scan_cost(settled) / (shape.n - settled).max(1.0);
        let cost =
            |strategy| self.predict(strategy, settled) + if strategy == self.strategy { 0.0 } else { change };
        let (best, rate) = cheapest(self.strategies.iter().map(|&strategy| (strategy, cost(strategy))))
            .unwrap_or((self.strategy, 0.0));
        // Phases write nothing, and show how the frontier grows and how often keys are lowered.
        let trial = 2.0 * self.scan_cost(settled + 2.0 * self.forecast.kept);
        let allowed =
            (TRIAL_SHARE * (rate * shape.n + shape.base_cost())).min(shape.cost(0.0, TRIAL_WRITES * shape.n));
        if self.forecast.is_monotone && trial < allowed {
            Strategy::Phased
        } else if self.forecast.runs_are_worth_a_trial(rate) {
            Strategy::Buffered
        } else if best == Strategy::NoSearch && shape.n > FEW_PHASES * self.forecast.kept {
            // There is no return from it, so one cheap refill first makes sure.
            Strategy::Phased
        } else {
            best
        }
    }

    /// Enters a report in the account. Returns whether there is an excess.
    fn charge(&mut self, report: Report) -> bool {
        let (shape, settled) = (&self.forecast.shape, report.settled as f64);
        let paid_for = (shape.n.min(settled + self.prepaid(report)) - self.paid_for).max(0.0);
        let spent = match self.strategy {
            Strategy::Buffered => self.forecast.runs_with_merges(report.writes as f64),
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

    /// A strategy that writes its frontier pays in advance for so many vertices that have yet to settle.
    fn prepaid(&self, report: Report) -> f64 {
        match self.strategy {
            Strategy::Buffered => {
                (report.waiting as f64 / self.forecast.shape.offers() - report.settled as f64).max(0.0)
            }
            // A stored key is halfway through its lowerings, on average.
            _ => report.stored as f64 / 2.0,
        }
    }

    /// What the running strategy has cost for a vertex.
    fn own_rate(&self) -> f64 {
        let rate = self.account.spent / self.account.paid_for.max(1.0);
        match self.strategy {
            // Runs are written in bursts, which one account can overstate.
            Strategy::Buffered => rate.min(self.forecast.buffered_at_most()),
            Strategy::Phased => self.forecast.weighed_by_time(rate),
            _ => rate,
        }
    }

    fn is_worth_leaving(&self, report: Report) -> bool {
        let (shape, settled, stored) = (&self.forecast.shape, report.settled as f64, report.stored as f64);
        let (own, rival, left) = (self.own_rate(), self.best_rival(settled).1, shape.n - settled);
        let tolerated = self.tolerance * (shape.base_cost() * settled / shape.n + shape.n);
        let (least_excess, price) = match self.strategy {
            // A refill is due, and costs what the rival's first scan does.
            Strategy::Phased => (0.0, 0.0),
            Strategy::Buffered => {
                (0.0, self.scan_cost(settled) + own * self.prepaid(report).min(MOST_ABANDONED * left))
            }
            // Stored keys must be erased. They are lowered most at first, so the excess must cover that too.
            _ => {
                let early = stored * rival.min(self.predict(self.strategy, settled));
                let price = self.scan_cost(settled) + shape.cost(shape.n, stored) + early;
                (price, price)
            }
        };
        self.account.excess > least_excess + tolerated && (own - rival) * left > price + tolerated
    }

    /// Learns from the running strategy, and returns the next.
    fn leave(&mut self, settled: f64) -> Strategy {
        self.measured[self.strategy as usize] = self.own_rate();
        self.tolerance *= 2.0;
        let written = self.account.writes as f64;
        if self.strategy == Strategy::Spilling
            && 2.0 * self.forecast.shape.cost(0.0, written) > self.account.spent
        {
            // Most of the cost was lowering keys, which a queue of stored keys would do as often.
            self.forecast.raise_lowerings(written / (settled - self.started).max(1.0));
        }
        self.best_rival(settled).0
    }

    /// Finding the frontier from the arcs, as a new strategy must.
    fn scan_cost(&self, settled: f64) -> f64 {
        settled * (1.0 + self.forecast.shape.m / self.forecast.shape.n)
    }

    /// The cheapest other strategy, and its cost for a vertex.
    fn best_rival(&self, settled: f64) -> (Strategy, f64) {
        let rivals = self.strategies.iter().filter(|&&strategy| strategy != self.strategy);
        // A finite cost keeps its product with zero a number.
        cheapest(rivals.map(|&strategy| (strategy, self.predict(strategy, settled).min(f64::MAX))))
            .unwrap_or((self.strategy, 0.0))
    }

    fn predict(&self, strategy: Strategy, settled: f64) -> f64 {
        self.measured[strategy as usize].max(self.forecast.rate(strategy, settled))
    }
}
