//! Union-find in as few bits as name a vertex. A root is the least member of its set, and a find halves
//! the path that it walks: O(log n) amortised steps.

use super::{Packed, bits_for, packed};
use crate::prelude::*;

/// A number below n for each vertex, at first zero.
pub(super) trait Cells {
    fn read(&self, vertex: usize) -> usize;
    fn write(&mut self, vertex: usize, value: usize);
}

impl<M: Memory> Cells for Packed<M> {
    #[inline(always)]
    fn read(&self, vertex: usize) -> usize {
        self.get(vertex) as usize
    }

    #[inline(always)]
    fn write(&mut self, vertex: usize, value: usize) {
        self.set(vertex, value as u64);
    }
}

impl<M: Memory> Cells for Array<u32, M> {
    #[inline(always)]
    #[track_caller]
    fn read(&self, vertex: usize) -> usize {
        self[vertex] as usize
    }

    #[inline(always)]
    #[track_caller]
    fn write(&mut self, vertex: usize, value: usize) {
        self.set(vertex, value as u32);
    }
}

/// A vertex's cell holds how far below it its parent is, so zeroes are sets of one.
pub(super) struct Sets<C>(pub C);

/// The small memory of [`Sets::small`].
pub(crate) fn bytes(vertices: usize) -> usize {
    packed::bytes(vertices, width(vertices))
}

fn width(vertices: usize) -> u32 {
    bits_for(vertices.saturating_sub(1) as u64)
}

impl<M: Memory> Sets<Packed<M>> {
    /// They may take so many `spare` bytes more, to be faster.
    pub fn small(memory: &M, vertices: usize, spare: usize) -> Result<Self> {
        Packed::roomy(memory, vertices, width(vertices), spare).map(Self)
    }
}

impl<C: Cells> Sets<C> {
    pub fn parent(&self, vertex: usize) -> usize {
        vertex - self.0.read(vertex)
    }

    #[inline(always)]
    pub fn find(&mut self, mut vertex: usize) -> usize {
        loop {
            let parent = self.parent(vertex);
            let above = if parent == vertex { vertex } else { self.parent(parent) };
            if above == parent {
                return parent;
            }
            self.0.write(vertex, vertex - above);
            vertex = above;
        }
    }

    /// Unites the sets of two roots, and returns the new root.
    #[inline]
    pub fn link(&mut self, a: usize, b: usize) -> usize {
        if a != b {
            self.0.write(a.max(b), a.abs_diff(b));
        }
        a.min(b)
    }

    /// Unites the sets of two vertices. Returns whether they were apart.
    #[inline]
    pub fn unite(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.link(a, b);
        a != b
    }
}
