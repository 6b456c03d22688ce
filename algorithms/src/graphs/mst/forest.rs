//! The result of every algorithm here.

use crate::prelude::*;

/// A minimum spanning forest, at one word for each vertex.
pub struct Forest<W, M: Memory> {
    /// One more than each end of an edge. Equal ends, like zeroes, are no edge.
    slots: Array<[u32; 2], M>,
    edges: usize,
    /// No earlier slot is free. So many edges lie in those, and the others are of an earlier search.
    next: usize,
    passed: usize,
    /// The sums of the negative weights and of the others: kept apart, they overflow or not
    /// whatever order the edges come in.
    sums: [Option<W>; 2],
}

#[aram]
impl<W: Weight, M: Memory> Forest<W, M> {
    pub(super) fn new(memory: &M, vertices: usize) -> Result<Self> {
        Ok(Self {
            slots: memory.zeroed(vertices)?.named("forest"),
            edges: 0,
            next: 0,
            passed: 0,
            sums: [Some(W::zero()); 2],
        })
    }

    /// Fills a slot. A loop fills it without adding an edge.
    #[inline(always)]
    pub(super) fn put(&mut self, slot: usize, from: usize, to: usize, weight: W) {
        self.slots[slot] = [from as u32 + 1, to as u32 + 1];
        if from != to {
            let sum = &mut self.sums[usize::from(weight >= W::zero())];
            *sum = sum.and_then(|sum| sum.checked_sum(weight));
            self.edges += 1;
        }
    }

    /// Adds an edge to the first slot that holds none.
    #[inline]
    pub(super) fn add(&mut self, from: usize, to: usize, weight: W) {
        while self.passed < self.edges
            && let [one, other] = self.slots[self.next]
            && one != other
        {
            (self.next, self.passed) = (self.next + 1, self.passed + 1);
        }
        self.put(self.next, from, to, weight);
        (self.next, self.passed) = (self.next + 1, self.passed + 1);
    }

    #[inline(always)]
    pub(super) fn is_filled(&self, slot: usize) -> bool {
        self.slots[slot][0] != 0
    }

    /// The number of edges.
    pub fn edge_count(&self) -> usize {
        self.edges
    }

    /// The number of trees, isolated vertices included.
    pub fn tree_count(&self) -> usize {
        self.slots.len() - self.edges
    }

    /// The total weight.
    ///
    /// # Errors
    /// [`Error::Overflow`] if the sum of the positive weights, or of the negative ones, does not
    /// fit in `W`. The forest is right even so.
    pub fn weight(&self) -> Result<W> {
        match self.sums {
            [Some(negative), Some(positive)] => Ok(negative + positive),
            _ => Err(Error::Overflow { what: "the weight of the forest" }),
        }
    }

    /// The ends of each edge. Of parallel edges it is the lightest that is meant. Weights would cost
    /// writes to keep: get them from [`Graph::weight`](crate::graph::Graph::weight), or after
    /// [`run_with`](super::run_with) from the function that gave the new ones.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> {
        self.slots
            .iter()
            .filter(|[from, to]| from != to)
            .map(|[from, to]| (from as usize - 1, to as usize - 1))
    }
}

listed!([W: Weight, M: Memory] Forest<W, M>, debug_list, |it| it.edges());
