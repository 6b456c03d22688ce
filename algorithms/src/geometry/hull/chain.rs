//! The lower half of a hull, kept in a buffer of fixed size as points arrive.

use core::cell::Cell;

use super::Point;
use crate::geometry::{Predicates, Vertex, left_to_right};
use crate::prelude::*;

/// A convex chain from left to right, followed by newer points below it that wait to be merged in.
pub(super) struct LowerChain<'a> {
    buffer: &'a mut [Vertex],
    corners: usize,
    len: usize,
    is_complete: bool,
    /// The x of two corners, and the greater of their y. No point between them and as high is below the chain.
    covered: [f64; 3],
    vertices_touched: Cell<usize>,
}

impl<'a> LowerChain<'a> {
    pub const LEAST_CAPACITY: usize = 8;

    pub fn new(buffer: &'a mut [Vertex]) -> Self {
        Self {
            buffer,
            corners: 0,
            len: 0,
            is_complete: true,
            covered: [0.0; 3],
            vertices_touched: Cell::new(0),
        }
    }

    pub fn corners(&self) -> &[Vertex] {
        &self.buffer[..self.corners]
    }

    /// Whether no corner was ever dropped for want of room.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The accesses to the buffer so far.
    pub fn words_touched(&self) -> usize {
        self.vertices_touched.get() * words_of::<Vertex>()
    }

    fn touch(&self, vertices: usize) {
        self.vertices_touched.update(|touched| touched + vertices);
    }

    /// Positive if `point` is above the chain, zero if on it, and negative if below or beyond its ends.
    #[inline]
    pub fn height_of(&self, point: Point, predicates: Predicates) -> f64 {
        let corners = self.corners();
        self.touch((corners.len() + 1).ilog2() as usize + 2);
        let [x, y] = point;
        let is_passed = |&Vertex { point: [cx, cy], .. }: &Vertex| (cx < x) | ((cx == x) & (cy <= y));
        match corners.split_at(corners.partition_point(is_passed)) {
            ([.., left], [right, ..]) => predicates.orientation(left.point, right.point, point),
            ([.., last], []) if last.point == point => 0.0,
            _ => -1.0,
        }
    }

    /// Returns whether `vertex` is a corner of the chain so far, or may be.
    #[inline]
    pub fn add(&mut self, vertex: Vertex, predicates: Predicates) -> bool {
        let ([x, y], [left, right, floor]) = (vertex.point, self.covered);
        if (left < x) & (x < right) & (floor <= y) || self.height_of(vertex.point, predicates) >= 0.0 {
            return false;
        }
        self.buffer[self.len] = vertex;
        self.len += 1;
        self.touch(1);
        // Merging early makes the chain reject more; waiting for a share of it pays for the sort.
        if self.len == self.buffer.len().min(2 * self.corners + Self::LEAST_CAPACITY) {
            self.settle(predicates);
            if 4 * self.corners > 3 * self.buffer.len() {
                self.drop_every_other_corner();
            }
        }
        true
    }

    /// Merges the waiting points into the chain.
    pub fn settle(&mut self, predicates: Predicates) {
        let (vertices, mut corners, mut touched) = (&mut self.buffer[..self.len], 0, 0);
        vertices.sort_unstable_by(|a, b| {
            touched += 3;
            left_to_right(a.point, b.point).then(a.index.cmp(&b.index))
        });
        for position in 0..vertices.len() {
            let next = vertices[position];
            if vertices[..corners].last().is_some_and(|top| top.point == next.point) {
                continue;
            }
            while let [.., below, top] = vertices[..corners]
                && predicates.orientation(below.point, top.point, next.point) <= 0.0
            {
                (corners, touched) = (corners - 1, touched + 1);
            }
            vertices[corners] = next;
            corners += 1;
        }
        self.touch(touched + 4 * self.len);
        (self.corners, self.len) = (corners, corners);
        if let (Some(left), Some(right)) =
            (self.corners().get(corners / 4), self.corners().get(3 * corners / 4))
        {
            self.covered = [left.point[0], right.point[0], left.point[1].max(right.point[1])];
        }
    }

    /// Keeps both ends.
    fn drop_every_other_corner(&mut self) {
        let kept = self.corners / 2 + 1;
        for position in 1..kept {
            self.buffer[position] = self.buffer[(2 * position).min(self.corners - 1)];
        }
        self.touch(2 * kept);
        (self.corners, self.len, self.is_complete) = (kept, kept, false);
    }
}
