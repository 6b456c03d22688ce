//! Whether to sort records by passes, by a merge, or by a merge of runs that each take several passes.

use core::iter::successors;

use super::cheapest_in_time;
use crate::layer::{Transfers, times_written};
use crate::prelude::*;
use crate::sort::records::passes::{expected_passes, sorted_in};
use crate::sort::records::runs::{room_for_runs, ways};

/// The time to sort the batches, and to write runs and merge them, where a pass takes 1.
const SORT_TIME: f64 = 4.0;
const MERGE_TIME: f64 = 5.0;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    Passes,
    /// Runs that each take so many passes, and their merge.
    Runs(u64),
}

/// What is known of the records, from the first few or from all.
#[derive(Clone, Copy)]
pub struct Estimate {
    /// The small memory that a byte of input takes.
    pub density: f64,
    pub longest: usize,
}

/// Prices are for one page of the input, and count on the caller to write the result.
pub fn choose(machine: Machine, size: u64, Estimate { density, longest }: Estimate) -> Method {
    let total = density * size as f64;
    // A record's header takes about what its end did in the input, so the rest is a word a record.
    let (all, ways) = (
        expected_passes(machine, total, ((total - size as f64) / WORD_BYTES as f64) as u64),
        ways(machine, longest),
    );
    let price = |passes: u64, merges: f64, window_reads: f64| {
        let transfers = Transfers { reads: passes as f64 + merges * window_reads, writes: 1.0 + merges };
        (machine.q(transfers), SORT_TIME + passes as f64 + merges * MERGE_TIME)
    };
    let rounds =
        successors(Some(1u64), |passes| Some(passes + passes.div_ceil(4))).take_while(|&passes| passes < all);
    let merges = rounds.map(|passes| {
        let room = room_for_runs(machine);
        let runs = total / if passes == 1 { room.free_bytes as f64 } else { sorted_in(room, passes) };
        let window = machine.free_bytes as f64 / runs.min(ways as f64);
        (
            Method::Runs(passes),
            price(passes, times_written(runs, ways), (machine.page_bytes() as f64 / window).max(1.0)),
        )
    });
    cheapest_in_time([(Method::Passes, price(all, 0.0, 0.0))].into_iter().chain(merges))
        .unwrap_or(Method::Passes)
}
