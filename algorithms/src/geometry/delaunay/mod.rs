//! The Delaunay triangulation of points in the plane, computed exactly, with O(n) writes.
//!
//! ```
//! use aram::{delaunay, prelude::*};
//!
//! let points = Ram::default().array_from(&[[0.0, 0.0], [2.0, -1.0], [4.0, 0.0], [2.0, 1.0]])?;
//! let triangulation = delaunay::auto(&points)?;
//! assert_eq!(triangulation.len(), 2);
//! // The triangles share the short diagonal.
//! assert!(triangulation.triangles().all(|corners| corners.contains(&1) && corners.contains(&3)));
//! assert!(triangulation.neighbours(0).contains(&Some(1)));
//! # Ok::<(), aram::Error>(())
//! ```
//!
//! The paper sweeps the plane. A sweep must order the tops of circumcircles, which involve square
//! roots and are beyond the usual exact predicates. These algorithms insert the points in random
//! order instead, need only the orientation and in-circle tests, and meet the same bound,
//! Q = O(n(log n + ω)), in expectation. The order comes from a fixed hash of the coordinates, so
//! every run on an input is the same.
//!
//! Costs are in words: a point is two, and a triangle three. Sort(n) is the cost of
//! [`sort::auto`](crate::sort::auto) on n words.
//!
//! # Errors
//!
//! [`Error::InvalidPoint`] for a NaN or an infinity, [`Error::InvalidInput`] for more than 2²⁷ points, or the memory's
//! error if an array does not fit.

mod buffered;
mod hilbert;
mod history;
mod mesh;
mod order;
mod sites;
mod store;
mod textbook;
mod triangle;
mod walk;

pub use super::Point;
use crate::prelude::*;
pub use history::history;
use order::Order;
use sites::{Corner, Sites};
use store::Triangles;
pub use textbook::textbook;
use triangle::{Edge, GHOST, Side, Triangle, first_triangles, side_from_ghost};
pub use walk::walk;

/// A history has about 6n triangles, and an [`Edge`] numbers 2³⁰.
const MAX_POINTS: usize = 1 << 27;

/// Triangles that tile the convex hull, with no point strictly inside the circumcircle of any.
///
/// Every distinct point is a corner, and of equal points the first stands for all. No triangle is
/// flat, so there are none if the points are fewer than three or lie on one line. Where four points
/// share a circle several triangulations qualify, and algorithms may differ.
#[derive(Debug)]
pub struct Triangulation<M: Memory> {
    triangles: Array<Triangle, M>,
}

impl<M: Memory> Triangulation<M> {
    fn empty(memory: &M) -> Result<Self> {
        Ok(Self { triangles: memory.zeroed(0)? })
    }

    /// The number of triangles.
    pub fn len(&self) -> usize {
        self.triangles.len()
    }

    /// Whether there are no triangles.
    pub fn is_empty(&self) -> bool {
        self.triangles.is_empty()
    }

    /// The corners of a triangle, anticlockwise, as positions in the input. It costs three reads.
    ///
    /// # Panics
    /// If `triangle` is not below [`len`](Self::len).
    pub fn corners(&self, triangle: usize) -> [usize; 3] {
        self.triangles[triangle].map(|side| side.from as usize)
    }

    /// The triangles across the sides of one, or `None` on the hull. Side `i` runs from corner `i`
    /// to the next. It costs three reads.
    ///
    /// # Panics
    /// If `triangle` is not below [`len`](Self::len).
    pub fn neighbours(&self, triangle: usize) -> [Option<usize>; 3] {
        self.triangles[triangle].map(|side| (side.twin != Edge::NONE).then(|| side.twin.triangle()))
    }

    /// The [`corners`](Self::corners) of every triangle, in order.
    pub fn triangles(&self) -> impl ExactSizeIterator<Item = [usize; 3]> + Clone {
        (0..self.len()).map(|triangle| self.corners(triangle))
    }
}

algorithms! {
    fn[M: Memory](points: &Slice<Point, M>) -> Triangulation<M>;
    auto = first_with_room(choose(points), [History, Textbook], |it| run(it, points));

    Textbook: textbook = "textbook", "O(ωn log n) expected, plus its walks";
    History: history = "history", "O(n(log n + ω)) expected";
    Walk: walk = "walk", "O(n(log n + ω)) expected";
}

/// The algorithm with the least predicted Q. That is [`walk`] in every model: it adapts to M, and
/// hands the rare input that defeats it to [`history`].
pub fn choose<M: Memory>(_points: &Slice<Point, M>) -> Algorithm {
    Algorithm::Walk
}
