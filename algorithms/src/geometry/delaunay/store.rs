//! Where a mesh keeps its triangles: here, straight in large memory.

use super::{Corner, Edge, Side, Sites, Triangle};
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
