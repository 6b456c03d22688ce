//! The paper's hull: a write-efficient sort, then Graham's scan, which is linear. Q = O(Sort(n)).

use aram_core::{Error, Memory, Slice};

use super::{Hull, MAX_POINTS, Point, scan};
use crate::{geometry::survey::Survey, sort};

/// The hull of `points`, by sorting them all.
///
/// - Reads: at most 19n besides Sort(n), and four for each comparison of points whose x agree to 32
///   bits of the width.
/// - Writes: at most 2n besides Sort(n).
/// - Small memory: whatever is free, for the sort.
///
/// # Errors
/// As for [`auto`](super::auto).
pub fn graham<M: Memory>(points: &Slice<Point, M>) -> Result<Hull<M>, Error> {
    let survey = Survey::of(points, MAX_POINTS)?;
    let keys = scan::keys(points, survey, |_| true)?;
    scan::sort_and_scan(points, &keys, sort::choose(&keys), survey.predicates)
}
