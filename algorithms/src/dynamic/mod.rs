//! Dynamic programs other than the edit distance.

pub mod diamond;
pub mod gap_alignment;
pub mod matrix_chain;
pub mod optimal_bst;

mod gap_costs;
pub(crate) mod gaps;
pub(crate) mod interval_tiles;
pub(crate) mod intervals;
pub(crate) mod knuth;

use intervals::{Point, Points, table_bytes};

/// The side of the largest tile that takes at most `free` words, but no more than `most`.
fn largest_side(free: usize, most: usize, words: impl Fn(usize) -> usize) -> usize {
    (1..=most.max(1)).take_while(|&side| words(side) <= free).last().unwrap_or(0)
}
