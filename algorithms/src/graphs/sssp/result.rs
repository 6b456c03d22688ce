//! What a search for shortest paths returns.

use core::{fmt, iter, marker::PhantomData};

use aram_core::{Array, Memory};

use crate::graph::Weight;

/// A distance as it is stored: zero is "unreached", and a shorter distance is a greater label.
#[inline(always)]
pub(super) fn label<W: Weight>(distance: W) -> u64 {
    !distance.rank()
}

#[inline(always)]
pub(super) fn distance<W: Weight>(label: u64) -> Option<W> {
    (label != 0).then(|| W::from_rank(!label))
}

/// The distance from the source to each vertex.
pub struct Distances<W, M: Memory> {
    pub(super) labels: Array<u64, M>,
    pub(super) weight: PhantomData<W>,
}

impl<W: Weight, M: Memory> Distances<W, M> {
    /// The distance to `vertex`, or `None` if no path leads there.
    pub fn get(&self, vertex: usize) -> Option<W> {
        self.labels.get(vertex).and_then(distance)
    }

    /// [`get`](Self::get) for each vertex in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<W>> {
        self.labels.iter().map(distance)
    }

    /// Each vertex that a path leads to, the source included, with its distance.
    pub fn reached(&self) -> impl Iterator<Item = (usize, W)> {
        self.iter().enumerate().filter_map(|(vertex, distance)| Some((vertex, distance?)))
    }
}

impl<W: Weight, M: Memory> fmt::Debug for Distances<W, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.reached()).finish()
    }
}

/// Distances, and a tree of shortest paths.
pub struct Paths<W, M: Memory> {
    pub(super) distances: Distances<W, M>,
    /// One more than the parent; the source is its own.
    pub(super) parents: Array<u32, M>,
}

impl<W: Weight, M: Memory> Paths<W, M> {
    /// The lengths of the paths.
    pub fn distances(&self) -> &Distances<W, M> {
        &self.distances
    }

    /// The vertex before `vertex` on its path. The source and unreached vertices have none.
    pub fn parent(&self, vertex: usize) -> Option<usize> {
        (self.parents.get(vertex)? as usize).checked_sub(1).filter(|&parent| parent != vertex)
    }

    /// A shortest path backwards, from `vertex` to the source. It is empty if there is none.
    pub fn path_back_from(&self, vertex: usize) -> impl Iterator<Item = usize> {
        iter::successors(self.distances.get(vertex).map(|_| vertex), |&vertex| self.parent(vertex))
    }
}

impl<W: Weight, M: Memory> fmt::Debug for Paths<W, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Paths").field("distances", &self.distances).finish_non_exhaustive()
    }
}
