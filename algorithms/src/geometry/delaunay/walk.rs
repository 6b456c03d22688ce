//! Incremental insertion that keeps the triangles near the latest points in small memory.
//!
//! The points come in random rounds of growing size, which is random enough for O(n) expected
//! changes on any input (Amenta, Choi and Rote). Within a round they follow a Hilbert curve, so each
//! is a short walk from the last, and most changes are overwritten before they leave small memory.
//! Nothing bounds the walks, so they get an allowance of O(n log n) steps, as in introsort.

use super::buffered::{Buffered, LEAST_BUFFER_WORDS};
use super::store::Held;
use super::{Order, Point, Sites, Triangulation, history, mesh};
use crate::geometry::small_keys;
use crate::prelude::*;
use crate::sort;

/// The allowance for each point, over log n. A step of [`history`] costs about as much as this many.
const STEPS_PER_LEVEL: usize = 8;
/// The buffer moves single triangles. A cache of this many pages does better.
const LEAST_CACHE_PAGES: usize = 4;

/// The Delaunay triangulation of `points`, with few writes beyond the 6n words of the result.
///
/// - Reads: O(n log n) expected, on any input.
/// - Writes: O(n) expected, on any input. Besides Sort(n), under 10n on uniform points if M ≥ 1024.
/// - Small memory: whatever is free. With pages of several words it leaves that to a cache.
/// - Scratch: 2n words and the sort's; if the walks run too long, that of [`history`], which takes over.
///
/// # Errors
/// As for [`auto`](super::auto).
pub fn walk<M: Memory>(points: &Slice<Point, M>) -> Result<Triangulation<M>> {
    let (memory, sites) = (points.memory(), Sites::new(points)?);
    let (order, slots) = (Order::biased(&sites, sort::auto, small_keys::room(memory))?, mesh::slots(&sites)?);
    let allowance = STEPS_PER_LEVEL * points.len().max(2).ilog2() as usize;
    let walked = memory.phase("insert", || {
        let leaves_cache = has_pages(memory.model()) && free_pages(memory) >= LEAST_CACHE_PAGES;
        if leaves_cache || memory.small_free() < LEAST_BUFFER_WORDS {
            return Ok(mesh::triangulate(&sites, &order, slots, allowance));
        }
        // The buffer takes twice as long.
        if Held::<M>::WORDS * points.len() <= memory.small_free() {
            return Held::new(slots, &sites).map(|held| mesh::triangulate(&sites, &order, held, allowance));
        }
        Buffered::new(slots).map(|buffered| mesh::triangulate(&sites, &order, buffered, allowance))
    })?;
    drop(order);
    walked.map_or_else(|| history(points), Ok)
}
