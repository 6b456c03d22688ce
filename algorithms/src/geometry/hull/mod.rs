//! The convex hull of points in the plane, computed exactly.
//!
//! ```
//! use aram::{hull, prelude::*};
//!
//! let points = Ram::default().array_from(&[[0.0, 2.0], [0.5, 0.5], [2.0, 0.0], [0.0, 0.0], [1.0, 1.0]])?;
//! let hull = hull::auto(&points)?;
//! assert_eq!(hull.corners().collect::<Vec<_>>(), [3, 2, 0]);
//! assert_eq!(hull.area(&points), 2.0);
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! All algorithms return the same [`Hull`]. Costs are in words, and a point is two. Sort(k) is the
//! cost of [`sort::auto`](crate::sort::auto) on k words.
//!
//! # Errors
//!
//! [`InvalidPoint`](aram_core::Error::InvalidPoint) for a NaN or an infinity,
//! [`InvalidInput`](aram_core::Error::InvalidInput) for 2³² points or more, or the memory's error if an array
//! does not fit.

mod chain;
mod filtered;
mod graham;
mod scan;
mod textbook;

pub use super::Point;
use crate::prelude::*;
pub use filtered::filtered;
pub use graham::graham;
pub use textbook::textbook;

/// A corner is stored as a `u32`.
const MAX_POINTS: usize = u32::MAX as usize;

/// The corners of a convex hull, anticlockwise from the lowest of the leftmost points.
///
/// A point in the middle of a side is no corner, and of equal points the first stands for all. So
/// points on one line have two corners, equal points have one, and no points have none.
#[derive(Debug)]
pub struct Hull<M: Memory> {
    corners: Array<u32, M>,
}

impl<M: Memory> Hull<M> {
    /// The number of corners.
    pub fn len(&self) -> usize {
        self.corners.len()
    }

    /// Whether there were no points.
    pub fn is_empty(&self) -> bool {
        self.corners.is_empty()
    }

    /// The corners, as positions in the input. Each costs a read.
    pub fn corners(&self) -> impl ExactSizeIterator<Item = usize> + DoubleEndedIterator + Clone {
        self.corners.iter().map(|corner| corner as usize)
    }

    /// The area, summed in floating point, or infinity if that overflows.
    ///
    /// # Panics
    /// If `points` is shorter than the input that this is the hull of.
    pub fn area(&self, points: &Slice<Point, M>) -> f64 {
        let mut corners = self.corners().map(|corner| points[corner]).map(|[x, y]| robust::Coord { x, y });
        let (Some(first), Some(mut previous)) = (corners.next(), corners.next()) else { return 0.0 };
        let area = corners.fold(0.0, |area, corner| {
            area + robust::orient2d(core::mem::replace(&mut previous, corner), corner, first) / 2.0
        });
        if area.is_finite() { area } else { f64::INFINITY }
    }
}

algorithms! {
    fn[M: Memory](points: &Slice<Point, M>) -> Hull<M>;
    auto = first_with_room(choose(points), [Graham, Textbook], |it| run(it, points));

    Textbook: textbook = "textbook", "O(ωn log n)";
    Graham: graham = "graham", "O(n(log n + ω))";
    Filtered: filtered = "filtered", "O(n + ωh) while h < M/8, else as graham";
}

/// The algorithm with the least predicted Q: [`filtered`], which at worst does what [`graham`]
/// does, unless too little small memory is free for it.
pub fn choose<M: Memory>(points: &Slice<Point, M>) -> Algorithm {
    if points.memory().small_free() >= filtered::LEAST_WORDS {
        Algorithm::Filtered
    } else {
        Algorithm::Graham
    }
}
