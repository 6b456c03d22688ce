//! Priority-first search: settle the waiting vertex of least key, then offer its neighbours keys.
//!
//! Dijkstra's algorithm, Prim's and breadth-first search differ only in the key, which a [`Search`]
//! supplies. The searches differ in where the frontier goes when small memory cannot hold it:
//!
//! - [`queued`] updates it in large memory.
//! - [`phased`] drops it, and finds it again.
//! - [`buffered`] appends it in sorted runs.
//! - [`semi_external`] makes it fit, at a few bits for each vertex.
//! - [`adaptive`] changes from one of those to another as it goes.

pub(crate) mod adaptive;
pub(crate) mod buffered;
mod codec;
mod hook;
mod marks;
mod phased;
mod queued;
pub(crate) mod queues;
mod region;
pub(crate) mod semi_external;

use super::graph::LazyArc;
use crate::prelude::*;
pub(crate) use adaptive::Strategy;
pub(crate) use buffered::buffered;
pub(crate) use codec::Codec;
pub(crate) use hook::{Ending, Hook, Report, never_stop};
pub(crate) use marks::Marks;
pub(crate) use phased::phased;
pub(crate) use queued::queued;
use queues::{Bounded, Entry, Least, Queue, SmallQueue, small_queue};
pub(crate) use region::Region;
pub(crate) use semi_external::semi_external;

/// A vertex with a key, and the neighbour that offered it. A root is its own parent.
#[derive(Clone, Copy)]
pub(crate) struct Offer<K> {
    pub vertex: usize,
    pub key: K,
    pub parent: usize,
}

/// What became of an offer that was compared with the best so far.
pub(crate) enum Outcome<K> {
    Refused,
    /// It took the place of this key, if there was one.
    Taken(Option<K>),
}

/// A problem that priority-first search solves. It owns the result.
pub(crate) trait Search<W: Weight, M: Memory> {
    type Key: Weight;

    /// Whether vertices settle in order of key, so that a key below the last is out of date.
    const MONOTONE: bool;

    /// Whether no later offer is better than a vertex's first. Such a search needs a bit for each vertex.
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

    /// The key in the result for a vertex. It is final unless a [`Tentative`] search stored it, and it ranks
    /// above [`Region::front`].
    fn stored_key(&self, vertex: usize) -> Option<Self::Key>;

    /// Writes a vertex's key, and its parent, to the result.
    fn store(&mut self, offer: Offer<Self::Key>);
}

/// A search that can store the best offer for each vertex.
pub(crate) trait Tentative<W: Weight, M: Memory>: Search<W, M> {
    /// Stores `offer` if it is the best yet for an unsettled vertex.
    fn consider(&mut self, offer: Offer<Self::Key>) -> Outcome<Self::Key>;

    /// Settles a vertex with its stored offer, unless `key` is out of date.
    fn confirm(&mut self, vertex: usize, key: Self::Key) -> bool;
}

/// [`phased`] with the fast queue, from start to end.
pub(crate) fn only_phased<W: Weight, M: Memory>(
    name: &'static str,
    graph: &Graph<W, M>,
    search: &mut impl Search<W, M>,
) -> Result<()> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let mut region = Region::new(name, memory, vertices, small_queue::LEAST_WORDS)?;
    let queue = SmallQueue::new(memory, vertices, search.keeps_parents())?;
    phased(graph, search, &mut region, queue, &mut never_stop).map(drop)
}

/// [`buffered`], from start to end.
pub(crate) fn only_buffered<W: Weight, M: Memory>(
    name: &'static str,
    graph: &Graph<W, M>,
    search: &mut impl Search<W, M>,
) -> Result<()> {
    let mut region = Region::coarse(name, graph.memory(), graph.vertex_count(), buffered::LEAST_WORDS)?;
    buffered(graph, search, &mut region, &mut never_stop).map(drop)
}
