//! Computational geometry in the plane, on exact predicates.

pub mod delaunay;
pub mod hull;
mod predicates;
mod small_keys;
mod survey;

use crate::prelude::*;
use predicates::{Predicates, is_moderate};
use survey::{Bounds, Survey};

/// A point in the plane, as `[x, y]`. Any finite coordinates will do, and −0 equals 0.
pub type Point = [f64; 2];

/// A point with its position in the input.
#[derive(Clone, Copy, Debug, Element)]
#[repr(C)]
struct Vertex {
    point: Point,
    index: u64,
}

/// Orders finite points by x, then by y.
fn left_to_right(a: Point, b: Point) -> Ordering {
    a.partial_cmp(&b).unwrap_or(Ordering::Equal)
}
