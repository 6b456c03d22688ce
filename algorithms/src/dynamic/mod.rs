//! Dynamic programs other than the edit distance.

pub mod diamond;
pub mod gap_alignment;
pub mod matrix_chain;
pub mod optimal_bst;

mod gap_costs;
mod gaps;
mod interval_tiles;
mod intervals;
mod knuth;

use aram_core::Memory;

use crate::layer::{free_bytes, has_pages};

/// Pages of cache for the input and the result, beside a table in small memory.
const SPARE_PAGES: usize = 3;

/// Whether a table of this size fits in small memory, but leaves too few pages for a cache. The
/// plain loops are then cheapest, since a cache of all M holds the table.
fn crowds_out_pages(memory: &impl Memory, table_bytes: usize) -> bool {
    let spare = free_bytes(memory).checked_sub(table_bytes);
    has_pages(memory.model()) && spare.is_some_and(|spare| spare < SPARE_PAGES * memory.model().page_bytes())
}

/// The side of the largest tile that takes at most `free` words, but no more than `most`.
fn largest_side(free: usize, most: usize, words: impl Fn(usize) -> usize) -> usize {
    (1..=most.max(1)).take_while(|&side| words(side) <= free).last().unwrap_or(0)
}
