//! The fast [`Bounded`] queue. When every slot is taken, the greatest eighth of the entries go.
//!
//! Each entry keeps one slot, which is a leaf of a tournament tree. Nothing moves, so the hash
//! table is not updated as keys change, and a pop replays one known path without a branch.

use core::mem::{replace, take};

use super::bounded::UNBOUNDED;
use super::{Bounded, Entry, Least};
use crate::graphs::known::hash;
use crate::layer::plain;
use crate::prelude::*;

/// What the region may take, and two slots with parents.
pub(crate) const LEAST_WORDS: usize = 16;

#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Node {
    rank: u64,
    /// In a leaf, the vertex. In an inner node, the leaf that has this rank.
    id: u32,
}

const VACANT: Node = Node { rank: u64::MAX, id: u32::MAX };
const NODE_WORDS: usize = aram_core::words_of::<Node>();
/// Ends a chain. No leaf is node 0.
const END: usize = 0;

impl Node {
    #[inline(always)]
    fn least(self, other: Self) -> Self {
        let first = { self.rank } < { other.rank };
        Self {
            rank: select_unpredictable(first, self.rank, other.rank),
            id: select_unpredictable(first, self.id, other.id),
        }
    }

    fn entry(self) -> Entry {
        Entry { rank: self.rank, vertex: self.id as usize }
    }
}

/// The slots that fit in `words`, but no more than the vertices need.
pub(crate) fn slots(words: usize, vertices: usize, parents: bool) -> usize {
    let slot_bytes = 2 * size_of::<Node>() + (2 + usize::from(parents)) * size_of::<u32>();
    2 * (words * WORD_BYTES / (2 * slot_bytes)).min(vertices / 2 + 1)
}

/// How many entries of a full queue stay.
pub(crate) fn kept(slots: usize) -> usize {
    slots - slots.div_ceil(8)
}

pub(crate) struct SmallQueue<M: Memory> {
    /// Node `i` is the lesser of nodes `2i` and `2i + 1`. Slot `s` is the leaf `width + s`.
    tree: Small<Node, M>,
    /// The first leaf in each chain of the hash table.
    buckets: Small<u32, M>,
    /// For each slot, the next leaf in its bucket's chain or in the chain of free ones.
    next: Small<u32, M>,
    /// Who offered each slot's key. Empty if nobody asks.
    parents: Small<u32, M>,
    /// The slots in use. It doubles on demand, so that a short queue has a low tree, and is even,
    /// so that a leaf's sibling is a leaf.
    width: usize,
    bucket_count: usize,
    len: usize,
    free: usize,
    bound: Entry,
    lowered: u64,
    discarded: usize,
}

impl<M: Memory> SmallQueue<M> {
    /// The largest queue that fits.
    pub(crate) fn new(memory: &M, vertices: usize, parents: bool) -> Result<Self> {
        let slots = slots(memory.small_free(), vertices, parents);
        let mut queue = Self {
            tree: memory.small(2 * slots)?,
            buckets: memory.small(slots)?,
            next: memory.small(slots)?,
            parents: memory.small(if parents { slots } else { 0 })?,
            width: 0,
            bucket_count: 0,
            len: 0,
            free: END,
            bound: UNBOUNDED,
            lowered: 0,
            discarded: 0,
        };
        queue.widen(slots.min(16));
        Ok(queue)
    }

    /// The usual case of an offer, in which nothing is discarded. If it returns false, the entry is
    /// new, and is a matter for [`squeeze_in`](Self::squeeze_in).
    #[inline(always)]
    pub(crate) fn try_offer(&mut self, entry: Entry, parent: usize) -> bool {
        let (mut leaf, words) = self.search(entry.vertex);
        self.charge(words);
        if leaf == END {
            if self.free == END || entry.rank >= self.bound.rank {
                return false;
            }
            leaf = self.occupy(entry.vertex);
        } else if self.tree.as_slice()[leaf].rank <= entry.rank {
            return true;
        } else {
            self.lowered += 1;
        }
        self.lower(leaf, entry, parent);
        true
    }

    /// `discard` gets every entry that the queue gives up, with its parent: this one if it is
    /// beyond the bound, and others to make room.
    #[cold]
    pub(crate) fn squeeze_in(&mut self, entry: Entry, parent: usize, discard: &mut dyn FnMut(Entry, usize)) {
        if self.free == END && entry < self.bound {
            if self.width < self.next.len() {
                self.widen(self.next.len().min(2 * self.width));
            } else {
                self.evict(discard);
            }
        }
        if entry > self.bound {
            self.discarded = self.discarded.saturating_add(1);
            return discard(entry, parent);
        }
        let leaf = self.occupy(entry.vertex);
        self.lower(leaf, entry, parent);
    }

    /// Gives `vertex` a free leaf.
    #[inline(always)]
    fn occupy(&mut self, vertex: usize) -> usize {
        let leaf = self.free;
        (self.free, self.len) = (self.next.as_slice()[leaf - self.width] as usize, self.len + 1);
        self.link(leaf, vertex);
        self.charge(4);
        leaf
    }

    #[inline(always)]
    fn lower(&mut self, leaf: usize, entry: Entry, parent: usize) {
        let mut words = 0;
        if let Some(stored) = self.parents.as_mut_slice().get_mut(leaf - self.width) {
            (*stored, words) = (parent as u32, words + 1);
        }
        let tree = self.tree.as_mut_slice();
        tree[leaf] = Node { rank: entry.rank, id: entry.vertex as u32 };
        // Node 0 has rank 0, and so stops the climb.
        let mut node = leaf / 2;
        while entry.rank < tree[node].rank {
            tree[node] = Node { rank: entry.rank, id: leaf as u32 };
            (node, words) = (node / 2, words + 1 + NODE_WORDS);
        }
        self.charge(words + 1 + NODE_WORDS);
    }

    /// For when every entry has the rank of a vacant leaf.
    #[cold]
    fn any_occupied_leaf(&self) -> usize {
        (self.width..).find(|&leaf| self.tree[leaf].id != VACANT.id).expect("the queue is not empty")
    }

    /// The leaf of `vertex` or else [`END`], and the words read to learn it.
    #[inline(always)]
    fn search(&self, vertex: usize) -> (usize, usize) {
        let (mut leaf, mut words) = (self.buckets.as_slice()[hash(vertex, self.bucket_count)] as usize, 1);
        while leaf != END && self.tree.as_slice()[leaf].id as usize != vertex {
            (leaf, words) = (self.next.as_slice()[leaf - self.width] as usize, words + 2);
        }
        (leaf, words + NODE_WORDS * usize::from(leaf != END))
    }

    #[inline(always)]
    fn link(&mut self, leaf: usize, vertex: usize) {
        let bucket = hash(vertex, self.bucket_count);
        self.next.as_mut_slice()[leaf - self.width] =
            replace(&mut self.buckets.as_mut_slice()[bucket], leaf as u32);
    }

    /// Moves a leaf from its bucket's chain to the free one. Returns the words touched.
    #[inline(always)]
    fn unlink(&mut self, leaf: usize, vertex: usize) -> usize {
        let (bucket, width) = (hash(vertex, self.bucket_count), self.width);
        let next = self.next.as_mut_slice();
        let after = replace(&mut next[leaf - width], replace(&mut self.free, leaf) as u32);
        let (mut link, mut words) = (&mut self.buckets.as_mut_slice()[bucket], 4);
        while *link as usize != leaf {
            let slot = *link as usize - width;
            (link, words) = (&mut next[slot], words + 1);
        }
        *link = after;
        words
    }

    #[inline(always)]
    fn parent(&self, leaf: usize) -> usize {
        self.parents.get(leaf - self.width).map_or(0, |parent| parent as usize)
    }

    fn charge(&self, words: usize) {
        self.tree.memory().charge_small(words);
    }

    fn evict(&mut self, discard: &mut dyn FnMut(Entry, usize)) {
        let width = self.width;
        // The inner nodes are about to be rebuilt, so the selection can use their space.
        let (scratch, leaves) = self.tree.as_mut_slice().split_at_mut(width);
        scratch.copy_from_slice(leaves);
        let mut comparisons = 0;
        let bound = plain::select(scratch, kept(width) - 1, |a, b| {
            comparisons += 1;
            a.entry().cmp(&b.entry())
        });
        (self.bound, self.len) = (bound.entry(), kept(width));
        self.discarded = self.discarded.saturating_add(width - self.len);
        for leaf in width..2 * width {
            let entry = self.tree.as_slice()[leaf].entry();
            if entry > self.bound {
                self.tree.set(leaf, VACANT);
                discard(entry, self.parent(leaf));
            }
        }
        self.charge((3 * width + 2 * comparisons) * NODE_WORDS);
        self.rebuild();
    }

    fn widen(&mut self, width: usize) {
        let tree = self.tree.as_mut_slice();
        tree.copy_within(self.width..2 * self.width, width);
        tree[width + self.width..2 * width].fill(VACANT);
        self.charge((self.width + width) * NODE_WORDS);
        // While there is room, spare buckets keep nearly every chain to one leaf.
        (self.width, self.bucket_count) = (width, self.buckets.len().min(16 * width));
        self.rebuild();
    }

    /// Derives the chains and the inner nodes from the leaves.
    fn rebuild(&mut self) {
        let width = self.width;
        self.buckets.as_mut_slice()[..self.bucket_count].fill(END as u32);
        self.free = END;
        for leaf in (width..2 * width).rev() {
            match self.tree.as_slice()[leaf].id {
                u32::MAX => self.next.as_mut_slice()[leaf - width] = replace(&mut self.free, leaf) as u32,
                vertex => self.link(leaf, vertex as usize),
            }
        }
        let tree = self.tree.as_mut_slice();
        for node in (1..width).rev() {
            let child = |index: usize| {
                if index < width { tree[index] } else { Node { id: index as u32, ..tree[index] } }
            };
            tree[node] = child(2 * node).least(child(2 * node + 1));
        }
        tree[0].rank = 0;
        self.charge(self.bucket_count + width * (4 + 3 * NODE_WORDS));
    }
}

impl<M: Memory> Bounded for SmallQueue<M> {
    fn bound(&self) -> Entry {
        self.bound
    }

    fn lift_bound(&mut self) -> bool {
        replace(&mut self.bound, UNBOUNDED) != UNBOUNDED
    }

    #[inline(always)]
    fn offer(&mut self, entry: Entry, parent: usize) {
        if !self.try_offer(entry, parent) {
            self.squeeze_in(entry, parent, &mut |_, _| {});
        }
    }

    #[inline(always)]
    fn begin_pop(&mut self) -> Option<Least> {
        if self.len == 0 {
            return None;
        }
        let Node { rank, id } = self.tree.as_slice()[1];
        let leaf = if rank == VACANT.rank { self.any_occupied_leaf() } else { id as usize };
        let entry = Entry { rank, vertex: self.tree.as_slice()[leaf].id as usize };
        self.charge(NODE_WORDS + 1);
        Some(Least { entry, parent: self.parent(leaf), slot: leaf })
    }

    #[inline(always)]
    fn finish_pop(&mut self, Least { entry, slot: leaf, .. }: Least) {
        self.len -= 1;
        let tree = self.tree.as_mut_slice();
        tree[leaf] = VACANT;
        let (mut node, mut winner) = (leaf / 2, Node { rank: tree[leaf ^ 1].rank, id: leaf as u32 ^ 1 });
        while node > 1 {
            tree[node] = winner;
            winner = winner.least(tree[node ^ 1]);
            node /= 2;
        }
        tree[1] = winner;

        let words = self.unlink(leaf, entry.vertex);
        self.charge(words + 2 * leaf.ilog2() as usize * NODE_WORDS + 1);
    }

    fn holds(&self, vertex: usize) -> bool {
        let (leaf, words) = self.search(vertex);
        self.charge(words);
        leaf != END
    }

    fn take_lowered(&mut self) -> u64 {
        take(&mut self.lowered)
    }

    fn offered(&self) -> usize {
        self.len.saturating_add(self.discarded)
    }
}
