//! Predictions of Q from n, m, M and ω alone, for a random graph. The constants are fitted to counts.

use aram_core::Memory;
#[cfg(target_os = "none")]
use num_traits::Float as _;

use crate::graph::{Graph, Weight};

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub n: f64,
    pub m: f64,
    pub omega: f64,
    /// The words in an arc, or in a key with its vertex.
    pub width: f64,
}

impl Shape {
    pub(crate) fn of<W: Weight, M: Memory>(graph: &Graph<W, M>) -> Self {
        Self {
            // Vertices without arcs never wait in a queue.
            n: graph.vertex_count().clamp(1, graph.arc_count() + 1) as f64,
            m: graph.arc_count() as f64,
            omega: graph.memory().model().omega() as f64,
            width: if size_of::<W>() <= 4 { 1.0 } else { 2.0 },
        }
    }

    pub(crate) fn cost(&self, reads: f64, writes: f64) -> f64 {
        reads + self.omega * writes
    }

    pub(crate) fn log_n(&self) -> f64 {
        self.n.max(2.0).log2()
    }

    /// How many keys a vertex is offered before it settles.
    pub(crate) fn offers(&self) -> f64 {
        (0.5 * self.m / self.n).max(1.0)
    }

    /// How often a vertex's key is lowered: the running minima among its offers, but for the first.
    pub(crate) fn lowerings(&self) -> f64 {
        0.7 * self.offers().ln()
    }

    fn updates(&self) -> f64 {
        self.n * (1.0 + self.lowerings())
    }

    /// One pass over the graph, with a look at the head of each arc.
    fn pass(&self) -> f64 {
        self.n + (1.0 + self.width) * self.m
    }

    /// What every search pays: a pass, and the result.
    pub(crate) fn least(&self) -> f64 {
        self.cost(self.pass(), self.n)
    }

    pub(crate) fn binary_heap(&self) -> f64 {
        let moved = self.updates() * self.width * self.log_n();
        self.cost(self.pass() + 1.8 * moved, moved)
    }

    pub(crate) fn search_tree(&self) -> f64 {
        self.cost(self.pass() + 4.5 * self.updates() * self.log_n(), 10.0 * self.updates())
    }
}

/// The first of the algorithms with the least cost.
pub(crate) fn cheapest<A>(costs: impl IntoIterator<Item = (A, f64)>) -> (A, f64) {
    costs.into_iter().min_by(|a, b| a.1.total_cmp(&b.1)).expect("there is a candidate")
}
