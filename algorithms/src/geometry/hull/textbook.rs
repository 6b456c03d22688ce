//! Andrew's monotone chain after a quicksort: Θ(n log n) reads and writes.

use super::{Hull, MAX_POINTS, Point, scan};
use crate::geometry::Survey;
use crate::prelude::*;
use crate::sort;

/// The hull of `points`, with no regard for writes: [`graham`](super::graham), but with
/// [`sort::textbook`]. It uses no small memory.
///
/// # Errors
/// As for [`auto`](super::auto).
pub fn textbook<M: Memory>(points: &Slice<Point, M>) -> Result<Hull<M>> {
    scan::of_all(points, Survey::of(points, MAX_POINTS)?, |_| sort::Algorithm::Textbook, 0)
}
