//! What the phased search asks of its queue.

/// A vertex and the rank of its key.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entry {
    pub rank: u64,
    pub vertex: usize,
}

pub(super) const UNBOUNDED: Entry = Entry { rank: u64::MAX, vertex: usize::MAX };

/// The entry at the front of the queue.
#[derive(Clone, Copy)]
pub(crate) struct Least {
    pub entry: Entry,
    pub parent: usize,
    pub(super) slot: usize,
}

/// A priority queue of bounded size, with its hash table, wholly in small memory.
///
/// When it is full its greatest entries go, and the greatest that stays becomes the bound on later
/// ones. Vertices break ties, so equal keys are cut by count too.
pub(crate) trait Bounded {
    /// Greater entries are not taken.
    fn bound(&self) -> Entry;

    fn has_discarded(&self) -> bool {
        self.bound() != UNBOUNDED
    }

    /// Starts a phase by lifting the bound. Returns whether there was one.
    fn lift_bound(&mut self) -> bool;

    fn holds(&self, vertex: usize) -> bool;

    /// Inserts an entry, or lowers the vertex's key to it, and forgets whatever that discards.
    fn offer(&mut self, entry: Entry, parent: usize);

    /// Starts to take out an entry of least rank. A search then asks for its arcs, so that
    /// [`finish_pop`](Self::finish_pop), which must come next, runs while they are on their way.
    fn begin_pop(&mut self) -> Option<Least>;

    fn finish_pop(&mut self, least: Least);

    /// How many keys were lowered since the last call, if the queue keeps count.
    fn take_lowered(&mut self) -> u64 {
        0
    }

    /// The entries that it holds or has discarded, if it keeps count.
    fn offered(&self) -> usize {
        0
    }
}
