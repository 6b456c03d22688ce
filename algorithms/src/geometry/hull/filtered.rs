//! A hull that writes nothing but its corners, if they fit in small memory.
//!
//! One pass keeps the hull of the points so far. Should that outgrow small memory, it drops every
//! other corner and carries on, and so ends as a polygon just inside the true hull. Only the points
//! that are not strictly inside this polygon are then sorted and scanned.

use aram_core::{Error, Memory, Slice, words_of};

use super::{Hull, MAX_POINTS, Point, chain::LowerChain, scan};
use crate::{
    geometry::{Vertex, survey::Survey},
    sort,
};

const WORDS_PER_CAPACITY: usize = 2 * words_of::<Vertex>();
pub(super) const LEAST_WORDS: usize = LowerChain::LEAST_CAPACITY * WORDS_PER_CAPACITY;

/// The hull of `points`, in one pass if it is small.
///
/// If the hull of every prefix of the input has at most M/8 − 1 corners, and the result has h:
///
/// - Reads: 2n.
/// - Writes: h.
///
/// Otherwise it costs what [`graham`](super::graham) does, but sorts and scans only the points near
/// the boundary. It needs 48 words of small memory.
///
/// # Errors
/// As for [`auto`](super::auto), and [`Error::SmallMemoryTooSmall`].
pub fn filtered<M: Memory>(points: &Slice<Point, M>) -> Result<Hull<M>, Error> {
    let memory = points.memory();
    let free = memory.require_small("the filtered hull", LEAST_WORDS)?;
    let mut survey = Survey::new(points.len(), MAX_POINTS)?;
    let capacity = (free / WORDS_PER_CAPACITY).min(2 * points.len() + LowerChain::LEAST_CAPACITY);
    let mut buffer = memory.small::<Vertex>(2 * capacity)?;
    let (first_half, second_half) = buffer.as_mut_slice().split_at_mut(capacity);
    // The upper chain is the lower chain of the points turned half round.
    let (mut lower, mut upper) = (LowerChain::new(first_half), LowerChain::new(second_half));
    let turned = |[x, y]: Point| [-x, -y];

    memory.phase("filter", || {
        for (index, point) in points.iter().enumerate() {
            survey.add(index, point)?;
            lower.add(Vertex { point, index }, survey.predicates);
            upper.add(Vertex { point: turned(point), index }, survey.predicates);
        }
        lower.settle(survey.predicates);
        upper.settle(survey.predicates);
        Ok::<_, Error>(())
    })?;

    if lower.is_complete() && upper.is_complete() {
        // The chains share their ends.
        let inner = upper.corners().len().saturating_sub(2);
        let mut corners = memory.zeroed(lower.corners().len() + inner)?.named("hull corners");
        let vertices = lower.corners().iter().chain(upper.corners().iter().skip(1).take(inner));
        vertices.enumerate().for_each(|(position, vertex)| corners.set(position, vertex.index as u32));
        memory.charge_small(lower.words_touched() + upper.words_touched() + corners.len());
        return Ok(Hull { corners });
    }

    let keys = scan::keys(points, survey, |point| {
        lower.height_of(point, survey.predicates) <= 0.0
            || upper.height_of(turned(point), survey.predicates) <= 0.0
    })?;
    memory.charge_small(lower.words_touched() + upper.words_touched());
    drop(buffer);
    scan::sort_and_scan(points, &keys, sort::choose(&keys), survey.predicates)
}
