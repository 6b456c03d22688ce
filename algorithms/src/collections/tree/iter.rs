//! In-order iteration from both ends.

use core::{
    cmp::Ordering,
    fmt,
    iter::FusedIterator,
    ops::{Bound, RangeBounds},
};

use aram_core::{Element, Memory};

use super::{DAMAGED, LEFT, Link, Path, RIGHT, Side, Tree};

/// The entries of an [`OrderedMap`](crate::collections::OrderedMap) by value, in ascending order.
#[must_use]
pub struct Entries<'a, K: Element, V: Element, M: Memory>(Span<'a, K, V, M>);

/// The keys of a map or set, or the items of a queue, by value and in ascending order.
#[must_use]
pub struct Keys<'a, K: Element, V: Element, M: Memory>(Span<'a, K, V, M>);

/// The values of an [`OrderedMap`](crate::collections::OrderedMap), in ascending order of key.
#[must_use]
pub struct Values<'a, K: Element, V: Element, M: Memory>(Span<'a, K, V, M>);

/// The nodes from one end to the other, both included. It is empty if either end is `None`.
struct Span<'a, K: Element, V: Element, M: Memory> {
    tree: &'a Tree<K, V, M>,
    ends: [(Option<Link>, Path); 2],
    /// At most this many nodes remain.
    most: usize,
}

impl<K: Element, V: Element, M: Memory> Span<'_, K, V, M> {
    #[inline]
    fn take(&mut self, side: Side) -> Option<Link> {
        let (node, other) = (self.ends[side].0?, self.ends[1 - side].0?);
        self.most = self.most.checked_sub(1).expect(DAMAGED);
        let (end, path) = &mut self.ends[side];
        *end = if node.index() == other.index() { None } else { self.tree.neighbour(node, 1 - side, path) };
        Some(node)
    }
}

impl<K: Element, V: Element, M: Memory> Tree<K, V, M> {
    pub fn entries(&self) -> Entries<'_, K, V, M> {
        Entries(Span { tree: self, ends: [self.end(LEFT), self.end(RIGHT)], most: self.len })
    }

    pub fn range(&self, range: impl RangeBounds<K>) -> Entries<'_, K, V, M>
    where
        K: Ord,
    {
        let mut ends = [self.bound(range.start_bound(), LEFT), self.bound(range.end_bound(), RIGHT)];
        if ends[LEFT].0.is_some_and(|first| !range.contains(&self.key(first))) {
            ends[LEFT].0 = None;
        }
        Entries(Span { tree: self, ends, most: self.len })
    }

    /// The outermost node within a `bound` that limits a range on `side`.
    fn bound(&self, bound: Bound<&K>, side: Side) -> (Option<Link>, Path)
    where
        K: Ord,
    {
        let outwards = if side == LEFT { Ordering::Less } else { Ordering::Greater };
        let (limit, on_tie) = match bound {
            Bound::Included(limit) => (limit, outwards),
            Bound::Excluded(limit) => (limit, outwards.reverse()),
            Bound::Unbounded => return self.end(side),
        };
        let (_, mut path) = self.search(|key| limit.cmp(key).then(on_tie));
        (self.climb(1 - side, &mut path), path)
    }

    /// The next node towards `side`.
    #[inline]
    fn neighbour(&self, node: Link, side: Side, path: &mut Path) -> Option<Link> {
        let child = self.links(node)[side];
        if child.is_nil() {
            return self.climb(side, path);
        }
        path.push(node, side);
        Some(self.descend(child, 1 - side, path))
    }

    /// The nearest ancestor that lies towards `side`.
    #[inline]
    fn climb(&self, side: Side, path: &mut Path) -> Option<Link> {
        loop {
            let (ancestor, turn) = path.pop(self)?;
            if turn != side {
                return Some(ancestor);
            }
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

            #[inline]
            fn next(&mut self) -> Option<$item> {
                self.0.take(LEFT).map(|node| self.0.tree.$read(node))
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (0, Some(self.0.most))
            }
        }

        impl<K: Element, V: Element, M: Memory> DoubleEndedIterator for $iterator<'_, K, V, M> {
            #[inline]
            fn next_back(&mut self) -> Option<$item> {
                self.0.take(RIGHT).map(|node| self.0.tree.$read(node))
            }
        }

        impl<K: Element, V: Element, M: Memory> FusedIterator for $iterator<'_, K, V, M> {}

        /// Reads nothing.
        impl<K: Element, V: Element, M: Memory> fmt::Debug for $iterator<'_, K, V, M> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($iterator)).finish_non_exhaustive()
            }
        }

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
