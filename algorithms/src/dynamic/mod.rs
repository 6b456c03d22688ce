//! Dynamic programs other than the edit distance.

pub mod diamond;
pub mod gap_alignment;
pub mod matrix_chain;
pub mod optimal_bst;

mod algorithm;
mod gaps;
mod intervals;
