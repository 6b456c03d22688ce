//! Graham's scan in Andrew's form, and the one-word keys that are sorted for it in place of points.

use std::cmp::Ordering;

use aram_core::{Array, Error, Memory, Slice};
use aram_macros::aram;

use super::{Hull, Point};
use crate::{
    geometry::{Vertex, left_to_right, predicates::Predicates, survey::Survey},
    sort,
};

/// A key for each point that `is_candidate`: its x, rounded to 32 bits, above its position.
#[aram]
pub(super) fn keys<M: Memory>(
    points: &Slice<Point, M>,
    survey: Survey,
    is_candidate: impl Fn(Point) -> bool,
) -> Result<Array<u64, M>, Error> {
    let (mut keys, mut len) = (points.memory().zeroed(points.len())?.named("hull keys"), 0);
    let [half_width, _] = survey.bounds.half_sides();
    for (index, point) in points.iter().enumerate().filter(|&(_, point)| is_candidate(point)) {
        keys[len] = u64::from(survey.bounds.slab(point, 0, half_width)) << 32 | index as u64;
        len += 1;
    }
    keys.truncate(len);
    Ok(keys)
}

/// Orders keys as their points go from left to right. It reads the points only if the rounded x tie.
#[inline]
fn compare<M: Memory>(points: &Slice<Point, M>, a: u64, b: u64) -> Ordering {
    let by_points = || left_to_right(vertex(points, a as u32).point, vertex(points, b as u32).point);
    (a >> 32).cmp(&(b >> 32)).then_with(by_points)
}

#[inline]
fn vertex<M: Memory>(points: &Slice<Point, M>, index: u32) -> Vertex {
    Vertex { point: points[index as usize], index: index as usize }
}

/// The hull of the points that have `keys`.
pub(super) fn sort_and_scan<M: Memory>(
    points: &Slice<Point, M>,
    keys: &Slice<u64, M>,
    sort: sort::Algorithm,
    predicates: Predicates,
) -> Result<Hull<M>, Error> {
    let memory = points.memory();
    let mut sorted = memory.zeroed(keys.len())?.named("sorted hull keys");
    memory.phase("sort", || sort::run_by(sort, keys, &mut sorted, |&a, &b| compare(points, a, b)))?;

    let corners = memory.zeroed(keys.len())?.named("hull corners");
    let mut stack = Stack { points, predicates, corners, len: 0 };
    let vertices = || sorted.iter().map(|key| vertex(points, key as u32));
    if let (Some(left), Some(right)) = (first_of_equals(vertices()), first_of_equals(vertices().rev())) {
        memory.phase("scan", || {
            stack.add_chain(left, vertices(), right);
            if left.index != right.index {
                stack.add_chain(right, vertices().rev(), left);
            }
        });
    }
    stack.corners.truncate(stack.len);
    Ok(Hull { corners: stack.corners })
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
    corners: Array<u32, M>,
    len: usize,
}

#[aram]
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
                let below = vertex(self.points, self.corners[self.len - 1]);
                if predicates.orientation(below.point, top.point, next.point) > 0.0 {
                    break;
                }
                (top, self.len) = (below, self.len - 1);
            }
            if self.len == height {
                self.corners[height] = top.index as u32;
            }
            (top, self.len) = (next, self.len + 1);
        }
    }
}
