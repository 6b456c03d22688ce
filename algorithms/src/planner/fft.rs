//! The choice among the Fourier transforms. The cost of a pass through small memory is no prediction but a count,
//! and stands with its layout in `fft::shape`.

use num_complex::Complex;

use super::cheapest_in_time;
use crate::fft::factors::{MAX_ROUGH_PART, padded_len, radices, rough_part};
use crate::fft::lanes::LANES;
use crate::fft::schedule::Schedule;
use crate::fft::shape::Limits;
use crate::fft::textbook::WIDEST_RADIX;
use crate::fft::{Algorithm, Float};
use crate::prelude::*;

/// The algorithm with the least Q for this length, ω, the page size and the free small memory. It reads
/// nothing. The prediction is exact if a page is a word, and otherwise an estimate.
///
/// To save under a third of Q, it does not recompute so much as to take three times as long.
pub fn choose<T: Float, M: Memory>(input: &Slice<Complex<T>, M>) -> Algorithm {
    schedule(input.len(), Limits::of::<T>(input.memory()))
        .map_or(Algorithm::Textbook, |(algorithm, _)| algorithm)
}

/// The cheapest schedule that is worth its time, unless the textbook's transform is cheaper still.
pub fn schedule(len: usize, limits: Limits) -> Option<(Algorithm, Schedule)> {
    let schedule = (len > 0 && limits.room >= LANES).then(|| Schedule::cheapest(len, limits, true))?;
    let mut chosen = (Algorithm::Blocked, schedule);
    if !matches!(&chosen.1, Schedule::Direct(passes) if passes.fit()) {
        let blocked = Schedule::cheapest(len, limits, false);
        let prices = [&chosen.1, &blocked].map(|schedule| (schedule.cost(), schedule.time()));
        if cheapest_in_time([false, true].into_iter().zip(prices)) == Some(true) {
            chosen.1 = blocked;
        } else if chosen.1.cost() < blocked.cost() {
            chosen.0 = Algorithm::Layered;
        }
    }
    (chosen.1.cost() <= textbook(len, limits)).then_some(chosen)
}

/// The textbook transform's Q, in values if a page is a word. Otherwise it is in pages, with all of small memory as a cache.
fn textbook(len: usize, limits: Limits) -> f64 {
    let (Limits { room, page, .. }, n, rough) = (limits, len as f64, rough_part(len));
    let (frames, in_order) = (if page > 1 { room / page } else { 0 }, 1.0 / page as f64);
    if rough > MAX_ROUGH_PART {
        let (padded, each) = (padded_len(len), if frames >= 3 { in_order } else { 1.0 });
        let (reads, writes) = (2.0 * (n + padded as f64), 4.0 * n + padded as f64 - 1.0);
        return 3.0 * textbook(padded, limits) + each * reads + limits.writing(each * writes);
    }
    if frames > 0 && 2 * len.div_ceil(page) <= frames {
        return len.div_ceil(page) as f64 * (1.0 + limits.writing(1.0));
    }
    // The leaves read far apart. Unless the input stays cached, each read takes a frame from the output.
    let (reads, cached) = match frames {
        0 => (rough as f64, 0),
        _ if len < room => (in_order, room - len),
        _ if rough < frames => (1.0, frames.max(page)),
        _ => (rough as f64, frames.max(page)),
    };
    let (mut cost, mut part) = (reads + limits.writing(if frames > 1 { in_order } else { 1.0 }), len);
    for radix in radices(len, WIDEST_RADIX) {
        if part > cached {
            let streams_fit = frames >= radix.min(part.div_ceil(page));
            cost += (1.0 + limits.omega) * if streams_fit { in_order } else { 1.0 };
        }
        part /= radix;
    }
    n * cost
}
