//! The paper's two-phase Borůvka: O((n + m) log n) reads and at most 5n writes.
//!
//! In round r, each component of fewer than 2^(r + 1) vertices walks its members' arcs with the
//! lightest way out in registers, and is united at once with the component it leads to. The result
//! is too large to be walked again that round, so a round reads each arc at most once, a vertex
//! gets at most one link deeper, and ties need no rule.
//!
//! The first log log n rounds leave the chains of links as they are. Then every vertex is pointed
//! at its root, once. At most n / log n of those roots remain, and only they are pointed anew
//! after each later round.

use super::components::Root;
use super::{Forest, Growth, Weights};
use crate::prelude::*;

/// Completes a forest.
#[aram]
pub(super) fn forest<W: Weight, M: Memory, S: Weights<W>>(
    graph: &Graph<W, M>,
    weights: &mut S,
    growth: Growth<S::Value, M>,
) -> Result<Forest<S::Value, M>> {
    let (memory, vertices) = (graph.memory(), graph.vertex_count());
    let mut state = Boruvka { graph, weights, growth };
    let log_n = vertices.next_power_of_two().ilog2();
    let log_log_n = log_n.next_power_of_two().ilog2();

    memory.phase("without shortcuts", || (0..log_log_n).for_each(|round| state.round(round, 0..vertices)));
    if state.growth.live <= 1 {
        return Ok(state.growth.forest);
    }
    let mut roots = memory.zeroed::<u32>(state.growth.live)?.named("first-phase roots");
    memory.phase("with shortcuts", || {
        let mut listed = 0;
        for vertex in 0..vertices {
            if state.growth.components.shortcut(vertex).is_root_below(u32::MAX) {
                roots[listed] = vertex as u32;
                listed += 1;
            }
        }
        for round in log_log_n..log_n {
            state.round(round, roots.iter().map(|root| root as usize));
            if state.growth.live <= 1 {
                break;
            }
            for root in &roots {
                state.growth.components.shortcut(root as usize);
            }
        }
    });
    Ok(state.growth.forest)
}

struct Boruvka<'a, W: Weight, M: Memory, S: Weights<W>> {
    graph: &'a Graph<W, M>,
    weights: &'a mut S,
    growth: Growth<S::Value, M>,
}

/// An edge out of a component.
struct Exit<V> {
    ends: (usize, usize),
    weight: V,
    target: Root,
}

impl<W: Weight, M: Memory, S: Weights<W>> Boruvka<'_, W, M, S> {
    fn round(&mut self, round: u32, candidates: impl Iterator<Item = usize>) {
        let vertices = self.graph.vertex_count();
        self.graph.memory().progress(vertices - self.growth.live, vertices);
        for root in candidates {
            if self.growth.live <= 1 {
                return;
            }
            let node = self.growth.components.node(root);
            if !node.is_root_below(2 << round) {
                continue;
            }
            match self.lightest_exit((root, node)) {
                Some(Exit { ends, weight, target }) => self.growth.join(ends, weight, [(root, node), target]),
                None => self.growth.retire(root),
            }
        }
    }

    #[inline]
    fn lightest_exit(&mut self, (root, mut node): Root) -> Option<Exit<S::Value>> {
        let (mut tail, mut best) = (root, None::<Exit<S::Value>>);
        loop {
            for position in self.graph.span(tail) {
                let arc = self.graph.arc(position);
                if let Some(weight) = self.weights.of(tail, &arc)
                    && best.as_ref().is_none_or(|best| weight < best.weight)
                {
                    let head = arc.head();
                    if let Some(target) = self.growth.components.find_other(head, root) {
                        best = Some(Exit { ends: (tail, head), weight, target });
                    }
                }
            }
            tail = node.after(tail);
            if tail == root {
                return best;
            }
            node = self.growth.components.node(tail);
        }
    }
}
