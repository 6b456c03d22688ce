//! What a search for shortest paths returns, by weight or by number of arcs.

use core::iter;
use core::marker::PhantomData;

use crate::prelude::*;

/// A distance as it is stored: zero is "unreached", and a shorter distance is a greater label.
/// The label of a `u32` is decoded from its low half alone.
pub(super) fn label<W: Weight>(distance: W) -> u64 {
    !distance.rank()
}

pub(super) fn distance<W: Weight>(label: u64) -> Option<W> {
    (label != 0).then(|| W::from_rank(!label))
}

/// The distance from the source to each vertex.
pub struct Distances<W, M: Memory> {
    labels: Array<u64, M>,
    weight: PhantomData<W>,
}

impl<W: Weight, M: Memory> Distances<W, M> {
    /// The distance to `vertex`, or `None` if no path leads there or there is no such vertex.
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

listed!([W: Weight, M: Memory] Distances<W, M>, debug_map, |it| it.reached());

/// Distances, and a tree of shortest paths.
pub struct Paths<W, M: Memory> {
    pub(super) distances: Distances<W, M>,
    /// One more than the parent; the source is its own. Empty if only distances are wanted.
    parents: Array<u32, M>,
}

#[aram]
impl<W: Weight, M: Memory> Paths<W, M> {
    /// No vertex is reached.
    pub(super) fn new(memory: &M, vertices: usize, parents: bool) -> Result<Self> {
        Ok(Self {
            distances: Distances { labels: memory.zeroed(vertices)?.named("distances"), weight: PhantomData },
            parents: memory.zeroed(if parents { vertices } else { 0 })?.named("parents"),
        })
    }

    pub(super) fn keeps_parents(&self) -> bool {
        !self.parents.is_empty()
    }

    #[inline(always)]
    #[track_caller]
    pub(super) fn label(&self, vertex: usize) -> u64 {
        self.distances.labels[vertex]
    }

    #[inline(always)]
    #[track_caller]
    pub(super) fn reach(&mut self, vertex: usize, label: u64, parent: usize) {
        self.distances.labels[vertex] = label;
        if self.keeps_parents() {
            self.parents[vertex] = parent as u32 + 1;
        }
    }

    /// Makes a vertex unreached again. Its parent stays, to be written when it is reached for good.
    pub(super) fn forget(&mut self, vertex: usize) {
        self.distances.labels[vertex] = 0;
    }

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

summarised!([W: Weight, M: Memory] Paths<W, M>, |it| distances: it.distances);
