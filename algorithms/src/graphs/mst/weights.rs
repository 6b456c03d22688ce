//! Where the weights come from: the graph, or a function of its edges.

use core::ops::RangeInclusive;

use crate::graph::{LazyArc, is_nan};
use crate::prelude::*;

pub(super) trait Weights<W: Weight> {
    type Value: Weight;

    /// The weight of an arc that leaves `tail`, or `None` if it is left out.
    fn of<M: Memory>(&mut self, tail: usize, arc: &LazyArc<'_, W, M>) -> Option<Self::Value>;

    /// The weight of the arc at `position`.
    fn at<M: Memory>(&mut self, graph: &Graph<W, M>, position: usize) -> Option<Self::Value> {
        self.of(graph.tail(position), &graph.arc(position))
    }

    /// No weight ranks outside these, nor does zero.
    fn ranks<M: Memory>(&self, _: &Graph<W, M>) -> RangeInclusive<u64> {
        0..=u64::MAX
    }
}

pub(super) struct Stored;

impl<W: Weight> Weights<W> for Stored {
    type Value = W;

    fn of<M: Memory>(&mut self, _: usize, arc: &LazyArc<'_, W, M>) -> Option<W> {
        Some(arc.weight())
    }

    fn at<M: Memory>(&mut self, graph: &Graph<W, M>, position: usize) -> Option<W> {
        Some(graph.arc(position).weight())
    }

    fn ranks<M: Memory>(&self, graph: &Graph<W, M>) -> RangeInclusive<u64> {
        graph.ranks()
    }
}

pub(super) struct Computed<F> {
    weigh: F,
    first_nan: Option<(usize, usize)>,
}

impl<F> Computed<F> {
    pub(super) fn new(weigh: F) -> Self {
        Self { weigh, first_nan: None }
    }

    pub(super) fn require_no_nan(&self) -> Result<()> {
        self.first_nan.map_or(Ok(()), |(from, to)| Err(Error::InvalidWeight { from, to, reason: "NaN" }))
    }
}

impl<W: Weight, V: Weight, F: FnMut(usize, usize, W) -> Option<V>> Weights<W> for Computed<F> {
    type Value = V;

    #[inline(always)]
    fn of<M: Memory>(&mut self, tail: usize, arc: &LazyArc<'_, W, M>) -> Option<V> {
        // Both arcs of an edge put the same question, so they get the same weight.
        let head = arc.head();
        let (from, to) = (tail.min(head), tail.max(head));
        let weight = if from == to { None } else { (self.weigh)(from, to, arc.weight()) }?;
        if is_nan(weight) {
            self.first_nan.get_or_insert((from, to));
            return None;
        }
        Some(weight)
    }
}
