//! The transforms by name, and the choice among them.

use aram_core::{Memory, Slice};
use num_complex::Complex;

// The variants' docs link to these.
#[cfg(doc)]
use super::{blocked, layered};
use super::{float::Float, lanes::LANES, schedule::Schedule, shape::Limits, textbook};
use crate::layer::cheapest_in_time;

algorithms! {
    Textbook: textbook = "textbook",
    Blocked: blocked = "blocked",
    Layered: layered = "layered",
}

/// The algorithm with the least Q for this length, ω, the page size and the free small memory. It reads
/// nothing. The prediction is exact if a page is a word, and otherwise an estimate.
///
/// To save under a third of Q, it does not recompute so much as to take three times as long.
pub fn choose<T: Float, M: Memory>(input: &Slice<Complex<T>, M>) -> Algorithm {
    let limits = Limits::of::<T>(input.memory());
    let Some(layered) = schedule(input.len(), limits) else { return Algorithm::Textbook };
    let recomputes = layered.cost() < Schedule::cheapest(input.len(), limits, false).cost();
    if recomputes { Algorithm::Layered } else { Algorithm::Blocked }
}

/// The cheapest schedule that is worth its time, unless the textbook's transform is cheaper still.
pub(super) fn schedule(len: usize, limits: Limits) -> Option<Schedule> {
    let mut schedule = (len > 0 && limits.room >= LANES).then(|| Schedule::cheapest(len, limits, true))?;
    if !matches!(&schedule, Schedule::Direct(passes) if passes.fit()) {
        let blocked = Schedule::cheapest(len, limits, false);
        let prices = [&schedule, &blocked].map(|schedule| (schedule.cost(), schedule.time()));
        if cheapest_in_time([Algorithm::Layered, Algorithm::Blocked].into_iter().zip(prices))
            == Some(Algorithm::Blocked)
        {
            schedule = blocked;
        }
    }
    (schedule.cost() <= textbook::cost(len, limits)).then_some(schedule)
}
