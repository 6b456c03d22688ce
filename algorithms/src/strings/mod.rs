//! Edit distance, longest common subsequences and alignments.

pub mod edit_distance;
pub mod lcs;

pub(crate) mod alignment;
mod bit_parallel;
mod column;
mod costs;
mod grid;
mod hirschberg;
mod sketch;
mod textbook;
mod tiled;
