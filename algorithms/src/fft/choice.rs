//! The transforms by name, and the choice among them.

use aram_core::{Memory, Slice};
use num_complex::Complex;

// The variants' docs link to these.
#[cfg(doc)]
use super::{blocked, layered};
use super::{float::Float, lanes::LANES, schedule::Schedule, shape::Machine, textbook};

algorithms! {
    Textbook: textbook = "textbook",
    Blocked: blocked = "blocked",
    Layered: layered = "layered",
}

/// The algorithm with the least Q for this length, ω, the page size and the free small memory. It reads
/// nothing. The prediction is exact if a page is a word, and otherwise an estimate.
pub fn choose<T: Float, M: Memory>(input: &Slice<Complex<T>, M>) -> Algorithm {
    let machine = Machine::of::<T>(input.memory());
    let Some(layered) = schedule(input.len(), machine) else { return Algorithm::Textbook };
    let recomputes = layered.cost() < Schedule::cheapest(input.len(), machine, false).cost();
    if recomputes { Algorithm::Layered } else { Algorithm::Blocked }
}

/// The cheapest schedule, unless the textbook's transform is cheaper still.
pub(super) fn schedule(len: usize, machine: Machine) -> Option<Schedule> {
    let schedule = (len > 0 && machine.room >= LANES).then(|| Schedule::cheapest(len, machine, true))?;
    (schedule.cost() <= textbook::cost(len, machine)).then_some(schedule)
}
