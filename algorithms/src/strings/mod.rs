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

use alignment::{Alignment, Edit, Script};
use column::{Column, require_rows, rows_within};
use costs::Costs;
use grid::{Grid, Letters, Path, Text};
use hirschberg::{Meeting, trace_slab, trace_thin};
