//! A priority queue of bounded size, with its hash table, wholly in small memory.
//!
//! Each entry keeps one slot, which is a leaf of a tournament tree. Nothing moves, so the hash
//! table is not updated as keys change, and a pop replays one known path without a branch.
//!
//! When every slot is taken the greatest eighth of the entries go, and the greatest that stays
//! becomes the bound on later ones. Vertices break ties, so equal keys are cut by count too.

use core::hint::select_unpredictable;

use aram_core::{Error, Memory, Small, WORD_BYTES};
use aram_macros::Element;

use super::Marks;

/// A vertex and the rank of its key.
#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
pub(crate) struct Entry {
    pub rank: u64,
    pub vertex: u32,
}

impl Entry {
    /// Greater than the entry of any vertex.
    const VACANT: Self = Self { rank: u64::MAX, vertex: u32::MAX };

    #[inline(always)]
    pub(crate) fn new(rank: u64, vertex: usize) -> Self {
        Self { rank, vertex: vertex as u32 }
    }

    #[inline(always)]
    pub(crate) fn precedes(self, other: Self) -> bool {
        self.order() < other.order()
    }

    #[inline(always)]
    fn order(self) -> u128 {
        u128::from(self.rank) << 64 | u128::from(self.vertex)
    }

    #[inline(always)]
    fn is_vacant(self) -> bool {
        self.vertex == u32::MAX
    }

    #[inline(always)]
    fn least(self, other: Self) -> Self {
        let first = self.precedes(other);
        Self {
            rank: select_unpredictable(first, self.rank, other.rank),
            vertex: select_unpredictable(first, self.vertex, other.vertex),
        }
    }
}

/// How a search divides its small memory between a [`SmallQueue`] and [`Marks`].
#[derive(Clone, Copy)]
pub(crate) struct Workspace {
    vertices: usize,
    slots: usize,
    mark_words: usize,
    parents: bool,
}

impl Workspace {
    /// Enough for three slots with parents and a word of marks.
    const LEAST_WORDS: usize = 16;

    pub(crate) fn plan<M: Memory>(
        algorithm: &'static str,
        memory: &M,
        vertices: usize,
        parents: bool,
    ) -> Result<Self, Error> {
        let free = memory.require_small(algorithm, Self::LEAST_WORDS)?;
        let mark_words = free.div_ceil(32);
        let slot_bytes = 2 * size_of::<Entry>() + (2 + usize::from(parents)) * size_of::<u32>();
        let slots = ((free - mark_words) * WORD_BYTES / slot_bytes).min(vertices.max(2));
        Ok(Self { vertices, slots, mark_words, parents })
    }

    /// The most times that the queue can run dry after discarding entries.
    pub(crate) fn refills(self) -> usize {
        if self.slots >= self.vertices { 0 } else { self.vertices / kept(self.slots) }
    }

    pub(crate) fn allocate<M: Memory>(self, memory: &M) -> Result<(SmallQueue<M>, Marks<M>), Error> {
        let mut queue = SmallQueue {
            tree: memory.small(2 * self.slots)?,
            buckets: memory.small(self.slots)?,
            next: memory.small(self.slots)?,
            parents: memory.small(if self.parents { self.slots } else { 0 })?,
            width: 0,
            bucket_count: 0,
            free: NONE,
            bound: Entry::VACANT,
        };
        queue.widen(self.slots.min(16));
        Ok((queue, Marks::new(memory, self.vertices, self.mark_words)?))
    }
}

/// How many entries of a full queue stay.
fn kept(slots: usize) -> usize {
    slots - slots.div_ceil(8)
}

/// Ends a chain of slots.
const NONE: u32 = u32::MAX;
const ENTRY_WORDS: usize = aram_core::words_of::<Entry>();

pub(crate) struct SmallQueue<M: Memory> {
    /// Node `i` is the lesser of nodes `2i` and `2i + 1`. Slot `s` is the leaf `width + s`.
    tree: Small<Entry, M>,
    /// The first slot in each chain of the hash table.
    buckets: Small<u32, M>,
    /// The slot after each, in its bucket's chain or in the chain of free slots.
    next: Small<u32, M>,
    /// Who offered each slot's key. Empty if nobody asks.
    parents: Small<u32, M>,
    /// The slots in use. It doubles on demand, so a short queue has a low tree.
    width: usize,
    bucket_count: usize,
    free: u32,
    bound: Entry,
}

impl<M: Memory> SmallQueue<M> {
    /// Entries after this one are not taken.
    #[inline(always)]
    pub(crate) fn bound(&self) -> Entry {
        self.bound
    }

    /// Starts a phase by lifting the bound. Returns whether there was one.
    pub(crate) fn lift_bound(&mut self) -> bool {
        !core::mem::replace(&mut self.bound, Entry::VACANT).is_vacant()
    }

    /// Inserts an entry, or lowers the vertex's key to it. `discard` gets every entry that the
    /// queue gives up, with its parent: this one if it is beyond the bound, or others to make room.
    #[inline(always)]
    pub(crate) fn offer(&mut self, entry: Entry, parent: usize, mut discard: impl FnMut(Entry, usize)) {
        let slot = match self.find(entry.vertex) {
            Some((_, slot)) if entry.rank < self.tree.as_slice()[self.width + slot].rank => slot,
            Some(_) => return,
            None => {
                if self.free == NONE && !self.bound.precedes(entry) {
                    self.make_room(&mut discard);
                }
                if self.bound.precedes(entry) {
                    return discard(entry, parent);
                }
                let slot = self.free as usize;
                self.free = self.next.as_slice()[slot];
                self.link(slot, entry.vertex);
                self.charge(4);
                slot
            }
        };
        if let Some(stored) = self.parents.as_mut_slice().get_mut(slot) {
            *stored = parent as u32;
            self.charge(1);
        }
        let tree = self.tree.as_mut_slice();
        let (mut node, mut levels) = (self.width + slot, 0);
        while node > 0 && entry.precedes(tree[node]) {
            tree[node] = entry;
            (node, levels) = (node / 2, levels + 1);
        }
        self.charge((2 * levels + 1) * ENTRY_WORDS);
    }

    /// Removes the least entry, and returns it with its parent.
    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Option<(Entry, usize)> {
        let least = self.tree.as_slice()[1];
        self.charge(ENTRY_WORDS);
        if least.is_vacant() {
            return None;
        }
        let (before, slot) = self.find(least.vertex).expect("every entry is in the hash table");
        let after = core::mem::replace(&mut self.next.as_mut_slice()[slot], self.free);
        self.free = slot as u32;
        match before {
            NONE => {
                let bucket = self.bucket(least.vertex);
                self.buckets.as_mut_slice()[bucket] = after;
            }
            _ => self.next.as_mut_slice()[before as usize] = after,
        }

        let tree = self.tree.as_mut_slice();
        let (mut node, mut winner) = (self.width + slot, Entry::VACANT);
        tree[node] = winner;
        while node > 1 {
            winner = winner.least(tree[node ^ 1]);
            node /= 2;
            tree[node] = winner;
        }
        self.charge(3 + (2 * (self.width + slot).ilog2() as usize + 1) * ENTRY_WORDS);
        Some((least, self.parent(slot)))
    }

    /// The slot before that of `vertex` in its chain, and its own.
    #[inline(always)]
    fn find(&self, vertex: u32) -> Option<(u32, usize)> {
        let (mut before, mut slot) = (NONE, self.buckets.as_slice()[self.bucket(vertex)]);
        self.charge(1);
        while slot != NONE {
            self.charge(2);
            if self.tree.as_slice()[self.width + slot as usize].vertex == vertex {
                return Some((before, slot as usize));
            }
            (before, slot) = (slot, self.next.as_slice()[slot as usize]);
        }
        None
    }

    /// Fibonacci hashing, scaled to the number of buckets.
    #[inline(always)]
    fn bucket(&self, vertex: u32) -> usize {
        ((u64::from(vertex.wrapping_mul(0x9E37_79B9)) * self.bucket_count as u64) >> 32) as usize
    }

    #[inline(always)]
    fn link(&mut self, slot: usize, vertex: u32) {
        let bucket = self.bucket(vertex);
        self.next.as_mut_slice()[slot] =
            core::mem::replace(&mut self.buckets.as_mut_slice()[bucket], slot as u32);
    }

    #[inline(always)]
    fn parent(&self, slot: usize) -> usize {
        self.parents.get(slot).map_or(0, |parent| parent as usize)
    }

    #[inline(always)]
    fn charge(&self, words: usize) {
        self.tree.memory().charge_small(words);
    }

    #[cold]
    fn make_room(&mut self, discard: &mut dyn FnMut(Entry, usize)) {
        let width = self.width;
        if width < self.next.len() {
            return self.widen(self.next.len().min(2 * width));
        }
        // The inner nodes are about to be rebuilt, so the selection can use their space.
        let (scratch, leaves) = self.tree.as_mut_slice().split_at_mut(width);
        scratch.copy_from_slice(leaves);
        let mut comparisons = 0;
        let (_, &mut bound, _) = scratch.select_nth_unstable_by(kept(width) - 1, |a, b| {
            comparisons += 1;
            a.order().cmp(&b.order())
        });
        self.bound = bound;
        for slot in 0..width {
            let entry = self.tree.as_slice()[width + slot];
            if bound.precedes(entry) {
                self.tree.set(width + slot, Entry::VACANT);
                discard(entry, self.parent(slot));
            }
        }
        self.charge((3 * width + 2 * comparisons) * ENTRY_WORDS);
        self.rebuild();
    }

    fn widen(&mut self, width: usize) {
        let tree = self.tree.as_mut_slice();
        tree.copy_within(self.width..2 * self.width, width);
        tree[width + self.width..2 * width].fill(Entry::VACANT);
        self.charge((self.width + width) * ENTRY_WORDS);
        // While there is room, spare buckets keep nearly every chain to one slot.
        (self.width, self.bucket_count) = (width, self.buckets.len().min(8 * width));
        self.rebuild();
    }

    /// Derives the chains and the inner nodes from the leaves.
    fn rebuild(&mut self) {
        self.buckets.as_mut_slice()[..self.bucket_count].fill(NONE);
        self.free = NONE;
        for slot in (0..self.width).rev() {
            let entry = self.tree.as_slice()[self.width + slot];
            if entry.is_vacant() {
                self.next.as_mut_slice()[slot] = core::mem::replace(&mut self.free, slot as u32);
            } else {
                self.link(slot, entry.vertex);
            }
        }
        let tree = self.tree.as_mut_slice();
        for node in (1..self.width).rev() {
            tree[node] = tree[2 * node].least(tree[2 * node + 1]);
        }
        self.charge(self.bucket_count + self.width * (4 + 3 * ENTRY_WORDS));
    }
}
