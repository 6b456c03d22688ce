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

/// The nodes from one end to the other, both included. It is empty if either end has none.
struct Span<'a, K: Element, V: Element, M: Memory> {
    tree: &'a Tree<K, V, M>,
    ends: [Waiting; 2],
    /// At most this many nodes remain.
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

impl<'a, K: Element, V: Element, M: Memory> Span<'a, K, V, M> {
    fn empty(tree: &'a Tree<K, V, M>) -> Self {
        Self { tree, ends: [Waiting { nodes: [Link::NIL; MOST_DEPTH], len: 0 }; 2], most: tree.len }
    }

    #[inline(always)]
    fn take(&mut self, side: Side) -> Option<Link> {
        let (node, other) = (self.ends[side].top()?, self.ends[1 - side].top()?);
        self.most = self.most.checked_sub(1).expect(DAMAGED);
        if node.index() == other.index() {
            self.ends[side].len = 0;
        } else {
            self.ends[side].len -= 1;
            self.descend(self.tree.links(node)[1 - side], side);
        }
        Some(node)
    }

    /// Moves the end on `side` to the outermost node under `node`, if there are any.
    #[inline(always)]
    fn descend(&mut self, mut node: Link, side: Side) {
        while !node.is_nil() {
            self.ends[side].push(node);
            node = self.tree.links(node)[side];
        }
    }

    /// Moves the end on `side` to the outermost node within `bound`.
    #[inline(always)]
    fn seek(&mut self, bound: Bound<&K>, side: Side)
    where
        K: Ord,
    {
        let outwards = ORDERS[side];
        let (limit, on_tie) = match bound {
            Bound::Included(limit) => (limit, outwards),
            Bound::Excluded(limit) => (limit, outwards.reverse()),
            Bound::Unbounded => return self.descend(self.tree.root, side),
        };
        let (end, mut node, mut depth) = (&mut self.ends[side], self.tree.root, 0);
        while !node.is_nil() {
            depth += 1;
            assert!(depth <= MOST_DEPTH, "{DAMAGED}");
            // A node outside the bound is pushed and dropped, since a branch would be mispredicted half the time.
            let is_within = limit.cmp(&self.tree.key(node)).then(on_tie) == outwards;
            end.push(node);
            end.len -= usize::from(!is_within);
            node = pick(self.tree.links(node), side ^ usize::from(!is_within));
        }
    }
}

impl<K: Element, V: Element, M: Memory> Tree<K, V, M> {
    #[inline]
    pub fn entries(&self) -> Entries<'_, K, V, M> {
        let mut span = Span::empty(self);
        span.descend(self.root, LEFT);
        span.descend(self.root, RIGHT);
        Entries(span)
    }

    #[inline]
    pub fn range(&self, range: impl RangeBounds<K>) -> Entries<'_, K, V, M>
    where
        K: Ord,
    {
        let mut span = Span::empty(self);
        span.seek(range.start_bound(), LEFT);
        span.seek(range.end_bound(), RIGHT);
        if span.ends[LEFT].top().is_some_and(|first| !range.contains(&self.key(first))) {
            span.ends[LEFT].len = 0;
        }
        Entries(span)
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
                self.0.take(LEFT).map(|node| self.0.tree.$read(node))
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (0, Some(self.0.most))
            }
        }

        impl<K: Element, V: Element, M: Memory> DoubleEndedIterator for $iterator<'_, K, V, M> {
            #[inline(always)]
            fn next_back(&mut self) -> Option<$item> {
                self.0.take(RIGHT).map(|node| self.0.tree.$read(node))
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
