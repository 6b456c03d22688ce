//! Which algorithm `auto` runs: every prediction of a cost, and the choice among them.
//!
//! A prediction counts *transfers*. One moves a page, which is a word unless the model says otherwise, so one formula
//! serves both kinds of machine. The small memory that an algorithm leaves free is a cache of so many *frames*. An
//! algorithm that does not fit has an infinite cost, or none.
//!
//! How an algorithm divides its small memory is part of the algorithm, and stands in its own file. A prediction asks
//! for that layout, and prices it. The constants that were fitted to counts are all in [`fitted`].

pub mod all_pairs;
pub mod collections;
pub mod components;
mod fallback;
pub mod fft;
mod fitted;
pub mod forests;
pub mod frontier;
pub mod graph;
pub mod records;
pub mod searches;
pub mod sorts;
pub mod strings;
pub mod switcher;
pub mod tables;
pub mod walks;

use aram_core::Share;

use crate::prelude::*;
pub use fallback::{first_with_room, is_lack_of_room};
use graph::Shape;

/// A candidate that is over so many times as slow as a rival must save at least one part in so many of its Q.
pub const TOO_SLOW: f64 = 3.0;

/// More bytes than this are sorted or transformed faster in passes through a processor's second-level cache.
const MOST_BYTES_AT_ONCE: usize = 8 << 20;
const CACHE_WORDS: usize = 1 << 18;
/// A buffered collection with more than this is slower, since its heap is then deep.
const BUFFERED_WORDS: usize = 1 << 16;

fn is_slowed(memory: &impl Memory, bytes: usize) -> bool {
    !SAVES_CODE && bytes > MOST_BYTES_AT_ONCE && Machine::of(memory).is_plain_ram(bytes)
}

/// The small memory that a buffered collection takes its share of: all that is free, unless this is plain RAM.
pub fn words_to_buffer_in(memory: &impl Memory) -> usize {
    if is_slowed(memory, free_bytes(memory)) { BUFFERED_WORDS } else { memory.small_free() }
}

/// On plain RAM, sets aside the small memory that would only slow the work on so many `bytes`, until the result is dropped.
pub fn keep_to_cache<M: Memory>(memory: &M, bytes: usize) -> Option<Share<M>> {
    is_slowed(memory, bytes)
        .then(|| memory.share(memory.small_free().saturating_sub(CACHE_WORDS)).ok())
        .flatten()
}

/// The first of the candidates with the least cost.
pub fn cheapest<A>(candidates: impl IntoIterator<Item = (A, f64)>) -> Option<(A, f64)> {
    candidates.into_iter().reduce(|least, next| if next.1 < least.1 { next } else { least })
}

/// The first with the least Q, of candidates that each have a Q and a time, and are not [`TOO_SLOW`] for what they save.
pub fn cheapest_in_time<A>(candidates: impl Iterator<Item = (A, (f64, f64))> + Clone) -> Option<A> {
    let is_worth = |&(q, time): &(f64, f64)| {
        candidates.clone().all(|(_, (rival_q, rival_time))| {
            time <= TOO_SLOW * rival_time || TOO_SLOW * q <= (TOO_SLOW - 1.0) * rival_q
        })
    };
    let worthy = candidates.clone().filter(|(_, price)| is_worth(price));
    cheapest(worthy.map(|(candidate, (q, _))| (candidate, q))).map(|(candidate, _)| candidate)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_candidate_must_save_a_third() {
        let against = |q, time| cheapest_in_time([("fast", (9.0, 1.0)), ("slow", (q, time))].into_iter());
        assert_eq!(
            [against(8.0, 3.0), against(6.1, 3.1), against(6.0, 99.0)],
            ["slow", "fast", "slow"].map(Some)
        );
    }

    #[test]
    fn the_first_of_equal_candidates_is_cheapest() {
        assert_eq!(cheapest([('a', 2.0), ('b', 1.0), ('c', 1.0), ('d', f64::INFINITY)]), Some(('b', 1.0)));
        assert_eq!(cheapest::<char>([]), None);
    }
}
