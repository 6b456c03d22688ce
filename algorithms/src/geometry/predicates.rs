//! Exact orientation and in-circle tests for all finite coordinates.
//!
//! Shewchuk's adaptive predicates, from the `robust` crate, are exact unless their arithmetic
//! overflows or underflows. Where it might, the determinant is taken in big integers.

use core::ops::RangeInclusive;

use num_bigint::BigInt;
use num_traits::{Float, Zero};
use robust::Coord;

use super::Point;
use crate::prelude::*;

/// The in-circle test has degree four. With magnitudes in this range its products stay below 2⁹⁴⁰
/// and are multiples of 2⁻⁸⁷⁶, which leaves room for error bounds 2¹⁰⁶ times smaller.
const MODERATE: RangeInclusive<f64> = 1e-50..=1e70;

pub(super) fn is_moderate(point: Point) -> bool {
    point.iter().all(|&coordinate| MODERATE.contains(&coordinate.abs()) || coordinate == 0.0)
}

/// The tests, for one set of points.
#[derive(Clone, Copy, Debug)]
pub(super) struct Predicates {
    /// Whether every point [`is_moderate`], which spares each test the check.
    pub all_moderate: bool,
}

impl Predicates {
    /// Positive if `c` lies to the left of the line from `a` to `b`, and zero if on it.
    #[inline(always)]
    pub fn orientation(self, a: Point, b: Point, c: Point) -> f64 {
        if self.all_moderate {
            robust::orient2d(coord(a), coord(b), coord(c))
        } else {
            any_orientation([a, b, c])
        }
    }

    /// Whether `d` lies strictly inside the circle through the anticlockwise `a`, `b` and `c`.
    #[inline(always)]
    pub fn in_circle(self, a: Point, b: Point, c: Point, d: Point) -> bool {
        if self.all_moderate {
            robust::incircle(coord(a), coord(b), coord(c), coord(d)) > 0.0
        } else {
            any_in_circle([a, b, c, d])
        }
    }
}

fn coord([x, y]: Point) -> Coord<f64> {
    Coord { x, y }
}

#[cold]
fn any_orientation(points @ [a, b, c]: [Point; 3]) -> f64 {
    if points.into_iter().all(is_moderate) {
        return robust::orient2d(coord(a), coord(b), coord(c));
    }
    let [a, b] = integer_offsets([a, b], c);
    match cross(&a, &b).cmp(&BigInt::zero()) {
        Ordering::Less => -1.0,
        Ordering::Equal => 0.0,
        Ordering::Greater => 1.0,
    }
}

#[cold]
fn any_in_circle(points @ [a, b, c, d]: [Point; 4]) -> bool {
    if points.into_iter().all(is_moderate) {
        return robust::incircle(coord(a), coord(b), coord(c), coord(d)) > 0.0;
    }
    let [a, b, c] = integer_offsets([a, b, c], d);
    let lift = |[x, y]: &[BigInt; 2]| x * x + y * y;
    lift(&a) * cross(&b, &c) + lift(&b) * cross(&c, &a) + lift(&c) * cross(&a, &b) > BigInt::zero()
}

fn cross([ax, ay]: &[BigInt; 2], [bx, by]: &[BigInt; 2]) -> BigInt {
    ax * by - ay * bx
}

/// `points` less `origin`, in a unit that makes all coordinates whole. None has over 2,100 bits.
fn integer_offsets<const N: usize>(points: [Point; N], origin: Point) -> [[BigInt; 2]; N] {
    let nonzero = points.as_flattened().iter().chain(&origin).filter(|&&coordinate| coordinate != 0.0);
    let unit = nonzero.map(|coordinate| coordinate.integer_decode().1).min().unwrap_or(0);
    let whole = |coordinate: f64| {
        let (mantissa, exponent, sign) = coordinate.integer_decode();
        BigInt::from(i64::from(sign) * mantissa as i64) << (exponent - unit).max(0)
    };
    points.map(|point| [0, 1].map(|axis| whole(point[axis]) - whole(origin[axis])))
}
