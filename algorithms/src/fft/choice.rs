//! The transforms by name, and the choice among them.

use aram_core::{Memory, Slice};
use num_complex::Complex;

// The variants' docs link to these.
#[cfg(doc)]
use super::{blocked, layered};
use super::{float::Float, lanes::LANES, schedule::Schedule, shape::Limits, textbook};

algorithms! {
    Textbook: textbook = "textbook",
    Blocked: blocked = "blocked",
    Layered: layered = "layered",
}

/// The algorithm with the least Q for this length, ω, the page size and the free small memory. It reads
/// nothing. The prediction is exact if a page is a word, and otherwise an estimate.
pub fn choose<T: Float, M: Memory>(input: &Slice<Complex<T>, M>) -> Algorithm {
    let limits = Limits::of::<T>(input.memory());
    let Some(layered) = schedule(input.len(), limits) else { return Algorithm::Textbook };
    let recomputes = layered.cost() < Schedule::cheapest(input.len(), limits, false).cost();
    if recomputes { Algorithm::Layered } else { Algorithm::Blocked }
}

/// The cheapest schedule, unless the textbook's transform is cheaper still.
pub(super) fn schedule(len: usize, limits: Limits) -> Option<Schedule> {
    let schedule = (len > 0 && limits.room >= LANES).then(|| Schedule::cheapest(len, limits, true))?;
    (schedule.cost() <= textbook::cost(len, limits)).then_some(schedule)
}
