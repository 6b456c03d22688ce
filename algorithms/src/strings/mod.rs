//! Edit distance, longest common subsequences and alignments.

pub mod edit_distance;
pub mod lcs;

pub(crate) mod alignment;
pub(crate) mod bit_parallel;
mod column;
mod costs;
pub(crate) mod grid;
mod hirschberg;
mod sketch;
mod textbook;
pub(crate) mod tiled;
