//! A forest that grows by joining components.

use super::Forest;
use super::components::{Components, Root};
use crate::prelude::*;

pub(super) struct Growth<V: Weight, M: Memory> {
    pub forest: Forest<V, M>,
    pub components: Components<M>,
    /// The components that are not retired. The last of them has nothing to join.
    pub live: usize,
}

impl<V: Weight, M: Memory> Growth<V, M> {
    pub(super) fn new(memory: &M, vertices: usize) -> Result<Self> {
        let (forest, components) = (Forest::new(memory, vertices)?, Components::new(memory, vertices)?);
        Ok(Self { forest, components, live: vertices })
    }

    /// Goes on from Prim's search, which has `settled` some vertices. No edge leaves any of its trees but the
    /// last, so they can all be one component.
    pub(super) fn after_prim(
        memory: &M,
        forest: Forest<V, M>,
        settled: impl Fn(&Forest<V, M>, usize) -> bool,
    ) -> Result<Self> {
        let vertices = forest.edge_count() + forest.tree_count();
        let (mut components, mut members) = (Components::new(memory, vertices)?, 0usize);
        components.gather((0..vertices).filter(|&vertex| settled(&forest, vertex)).inspect(|_| members += 1));
        Ok(Self { forest, components, live: vertices - members.saturating_sub(1) })
    }

    /// Adds an edge between the components with these roots.
    #[inline]
    pub(super) fn join(&mut self, (from, to): (usize, usize), weight: V, [a, b]: [Root; 2]) {
        self.forest.add(from, to, weight);
        self.components.unite(a, b);
        self.live -= 1;
    }

    /// Adds an edge, unless it would close a cycle.
    #[inline(always)]
    pub(super) fn try_edge(&mut self, (from, to): (usize, usize), weight: impl FnOnce() -> V) {
        let root = self.components.find(from);
        if let Some(other) = self.components.find_other(to, root.0) {
            self.join((from, to), weight(), [root, other]);
        }
    }

    /// Sets aside a component that no edge leaves.
    pub(super) fn retire(&mut self, root: usize) {
        self.components.retire(root);
        self.live -= 1;
    }
}
