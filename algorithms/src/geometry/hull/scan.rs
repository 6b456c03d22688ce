//! Graham's scan in Andrew's form, and the one-word keys that are sorted for it in place of points.

use super::{Hull, Point};
use crate::geometry::small_keys::{self, SPARE_PAGES};
use crate::geometry::{Predicates, Survey, Vertex, left_to_right};
use crate::prelude::*;
use crate::{SliceOrder, sort};

/// The key of a point: its x, rounded to 32 bits, above its position.
#[inline]
pub(super) fn key(survey: Survey, index: usize, point: Point) -> u64 {
    let [half_width, _] = survey.bounds.half_sides();
    u64::from(survey.bounds.slab(point, 0, half_width)) << 32 | index as u64
}

/// The hull of all the points. Their keys are in small memory if they fit in `room` bytes.
pub(super) fn of_all<M: Memory>(
    points: &Slice<Point, M>,
    survey: Survey,
    sort: fn(&Slice<u64, M>) -> sort::Algorithm,
    room: usize,
) -> Result<Hull<M>> {
    let mut keys = Scratch::new(points.memory(), "hull keys", points.len(), room)?;
    points.iter().enumerate().for_each(|(index, point)| keys.set(index, key(survey, index, point)));
    sort_and_scan(points, keys, sort, survey.predicates, room)
}

#[inline]
fn vertex<M: Memory>(points: &Slice<Point, M>, index: u32) -> Vertex {
    Vertex { point: points[index as usize], index: index.into() }
}

/// The hull of the points that have `keys`. The sorted keys, and then the stack, are in small memory
/// as far as they fit in `room` bytes.
pub(super) fn sort_and_scan<M: Memory>(
    points: &Slice<Point, M>,
    keys: Scratch<u64, M>,
    sort: fn(&Slice<u64, M>) -> sort::Algorithm,
    predicates: Predicates,
    room: usize,
) -> Result<Hull<M>> {
    let (memory, len) = (points.memory(), keys.len());
    // The points are read only if their rounded x tie.
    let by_points = |a: u64, b: u64| left_to_right(points[a as u32 as usize], points[b as u32 as usize]);
    let sorted = memory.phase("sort", || match keys.into_small_within(room)? {
        Scratch::Small(mut keys) => {
            small_keys::sort(&mut keys, &by_points);
            Ok::<_, Error>(Scratch::Small(keys))
        }
        Scratch::Large(keys) => {
            let mut sorted = memory.zeroed(len)?.named("sorted hull keys");
            let algorithm = sort(&keys);
            // A sort that takes all of small memory leaves no cache for the points, so ties then wait for one,
            // if there is room for any.
            let defers_ties = has_pages(memory.model())
                && free_pages(memory) >= SPARE_PAGES
                && algorithm != sort::Algorithm::Textbook;
            let break_tie = |a: u64, b: u64| if defers_ties { a.cmp(&b) } else { by_points(a, b) };
            let compare = |&a: &u64, &b: &u64| (a >> 32).cmp(&(b >> 32)).then_with(|| break_tie(a, b));
            sort::run_by(algorithm, &keys, &mut sorted, compare)?;
            if defers_ties {
                order_ties(&mut sorted, &by_points);
            }
            Ok(Scratch::Large(sorted))
        }
    })?;

    let corners = Scratch::new(memory, "hull corners", len, room.saturating_sub(len * size_of::<u64>()))?;
    let mut stack = Stack { points, predicates, corners, len: 0 };
    let vertices = || (0..len).map(|rank| vertex(points, sorted.get(rank) as u32));
    if let (Some(left), Some(right)) = (first_of_equals(vertices()), first_of_equals(vertices().rev())) {
        memory.phase("scan", || {
            stack.add_chain(left, vertices(), right);
            if left.index != right.index {
                stack.add_chain(right, vertices().rev(), left);
            }
        });
    }
    drop(sorted);
    stack.corners.truncate(stack.len);
    Ok(Hull { corners: stack.corners.into_large(memory, "hull corners", |_| true)? })
}

/// Sorts each run of `keys` with equal upper halves, unless it is in order.
fn order_ties<M: Memory>(keys: &mut Slice<u64, M>, break_tie: &dyn Fn(u64, u64) -> Ordering) {
    let mut start = 0;
    while let Some(first) = keys.get(start) {
        let end =
            start + 1 + keys.view(start + 1..).iter().take_while(|key| key >> 32 == first >> 32).count();
        let mut ties = keys.view_mut(start..end);
        if ties.len() > 1 && !ties.iter().is_sorted_by(|&a, &b| break_tie(a, b).is_le()) {
            ties.sort_unstable_by(|&a, &b| break_tie(a, b));
        }
        start = end;
    }
}

/// Of the equal points that `vertices` starts with, the one that comes first in the input.
fn first_of_equals(mut vertices: impl Iterator<Item = Vertex>) -> Option<Vertex> {
    let first = vertices.next()?;
    let equals = vertices.take_while(|vertex| vertex.point == first.point);
    equals.chain([first]).min_by_key(|vertex| vertex.index)
}

struct Stack<'a, M: Memory> {
    points: &'a Slice<Point, M>,
    predicates: Predicates,
    corners: Scratch<u32, M>,
    len: usize,
}

impl<M: Memory> Stack<'_, M> {
    /// Appends the corners from `start` up to, but without, `end`.
    ///
    /// The top of the stack stays in a register, so a point that the next one pops is never written.
    fn add_chain(&mut self, start: Vertex, vertices: impl Iterator<Item = Vertex>, end: Vertex) {
        let (base, predicates, mut top) = (self.len, self.predicates, start);
        let outside =
            vertices.filter(|next| predicates.orientation(start.point, end.point, next.point) < 0.0);
        for next in outside.chain([end]) {
            if next.point == top.point && self.len > base {
                top.index = top.index.min(next.index);
                continue;
            }
            let height = self.len;
            while self.len > base {
                let below = vertex(self.points, self.corners.get(self.len - 1));
                if predicates.orientation(below.point, top.point, next.point) > 0.0 {
                    break;
                }
                (top, self.len) = (below, self.len - 1);
            }
            if self.len == height {
                self.corners.set(height, top.index as u32);
            }
            (top, self.len) = (next, self.len + 1);
        }
    }
}
