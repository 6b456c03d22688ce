//! The predicates in big integers, with no floating point: the oracle for both problems.

use std::cmp::Ordering;

use aram::hull::Point;
use num_bigint::BigInt;

pub type Exact = [BigInt; 2];

/// The points, scaled by one power of two to whole numbers.
pub fn exact(points: &[Point]) -> Vec<Exact> {
    let in_least_units = |value: f64| {
        let (exponent, fraction) = (value.abs().to_bits() >> 52, value.to_bits() & ((1 << 52) - 1));
        let magnitude = BigInt::from(fraction | exponent.min(1) << 52) << (exponent.max(1) - 1);
        if value < 0.0 { -magnitude } else { magnitude }
    };
    let points: Vec<Exact> = points.iter().map(|point| point.map(in_least_units)).collect();
    let unit = points.iter().flatten().filter_map(BigInt::trailing_zeros).min().unwrap_or(0);
    points.into_iter().map(|point| point.map(|coordinate| coordinate >> unit)).collect()
}

/// Twice the signed area.
pub fn area([ax, ay]: &Exact, [bx, by]: &Exact, [cx, cy]: &Exact) -> BigInt {
    (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)
}

/// `Greater` for a left turn.
pub fn turn(a: &Exact, b: &Exact, c: &Exact) -> Ordering {
    area(a, b, c).cmp(&BigInt::ZERO)
}

/// Whether `d` is strictly inside the circle through an anticlockwise triangle.
pub fn in_circle([a, b, c]: [&Exact; 3], d: &Exact) -> bool {
    let lift = |[x, y]: &Exact| x * x + y * y;
    lift(a) * area(b, c, d) + lift(c) * area(a, b, d) > lift(b) * area(a, c, d) + lift(d) * area(a, b, c)
}

/// The positions of the first of each set of equal points.
pub fn distinct(points: &[Exact]) -> Vec<usize> {
    let mut positions: Vec<_> = (0..points.len()).collect();
    positions.sort_by_key(|&position| &points[position]);
    positions.dedup_by_key(|position| &points[*position]);
    positions
}

/// The corners of the hull, by gift wrapping.
pub fn wrap(points: &[Exact]) -> Vec<usize> {
    let distinct = distinct(points);
    let next = |&from: &usize| {
        let others = distinct.iter().copied().filter(|&other| other != from);
        let outermost = others.reduce(|best, other| {
            let is_farther = (points[from] < points[best]) == (points[best] < points[other]);
            match turn(&points[from], &points[best], &points[other]) {
                Ordering::Less => other,
                Ordering::Equal if is_farther => other,
                _ => best,
            }
        });
        outermost.filter(|&next| next != distinct[0])
    };
    std::iter::successors(distinct.first().copied(), next).collect()
}
