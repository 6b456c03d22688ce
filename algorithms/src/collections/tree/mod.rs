//! A red-black tree laid out to save writes.
//!
//! Rebalancing changes O(1) nodes an update, amortised (Tarjan, 1983). The layout makes each of
//! those changes one write: a node's two links share a word, a link carries the colour of the node
//! it leads to, and there are no parent pointers, since a [`Path`] finds ancestors by reading.

mod balance;
mod grow;
mod iter;
mod link;
mod path;
mod saved;

use crate::prelude::*;
pub use iter::{Entries, Keys, Nodes, Values};
pub(crate) use link::{LEFT, RIGHT};
use link::{Link, Links, Side};
use path::Path;

/// Only a tree from a damaged file can be too deep, or have more nodes than its length.
const DAMAGED: &str = "the tree is damaged";

#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Node<K> {
    links: Links,
    key: K,
}

/// The tree knows nothing of order: each search brings its own comparison, and finishes comparing
/// before anything changes. So no comparison, however wrong, can damage it.
#[derive(Clone)]
pub(crate) struct Tree<K: Element, V: Element, M: Memory> {
    nodes: Array<Node<K>, M>,
    /// Apart from the nodes, so that a search touches fewer cache lines.
    values: Array<V, M>,
    root: Link,
    /// The first freed node. Its left link leads to the next.
    free: Link,
    /// Nodes from here on have never been written.
    untouched: usize,
    len: usize,
    /// What rebalancing left of the last update's path, if that leads to an end of the tree, with its last node and turn.
    /// The next update starts there if it can, so taking or adding keys in order seldom walks from the root.
    finger: Option<(Path, (Link, Side))>,
}

#[aram]
impl<K: Element, V: Element, M: Memory> Tree<K, V, M> {
    pub fn with_capacity(memory: &M, capacity: usize) -> Result<Self> {
        if capacity > Link::MAX_NODES {
            let limit = Link::MAX_NODES;
            return Err(Error::invalid_input(format!(
                "a tree holds at most {limit} entries, not {capacity}"
            )));
        }
        Ok(Self {
            nodes: memory.zeroed(capacity)?.named("tree nodes"),
            values: memory.zeroed(capacity)?.named("tree values"),
            root: Link::NIL,
            free: Link::NIL,
            untouched: 0,
            len: 0,
            finger: None,
        })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn capacity(&self) -> usize {
        self.nodes.len()
    }

    /// Frees every node, at a write each.
    pub fn clear(&mut self) {
        for index in 0..self.untouched {
            self.nodes[index].links = [Link::NIL; 2];
        }
        (self.root, self.free, self.untouched, self.len, self.finger) = (Link::NIL, Link::NIL, 0, 0, None);
    }

    #[inline(always)]
    pub fn key(&self, node: Link) -> K {
        self.nodes[node.index()].key
    }

    #[inline(always)]
    pub fn value(&self, node: Link) -> V {
        self.values[node.index()]
    }

    pub fn entry(&self, node: Link) -> (K, V) {
        (self.key(node), self.value(node))
    }

    pub fn set_value(&mut self, node: Link, value: V) {
        self.values[node.index()] = value;
    }

    #[inline(always)]
    fn links(&self, node: Link) -> Links {
        self.nodes[node.index()].links
    }

    #[inline(always)]
    fn set_links(&mut self, node: Link, links: Links) {
        self.nodes[node.index()].links = links;
    }

    /// The node of `key`, if there is one.
    #[inline(always)]
    pub fn find(&self, key: &K) -> Option<Link>
    where
        K: Ord,
    {
        self.search_below((self.root, Path::default()), |other| key.cmp(other)).0
    }

    /// Walks down the tree. `steer` says how the sought key compares with a node's. Returns
    /// the node where it said `Equal`, if any, and the path that leads there or to the gap.
    #[inline(always)]
    pub fn search(&self, mut steer: impl FnMut(&K) -> Ordering) -> (Option<Link>, Path) {
        let start = match self.finger {
            Some((path, (node, side))) if steer(&self.key(node)) == link::ORDERS[side] => {
                (self.links(node)[side], path)
            }
            _ => (self.root, Path::default()),
        };
        self.search_below(start, steer)
    }

    #[inline(always)]
    fn search_below(
        &self,
        (mut node, mut path): (Link, Path),
        mut steer: impl FnMut(&K) -> Ordering,
    ) -> (Option<Link>, Path) {
        while !node.is_nil() {
            let order = steer(&self.key(node));
            if order.is_eq() {
                return (Some(node), path);
            }
            let side = usize::from(order.is_gt());
            path.push(node, side);
            node = link::pick(self.links(node), side);
        }
        (None, path)
    }

    /// The outermost node on `side`, and the path that leads to it.
    #[inline]
    pub fn end(&self, side: Side) -> (Option<Link>, Path) {
        let (start, mut path) = match self.finger {
            // Its last node may be the end itself by now.
            Some((mut path, (node, turn))) if turn == side => {
                (path.pop(self).map_or(node, |last| last.0), path)
            }
            _ => (self.root, Path::default()),
        };
        ((!start.is_nil()).then(|| self.descend(start, side, &mut path)), path)
    }

    #[inline(always)]
    fn set_finger(&mut self, path: &mut Path) {
        self.finger = if path.is_straight() { path.last(self).map(|last| (*path, last)) } else { None };
    }

    /// Follows links on `side` from `node` as far as they go.
    #[inline]
    fn descend(&self, mut node: Link, side: Side, path: &mut Path) -> Link {
        loop {
            let child = self.links(node)[side];
            if child.is_nil() {
                return node;
            }
            path.push(node, side);
            node = child;
        }
    }

    /// Adds an entry in the gap that `path` leads to.
    pub fn insert_at(&mut self, path: &mut Path, key: K, value: V) -> Result<()> {
        if self.len == self.capacity() {
            self.reserve(1)?;
            path.retrace(self);
        }
        let node = if self.free.is_nil() {
            self.take_untouched()
        } else {
            let node = self.free;
            self.free = self.links(node)[LEFT];
            self.set_links(node, [Link::NIL; 2]);
            node
        };
        self.nodes[node.index()].key = key;
        self.values[node.index()] = value;
        self.len += 1;
        self.hang_red(path, node.red());
        self.set_finger(path);
        Ok(())
    }

    fn take_untouched(&mut self) -> Link {
        self.untouched += 1;
        Link::to(self.untouched - 1)
    }

    /// Adds an entry after every one whose key is not greater.
    #[inline]
    pub fn insert_last(&mut self, key: K, value: V, mut less: impl FnMut(&K, &K) -> bool) -> Result<()> {
        let (_, mut path) =
            self.search(|other| if less(&key, other) { Ordering::Less } else { Ordering::Greater });
        self.insert_at(&mut path, key, value)
    }

    /// Removes what [`search`](Self::search) or [`end`](Self::end) found.
    #[inline]
    pub fn remove(&mut self, (found, mut path): (Option<Link>, Path)) -> Option<(K, V)> {
        let mut node = found?;
        let (entry, mut links) = (self.entry(node), self.links(node));
        if !links[LEFT].is_nil() && !links[RIGHT].is_nil() {
            // The successor has no left child: it gives up its entry and goes instead.
            path.push(node, RIGHT);
            let successor = self.descend(links[RIGHT], LEFT, &mut path);
            self.nodes[node.index()].key = self.key(successor);
            self.values[node.index()] = self.value(successor);
            (node, links) = (successor, self.links(successor));
        }
        let child = if links[LEFT].is_nil() { links[RIGHT] } else { links[LEFT] };
        if node.is_red() || child.is_red() {
            self.hang(&mut path, child.black());
        } else {
            self.hang_short(&mut path, Link::NIL);
        }
        self.set_links(node, [self.free, Link::NIL]);
        self.set_finger(&mut path);
        self.free = node;
        self.len = self.len.checked_sub(1).expect(DAMAGED);
        Some(entry)
    }
}
