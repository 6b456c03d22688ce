//! Incremental insertion as the fastest libraries do it: quicksort into a biased randomised order,
//! then walk from each point to the next.

use super::{Order, Point, Sites, Triangulation, mesh};
use crate::prelude::*;
use crate::sort;

/// The Delaunay triangulation of `points`, with no regard for writes: [`walk`](super::walk), but
/// with [`sort::textbook`], no small memory and no limit on the walks.
///
/// It makes Θ(n log n) writes in the sort, and about 41n after it.
///
/// # Errors
/// As for [`auto`](super::auto).
pub fn textbook<M: Memory>(points: &Slice<Point, M>) -> Result<Triangulation<M>> {
    let sites = Sites::new(points)?;
    let (order, slots) = (Order::biased(&sites, sort::textbook, 0)?, mesh::slots(&sites)?);
    let walked = points.memory().phase("insert", || mesh::triangulate(&sites, &order, slots, usize::MAX));
    Ok(walked.expect("the walks have no limit"))
}
