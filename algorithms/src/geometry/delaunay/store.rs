//! Where a mesh keeps its triangles: here, straight in large memory, or all in small memory.

use super::{Corner, Edge, Point, Side, Sites, Triangle};
use crate::prelude::*;

pub(super) trait Triangles<M: Memory> {
    fn side(&mut self, edge: Edge) -> Side;
    fn set_twin(&mut self, edge: Edge, twin: Edge);
    fn put(&mut self, slot: usize, triangle: Triangle);
    /// The triangles in the first `len` slots.
    fn finish(self, len: usize) -> Array<Triangle, M>;

    fn corner(&mut self, sites: &Sites<M>, index: u32) -> Corner {
        sites.corner(index)
    }

    /// The sides of a triangle, starting with `edge`.
    fn sides_from(&mut self, edge: Edge) -> Triangle {
        [self.side(edge), self.side(edge.next()), self.side(edge.previous())]
    }
}

#[aram]
impl<M: Memory> Triangles<M> for Array<Triangle, M> {
    #[inline(always)]
    fn side(&mut self, edge: Edge) -> Side {
        let side = edge.side();
        self[edge.triangle()][side]
    }

    #[inline(always)]
    fn set_twin(&mut self, edge: Edge, twin: Edge) {
        let side = edge.side();
        self[edge.triangle()][side].twin = twin;
    }

    #[inline(always)]
    fn put(&mut self, slot: usize, triangle: Triangle) {
        self[slot] = triangle;
    }

    fn finish(mut self, len: usize) -> Array<Triangle, M> {
        self.truncate(len);
        self
    }
}

/// A mesh that fits in small memory with its points, and is written once, at the end.
pub(super) struct Held<M: Memory> {
    result: Array<Triangle, M>,
    triangles: Small<Triangle, M>,
    points: Small<Point, M>,
}

impl<M: Memory> Held<M> {
    /// The small memory that it takes for each point.
    pub const WORDS: usize = 2 * words_of::<Triangle>() + words_of::<Point>();

    pub fn new(result: Array<Triangle, M>, sites: &Sites<M>) -> Result<Self> {
        let (triangles, mut points) =
            (result.memory().small(result.len())?, result.memory().small(sites.points.len())?);
        points.copy_from(sites.points);
        Ok(Self { result, triangles, points })
    }
}

impl<M: Memory> Triangles<M> for Held<M> {
    #[inline(always)]
    fn side(&mut self, edge: Edge) -> Side {
        self.triangles.side(edge)
    }

    #[inline(always)]
    fn set_twin(&mut self, edge: Edge, twin: Edge) {
        self.triangles.set_twin(edge, twin)
    }

    #[inline(always)]
    fn put(&mut self, slot: usize, triangle: Triangle) {
        self.triangles.put(slot, triangle)
    }

    fn finish(mut self, len: usize) -> Array<Triangle, M> {
        self.result.truncate(len);
        self.result.copy_from(&self.triangles.view(..len));
        self.result
    }

    #[inline(always)]
    fn corner(&mut self, _: &Sites<M>, index: u32) -> Corner {
        Corner { index, point: self.points.get(index as usize).unwrap_or([f64::NAN; 2]) }
    }
}
