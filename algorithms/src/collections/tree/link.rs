//! A reference to a node, with that node's colour.

use crate::prelude::*;

/// [`LEFT`] or [`RIGHT`]; `1 - side` is the other.
pub(crate) type Side = usize;
pub(crate) const LEFT: Side = 0;
pub(crate) const RIGHT: Side = 1;
/// How a key on each side of a node compares with the node's.
pub(super) const ORDERS: [Ordering; 2] = [Ordering::Less, Ordering::Greater];

/// A node's children: one word.
pub(super) type Links = [Link; 2];

/// The lowest bit is set for red, and the rest is the node's index plus one. So zero is the black
/// nil, and a fresh node is a leaf before anything is written.
#[derive(Clone, Copy, Default, Element)]
#[repr(transparent)]
pub(crate) struct Link(pub(super) u32);

impl Link {
    pub const NIL: Self = Self(0);
    pub const MAX_NODES: usize = (u32::MAX >> 1) as usize;

    /// A black link to node `index`.
    pub fn to(index: usize) -> Self {
        Self((index as u32 + 1) << 1)
    }

    pub fn index(self) -> usize {
        (self.0 >> 1) as usize - 1
    }

    pub fn is_nil(self) -> bool {
        self.0 == 0
    }

    pub fn is_red(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn red(self) -> Self {
        Self(self.0 | 1)
    }

    pub fn black(self) -> Self {
        Self(self.0 & !1)
    }

    pub fn coloured_like(self, other: Self) -> Self {
        Self(self.black().0 | other.0 & 1)
    }
}

/// `links[side]` with no branch, which a search would mispredict half the time.
#[inline(always)]
pub(super) fn pick(links: Links, side: Side) -> Link {
    select_unpredictable(side == LEFT, links[LEFT], links[RIGHT])
}

/// The links with that of `side` first. It undoes itself.
#[inline(always)]
pub(super) fn starting_at(links: Links, side: Side) -> Links {
    [pick(links, side), pick(links, 1 - side)]
}
