//! Edit distance, longest common subsequences and the other dynamic programs.

mod answers;
mod band;
mod counts;
mod diamond;
mod edges;
mod gaps;
mod intervals;
mod oracle;
mod pages;
