//! The points being triangulated, and the questions that insertion asks about them.

use super::{GHOST, MAX_POINTS, Point};
use crate::geometry::{Bounds, Predicates, Survey};
use crate::prelude::*;

/// A corner of a triangle, with its coordinates at hand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Corner {
    pub index: u32,
    /// NaN for the [`GHOST`], so that it equals no point.
    pub point: Point,
}

pub(super) struct Sites<'a, M> {
    pub points: &'a Slice<Point, M>,
    pub bounds: Bounds,
    pub predicates: Predicates,
}

impl<'a, M: Memory> Sites<'a, M> {
    pub fn new(points: &'a Slice<Point, M>) -> Result<Self> {
        let Survey { bounds, predicates } = Survey::of(points, MAX_POINTS)?;
        Ok(Self { points, bounds, predicates })
    }

    #[inline(always)]
    pub fn corner(&self, index: u32) -> Corner {
        Corner { index, point: self.points.get(index as usize).unwrap_or([f64::NAN; 2]) }
    }

    /// The first three of `order` that make a triangle, anticlockwise.
    pub fn first_triangle(&self, order: impl Iterator<Item = u32>) -> Option<[u32; 3]> {
        let mut corners = order.map(|index| self.corner(index));
        let a = corners.next()?;
        let b = corners.find(|b| b.point != a.point)?;
        let mut turns = corners.map(|c| (c, self.predicates.orientation(a.point, b.point, c.point)));
        let (c, turn) = turns.find(|&(_, turn)| turn != 0.0)?;
        Some(if turn > 0.0 { [a.index, b.index, c.index] } else { [a.index, c.index, b.index] })
    }

    /// Whether inserting `point` destroys the triangle: whether it is strictly inside the circumcircle.
    #[inline(always)]
    pub fn conflicts(&self, [a, b, c]: [Corner; 3], point: Point) -> bool {
        match [a.index, b.index, c.index] {
            [GHOST, _, _] => self.is_beyond(b.point, c.point, point),
            [_, GHOST, _] => self.is_beyond(c.point, a.point, point),
            [_, _, GHOST] => self.is_beyond(a.point, b.point, point),
            _ => self.predicates.in_circle(a.point, b.point, c.point, point),
        }
    }

    /// The circumcircle of a ghost is the open half-plane beyond its side, with the inside of that side.
    #[inline(never)]
    fn is_beyond(&self, from: Point, to: Point, point: Point) -> bool {
        let turn = self.predicates.orientation(from, to, point);
        turn > 0.0 || turn == 0.0 && (from < point && point < to || to < point && point < from)
    }
}
