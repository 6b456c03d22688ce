//! Moves a tree into larger arrays.
//!
//! Growth writes every node anyway, so it puts them in depth-first order, with siblings side by
//! side. A search then touches far fewer cache lines and pages than in order of arrival.

use super::{LEFT, Link, Path, RIGHT, Tree};
use crate::collections::first_capacity;
use crate::prelude::*;

/// So many nodes stay in the processor's caches in any order, and need not move if the memory can lengthen their arrays.
const MOST_UNORDERED: usize = 1 << 15;

#[aram]
impl<K: Element, V: Element, M: Memory> Tree<K, V, M> {
    /// Makes room for `additional` entries. If that takes growth, links into the tree go stale.
    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        let needed = self.len.saturating_add(additional);
        if needed > self.capacity() {
            let least = first_capacity(size_of::<K>() + size_of::<V>());
            let (memory, capacity) = (
                self.nodes.memory().clone(),
                needed.max((2 * self.capacity()).clamp(least, Link::MAX_NODES)),
            );
            if capacity <= MOST_UNORDERED
                && memory.reallocate(&mut self.nodes, capacity)
                && memory.reallocate(&mut self.values, capacity)
            {
                self.nodes.set_len(capacity);
                self.values.set_len(capacity);
                return Ok(());
            }
            let mut grown = Self::with_capacity(&memory, capacity)?;
            grown.fill_from(self);
            *self = grown;
        }
        Ok(())
    }

    /// Walks `old` and its copy in step. This tree must be unused.
    fn fill_from(&mut self, old: &Self) {
        (self.root, self.len) = (self.place_for(old.root), old.len);
        let (mut node, mut copy) = (old.root, self.root);
        let (mut node_path, mut copy_path) = (Path::default(), Path::default());
        while !node.is_nil() {
            self.nodes[copy.index()].key = old.key(node);
            self.values[copy.index()] = old.value(node);
            let mut children = old.links(node);
            let mut copies = children.map(|child| self.place_for(child));
            if children.iter().any(|child| !child.is_nil()) {
                self.set_links(copy, copies);
            }

            // Down if there is a way; otherwise up, to the nearest right child that is still to do.
            let mut side = if children[LEFT].is_nil() { RIGHT } else { LEFT };
            while children[side].is_nil() {
                let Some((above, copy_above)) = node_path.pop(old).zip(copy_path.pop(self)) else { return };
                if above.1 == LEFT {
                    (node, copy) = (above.0, copy_above.0);
                    (children, copies, side) = (old.links(node), self.links(copy), RIGHT);
                }
            }
            node_path.push(node, side);
            copy_path.push(copy, side);
            (node, copy) = (children[side], copies[side]);
        }
    }

    /// An untouched node in the colour of `link`, or nil for nil.
    fn place_for(&mut self, link: Link) -> Link {
        if link.is_nil() { link } else { self.take_untouched().coloured_like(link) }
    }
}
