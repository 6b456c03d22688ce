//! Predictions of Q for a search with each queue.
//!
//! They know only n, m, M and ω, so they assume the worst ordinary case: a random graph, whose
//! frontier holds a good part of the vertices. The constants are fitted to counts on such graphs.

use aram_core::Memory;

use super::{Workspace, fibonacci_heap};
use crate::graph::{Graph, Weight};

pub(crate) struct Shape {
    pub n: f64,
    pub m: f64,
    omega: f64,
    /// The words in an arc, or in a key with its vertex.
    width: f64,
    free_words: usize,
    /// `None` if a small queue does not fit.
    refills: Option<f64>,
}

impl Shape {
    pub(crate) fn of<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Self {
        let (memory, n) = (graph.memory(), graph.vertex_count());
        // Vertices without arcs never wait in a queue.
        let active = n.min(graph.arc_count() + 1);
        Self {
            n: active as f64,
            m: graph.arc_count() as f64,
            omega: memory.model().omega() as f64,
            width: if size_of::<W>() <= 4 { 1.0 } else { 2.0 },
            free_words: memory.small_free(),
            refills: Workspace::plan("auto", memory, active, false).ok().map(|plan| plan.refills() as f64),
        }
    }

    pub(crate) fn cost(&self, reads: f64, writes: f64) -> f64 {
        reads + self.omega * writes
    }

    pub(crate) fn log_n(&self) -> f64 {
        self.n.max(2.0).log2()
    }

    /// How often a key is set or lowered: the running minima among each vertex's offers.
    fn updates(&self) -> f64 {
        self.n * (1.0 + 0.7 * (0.5 * self.m / self.n.max(1.0)).max(1.0).ln())
    }

    /// One pass over the graph, with a look at the head of each arc.
    fn pass(&self) -> f64 {
        self.n + (1.0 + self.width) * self.m
    }

    /// Whether to try a small queue although it is predicted to lose. A sparse graph may have the
    /// narrow frontier of a road map, which n and m do not show.
    pub(crate) fn invites_attempt(&self) -> bool {
        self.refills.is_some() && self.m <= 6.0 * self.n
    }

    pub(crate) fn phased(&self) -> f64 {
        let refill = 1.5 * self.n + 0.5 * self.m;
        self.refills.map_or(f64::INFINITY, |refills| self.cost(self.pass() + refills * refill, self.n))
    }

    pub(crate) fn spilling(&self) -> f64 {
        self.refills.map_or(f64::INFINITY, |refills| {
            self.cost(self.pass() + (1.0 + 0.8 * refills) * self.n, self.updates())
        })
    }

    pub(crate) fn binary_heap(&self) -> f64 {
        let moved = self.updates() * self.width * self.log_n();
        self.cost(self.pass() + 1.8 * moved, moved)
    }

    pub(crate) fn search_tree(&self) -> f64 {
        self.cost(self.pass() + 4.5 * self.updates() * self.log_n(), 10.0 * self.updates())
    }

    pub(crate) fn fibonacci_heap(&self) -> f64 {
        if self.free_words < fibonacci_heap::SMALL_WORDS {
            return f64::INFINITY;
        }
        let links = self.n * self.log_n();
        self.cost(self.pass() + 4.8 * links, 2.3 * links + 2.0 * self.updates())
    }
}

/// How many vertices and arcs an attempt's refills may scan, given the cost of its fallback.
pub(crate) fn allowance(fallback_cost: f64) -> u64 {
    fallback_cost as u64 / 8
}

/// The first of the algorithms with the least cost.
pub(crate) fn cheapest<A, const N: usize>(costs: [(A, f64); N]) -> (A, f64) {
    costs.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a candidate")
}
