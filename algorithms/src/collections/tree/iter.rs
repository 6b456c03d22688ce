//! In-order iteration from both ends.

use core::iter::FusedIterator;
use core::ops::{Bound, RangeBounds};

use super::link::{ORDERS, pick};
use super::{DAMAGED, LEFT, Link, RIGHT, Side, Tree};
use crate::prelude::*;

/// The entries of an [`OrderedMap`](crate::collections::OrderedMap) by value, in ascending order.
#[must_use]
pub struct Entries<'a, K: Element, V: Element, M: Memory>(Span<'a, K, V, M>);

/// The keys of a map or set, or the items of a queue, by value and in ascending order.
#[must_use]
pub struct Keys<'a, K: Element, V: Element, M: Memory>(Span<'a, K, V, M>);

/// The values of an [`OrderedMap`](crate::collections::OrderedMap), in ascending order of key.
#[must_use]
pub struct Values<'a, K: Element, V: Element, M: Memory>(Span<'a, K, V, M>);

/// A red-black tree of under 2³¹ nodes is no deeper.
const MOST_DEPTH: usize = 62;

struct Span<'a, K: Element, V: Element, M: Memory> {
    tree: &'a Tree<K, V, M>,
    nodes: Nodes,
}

/// The nodes from one end to the other, both included. There are none if either end has none.
#[derive(Clone, Copy)]
#[expect(missing_debug_implementations, reason = "no part of the API")]
pub struct Nodes {
    ends: [Waiting; 2],
    /// At most this many remain.
    most: usize,
}

/// The node at one end of a span, on top of those of its ancestors that are still to come.
#[derive(Clone, Copy)]
struct Waiting {
    nodes: [Link; MOST_DEPTH],
    len: usize,
}

impl Waiting {
    #[inline(always)]
    fn push(&mut self, node: Link) {
        *self.nodes.get_mut(self.len).expect(DAMAGED) = node;
        self.len += 1;
    }

    #[inline(always)]
    fn top(&self) -> Option<Link> {
        self.nodes.get(self.len.wrapping_sub(1)).copied()
    }
}

impl Nodes {
    fn among(most: usize) -> Self {
        Self { ends: [Waiting { nodes: [Link::NIL; MOST_DEPTH], len: 0 }; 2], most }
    }
}

impl<K: Element, V: Element, M: Memory> Tree<K, V, M> {
    #[inline(always)]
    pub fn take(&self, nodes: &mut Nodes, side: Side) -> Option<Link> {
        let (node, other) = (nodes.ends[side].top()?, nodes.ends[1 - side].top()?);
        nodes.most = nodes.most.checked_sub(1).expect(DAMAGED);
        if node.index() == other.index() {
            nodes.ends[side].len = 0;
        } else {
            nodes.ends[side].len -= 1;
            self.move_end(nodes, self.links(node)[1 - side], side);
        }
        Some(node)
    }

    /// Moves the end on `side` to the outermost node under `node`, if there are any.
    #[inline(always)]
    fn move_end(&self, nodes: &mut Nodes, mut node: Link, side: Side) {
        while !node.is_nil() {
            nodes.ends[side].push(node);
            node = self.links(node)[side];
        }
    }

    /// Moves the end on `side` to the outermost node within `bound`.
    #[inline(always)]
    fn seek(&self, nodes: &mut Nodes, bound: Bound<&K>, side: Side)
    where
        K: Ord,
    {
        let outwards = ORDERS[side];
        let (limit, on_tie) = match bound {
            Bound::Included(limit) => (limit, outwards),
            Bound::Excluded(limit) => (limit, outwards.reverse()),
            Bound::Unbounded => return self.move_end(nodes, self.root, side),
        };
        let (end, mut node, mut depth) = (&mut nodes.ends[side], self.root, 0);
        while !node.is_nil() {
            depth += 1;
            assert!(depth <= MOST_DEPTH, "{DAMAGED}");
            // A node outside the bound is pushed and dropped, since a branch would be mispredicted half the time.
            let is_within = limit.cmp(&self.key(node)).then(on_tie) == outwards;
            end.push(node);
            end.len -= usize::from(!is_within);
            node = pick(self.links(node), side ^ usize::from(!is_within));
        }
    }

    #[inline]
    pub fn all_nodes(&self) -> Nodes {
        let mut nodes = Nodes::among(self.len);
        self.move_end(&mut nodes, self.root, LEFT);
        self.move_end(&mut nodes, self.root, RIGHT);
        nodes
    }

    #[inline]
    pub fn entries(&self) -> Entries<'_, K, V, M> {
        Entries(Span { tree: self, nodes: self.all_nodes() })
    }

    #[inline]
    pub fn range(&self, range: impl RangeBounds<K>) -> Entries<'_, K, V, M>
    where
        K: Ord,
    {
        let mut nodes = Nodes::among(self.len);
        self.seek(&mut nodes, range.start_bound(), LEFT);
        self.seek(&mut nodes, range.end_bound(), RIGHT);
        if nodes.ends[LEFT].top().is_some_and(|first| !range.contains(&self.key(first))) {
            nodes.ends[LEFT].len = 0;
        }
        Entries(Span { tree: self, nodes })
    }
}

impl<K: Element + Ord, V: Element, M: Memory> Tree<K, V, M> {
    /// It walks down from the root only after a removal.
    pub fn retain(&mut self, mut wanted: impl FnMut(&K, &V) -> bool) {
        let mut after = Bound::Unbounded;
        while let Some((key, _)) =
            self.range((after, Bound::Unbounded)).find(|(key, value)| !wanted(key, value))
            && self.remove(self.search(|other| key.cmp(other))).is_some()
        {
            after = Bound::Excluded(key);
        }
    }
}

impl<'a, K: Element, V: Element, M: Memory> Entries<'a, K, V, M> {
    pub(crate) fn keys(self) -> Keys<'a, K, V, M> {
        Keys(self.0)
    }

    pub(crate) fn values(self) -> Values<'a, K, V, M> {
        Values(self.0)
    }
}

macro_rules! iterates {
    ($iterator:ident, $item:ty, $read:ident) => {
        impl<K: Element, V: Element, M: Memory> Iterator for $iterator<'_, K, V, M> {
            type Item = $item;

            #[inline(always)]
            fn next(&mut self) -> Option<$item> {
                self.0.tree.take(&mut self.0.nodes, LEFT).map(|node| self.0.tree.$read(node))
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (0, Some(self.0.nodes.most))
            }
        }

        impl<K: Element, V: Element, M: Memory> DoubleEndedIterator for $iterator<'_, K, V, M> {
            #[inline(always)]
            fn next_back(&mut self) -> Option<$item> {
                self.0.tree.take(&mut self.0.nodes, RIGHT).map(|node| self.0.tree.$read(node))
            }
        }

        impl<K: Element, V: Element, M: Memory> FusedIterator for $iterator<'_, K, V, M> {}

        summarised!([K: Element, V: Element, M: Memory] $iterator<'_, K, V, M>);

        impl<K: Element, V: Element, M: Memory> Clone for $iterator<'_, K, V, M> {
            fn clone(&self) -> Self {
                Self(Span { ..self.0 })
            }
        }
    };
}

iterates!(Entries, (K, V), entry);
iterates!(Keys, K, key);
iterates!(Values, V, value);
