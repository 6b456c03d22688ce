//! Priority-first search: settle the waiting vertex of least key, then offer its neighbours keys.
//!
//! Dijkstra's algorithm and Prim's differ only in the key, which a [`Search`] supplies. The
//! queue is either in large memory ([`queued`]) or wholly in small memory ([`phased`]).

mod binary_heap;
mod fibonacci_heap;
mod marks;
mod phased;
mod predict;
mod queued;
mod search_tree;
mod small_queue;
mod workspace;

use aram_core::Memory;

use super::graph::{Graph, LazyArc, Weight};
pub(super) use binary_heap::BinaryHeap;
pub(super) use fibonacci_heap::FibonacciHeap;
pub(super) use marks::Marks;
pub(super) use phased::phased;
pub(super) use predict::{Shape, allowance, cheapest};
pub(super) use queued::{Queue, queued};
pub(super) use search_tree::SearchTree;
pub(super) use small_queue::{Entry, Least, SmallQueue};
pub(super) use workspace::Workspace;

/// A vertex with a key, and the neighbour that offered it. A root is its own parent.
#[derive(Clone, Copy)]
pub(super) struct Offer<K> {
    pub vertex: usize,
    pub key: K,
    pub parent: usize,
}

/// What became of an offer that was compared with the best so far.
pub(super) enum Outcome<K> {
    Refused,
    First,
    Replaced(K),
}

/// A problem that priority-first search solves. It owns the result.
pub(super) trait Search<W: Weight, M: Memory> {
    type Key: Weight;

    /// Whether vertices settle in order of key, so that a key below the last is out of date.
    const MONOTONE: bool;

    /// Whether the result needs [`Offer::parent`].
    fn keeps_parents(&self) -> bool;

    /// An unsettled vertex to start from, each time the queue runs dry.
    fn next_root(&mut self) -> Option<usize>;

    /// The key that a settled vertex offers along `arc`, if any.
    fn key(&mut self, tail: usize, tail_key: Self::Key, arc: &LazyArc<'_, W, M>) -> Option<Self::Key>;

    /// No key that a vertex settled with `key` offers is greater.
    fn greatest_offer(&self, graph: &Graph<W, M>, key: Self::Key) -> Option<Self::Key>;

    /// For [`phased`]: the `tail_key` of a vertex, if it is settled.
    fn settled(&self, vertex: usize) -> Option<Self::Key>;

    /// For [`phased`]: writes a vertex's result.
    fn settle(&mut self, offer: Offer<Self::Key>);

    /// For [`queued`]: stores `offer` if it is the best yet for an unsettled vertex.
    fn consider(&mut self, offer: Offer<Self::Key>) -> Outcome<Self::Key>;

    /// For [`queued`]: settles a vertex with its stored offer, unless `key` is out of date.
    fn confirm(&mut self, vertex: usize, key: Self::Key) -> bool;
}
