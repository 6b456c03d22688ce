//! The paper's hull: a write-efficient sort, then Graham's scan, which is linear. Q = O(Sort(n)).

use super::{Hull, MAX_POINTS, Point, scan};
use crate::geometry::{Survey, small_keys};
use crate::prelude::*;
use crate::sort;

/// The hull of `points`, by sorting them all.
///
/// - Reads: at most 19n besides Sort(n), and four for each comparison of points whose x agree to 32
///   bits of the width.
/// - Writes: at most 2n besides Sort(n), or only the corners if 3n/2 ≤ M.
/// - Small memory: whatever is free, for the sort.
///
/// # Errors
/// As for [`auto`](super::auto).
pub fn graham<M: Memory>(points: &Slice<Point, M>) -> Result<Hull<M>> {
    scan::of_all(points, Survey::of(points, MAX_POINTS)?, sort::choose, small_keys::room(points.memory()))
}
