//! Priority-first search: settle the waiting vertex of least key, then offer its neighbours keys.
//!
//! Dijkstra's algorithm, Prim's and breadth-first search differ only in the key, which a [`Search`]
//! supplies. The frontier is updated in large memory ([`queued`]), found again when small memory has
//! lost it ([`phased`]), or appended in sorted runs ([`buffered`]). A [`Pilot`] changes between them.

mod binary_heap;
mod bounded;
pub(super) mod buffered;
mod codec;
pub(super) mod fibonacci_heap;
mod forecast;
mod known;
mod marks;
mod phased;
mod pilot;
mod predict;
mod queued;
mod region;
mod results;
mod search_tree;
mod small_fibonacci;
pub(super) mod small_queue;
mod stages;

use aram_core::Memory;

use super::graph::{Graph, LazyArc, Weight};
pub(super) use binary_heap::BinaryHeap;
pub(super) use bounded::{Bounded, Entry, Least};
pub(super) use buffered::buffered;
pub(super) use codec::Codec;
pub(super) use fibonacci_heap::FibonacciHeap;
pub(super) use forecast::Forecast;
pub(super) use known::Known;
pub(super) use marks::Marks;
pub(super) use phased::phased;
pub(super) use pilot::{Pilot, Report, Stage};
pub(super) use predict::{Shape, cheapest};
pub(super) use queued::{Queue, queued};
pub(super) use region::Region;
pub(super) use search_tree::SearchTree;
pub(super) use small_fibonacci::SmallFibonacci;
pub(super) use small_queue::SmallQueue;
pub(super) use stages::{always_fits, only_buffered, only_phased, only_phased_fibonacci, piloted};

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

    /// Whether no later offer is better than a vertex's first. Such a search needs exact [`Known`] bits.
    const FIRST_OFFER_WINS: bool = false;

    /// Whether the result needs [`Offer::parent`].
    fn keeps_parents(&self) -> bool;

    /// An encoding that holds every offer.
    fn codec(&self, graph: &Graph<W, M>) -> Codec;

    /// A vertex to start from when the queue runs dry, unless it is settled.
    fn next_root(&mut self) -> Option<usize>;

    /// The key that a settled vertex offers along `arc`, if any.
    fn key(&mut self, tail: usize, tail_key: Self::Key, arc: &LazyArc<'_, W, M>) -> Option<Self::Key>;

    /// No key that a vertex settled with `key` offers is greater.
    fn greatest_offer(&self, graph: &Graph<W, M>, key: Self::Key) -> Option<Self::Key>;

    /// The `tail_key` of a vertex, if it is settled.
    fn settled(&self, vertex: usize) -> Option<Self::Key>;

    /// Writes a vertex's result.
    fn settle(&mut self, offer: Offer<Self::Key>);
}

/// A search that can store the best offer for each vertex.
pub(super) trait Tentative<W: Weight, M: Memory>: Search<W, M> {
    /// Stores `offer` if it is the best yet for an unsettled vertex.
    fn consider(&mut self, offer: Offer<Self::Key>) -> Outcome<Self::Key>;

    /// Settles a vertex with its stored offer, unless `key` is out of date.
    fn confirm(&mut self, vertex: usize, key: Self::Key) -> bool;
}
