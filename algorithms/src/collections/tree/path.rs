//! The way from the root to a place in the tree, in a constant number of words.

use super::{DAMAGED, Link, Side, Tree};
use crate::prelude::*;

/// How many of the nearest ancestors a path remembers. Rebalancing seldom climbs
/// further; when it does, the path is walked again from the root.
const REMEMBERED: usize = 8;

/// The ancestors of a node or gap, and the side taken at each.
#[derive(Clone, Copy, Default)]
pub(crate) struct Path {
    /// The last turn is the lowest bit. A red-black tree of under 2³¹ nodes is at most 62 deep.
    turns: u64,
    depth: usize,
    /// The ancestor at depth d is `ring[d % REMEMBERED]`, unless it is too far above `deepest`.
    ring: [Link; REMEMBERED],
    /// The greatest depth since the ring was last filled from the root.
    deepest: usize,
}

impl Path {
    /// Whether it has turned to one side only, and so leads to an end of the tree.
    #[inline(always)]
    pub(super) fn is_straight(&self) -> bool {
        self.depth > 0 && (self.turns == 0 || self.turns.trailing_ones() as usize == self.depth)
    }

    #[inline(always)]
    pub(super) fn push(&mut self, node: Link, side: Side) {
        assert!(self.depth < u64::BITS as usize, "{DAMAGED}");
        self.ring[self.depth % REMEMBERED] = node;
        self.turns = self.turns << 1 | side as u64;
        self.depth += 1;
        self.deepest = self.deepest.max(self.depth);
    }

    /// The nearest ancestor, with the colour that it had when the path came through it.
    #[inline(always)]
    pub(super) fn last<K: Element, V: Element, M: Memory>(
        &mut self,
        tree: &Tree<K, V, M>,
    ) -> Option<(Link, Side)> {
        let above = self.depth.checked_sub(1)?;
        if self.deepest - above > REMEMBERED {
            self.retrace(tree);
        }
        Some((self.ring[above % REMEMBERED], (self.turns & 1) as Side))
    }

    #[inline(always)]
    pub(super) fn pop<K: Element, V: Element, M: Memory>(
        &mut self,
        tree: &Tree<K, V, M>,
    ) -> Option<(Link, Side)> {
        let last = self.last(tree)?;
        self.turns >>= 1;
        self.depth -= 1;
        Some(last)
    }

    /// Finds the ancestors again, by taking the same turns from the root.
    #[cold]
    pub(super) fn retrace<K: Element, V: Element, M: Memory>(&mut self, tree: &Tree<K, V, M>) {
        let mut node = tree.root;
        for depth in 0..self.depth {
            self.ring[depth % REMEMBERED] = node;
            node = tree.links(node)[(self.turns >> (self.depth - 1 - depth) & 1) as Side];
        }
        self.deepest = self.depth;
    }
}
