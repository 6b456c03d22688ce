//! A hull that writes nothing but its corners, if they fit in small memory.
//!
//! One pass keeps the hull of the points so far. Should that outgrow small memory, it drops every
//! other corner and carries on, and so ends as a polygon just inside the true hull. Only the points
//! that are not strictly inside this polygon are then sorted and scanned.

use super::chain::LowerChain;
use super::{Hull, MAX_POINTS, Point, scan};
use crate::geometry::{Survey, Vertex, small_keys};
use crate::layer::{Window, append_all, page_buffer};
use crate::prelude::*;
use crate::sort;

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
/// the boundary, unless those are most. It needs 48 words of small memory, and with pages of several
/// words takes up to half of the rest for buffers.
///
/// # Errors
/// As for [`auto`](super::auto), and [`Error::SmallMemoryTooSmall`].
pub fn filtered<M: Memory>(points: &Slice<Point, M>) -> Result<Hull<M>> {
    let memory = points.memory();
    let free = memory.require_small("the filtered hull", LEAST_WORDS)?;
    let mut survey = Survey::new(points.len(), MAX_POINTS)?;
    // One buffer for the points, and room for another for what is written.
    let (model, spare) = (memory.model(), (free - LEAST_WORDS) * WORD_BYTES);
    let buffered = page_buffer::<Point>(model, spare / 4);
    let reserved = if has_pages(model) { 2 * buffered * words_of::<Point>() } else { usize::from(spare > 0) };
    let mut window = Window::new(points, buffered)?;
    let capacity =
        ((free - reserved) / WORDS_PER_CAPACITY).min(2 * points.len() + LowerChain::LEAST_CAPACITY);
    let mut buffer = memory.small::<Vertex>(2 * capacity)?;
    let (first_half, second_half) = buffer.as_mut_slice().split_at_mut(capacity);
    // The upper chain is the lower chain of the points turned half round.
    let (mut lower, mut upper) = (LowerChain::new(first_half), LowerChain::new(second_half));
    let turned = |[x, y]: Point| [-x, -y];

    let mut outermost = 0;
    memory.phase("filter", || {
        for index in 0..points.len() {
            let point = window.at(index);
            survey.add(index, point)?;
            let is_lower = lower.add(Vertex { point, index: index as u64 }, survey.predicates);
            let is_upper = upper.add(Vertex { point: turned(point), index: index as u64 }, survey.predicates);
            outermost += usize::from(is_lower || is_upper);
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
        append_all(&mut corners, vertices.map(|vertex| vertex.index as u32))?;
        memory.charge_small(lower.words_touched() + upper.words_touched() + corners.len());
        return Ok(Hull { corners });
    }

    let keys = if 4 * outermost < 3 * points.len() {
        let is_near_boundary = |&(_, point): &(usize, Point)| {
            lower.height_of(point, survey.predicates) <= 0.0
                || upper.height_of(turned(point), survey.predicates) <= 0.0
        };
        let near = (0..points.len()).map(|index| (index, window.at(index))).filter(is_near_boundary);
        let mut keys = memory.zeroed(points.len())?.named("hull keys");
        let len = append_all(&mut keys, near.map(|(index, point)| scan::key(survey, index, point)))?;
        keys.truncate(len);
        Some(Scratch::Large(keys))
    } else {
        None
    };
    memory.charge_small(lower.words_touched() + upper.words_touched());
    drop((buffer, window));
    match keys {
        Some(keys) => {
            scan::sort_and_scan(points, keys, sort::choose, survey.predicates, small_keys::room(memory))
        }
        None => scan::of_all(points, survey, sort::choose, small_keys::room(memory)),
    }
}
