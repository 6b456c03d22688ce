//! The rows of a profile: one for each line, array and phase.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Entry;

pub const UNNAMED: &str = "(unnamed)";
/// Enough that the causes of an inner loop seldom collide.
const PENDING_SLOTS: usize = 256;

/// The rows that an access is charged to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cause {
    pub line: usize,
    pub array: u64,
    pub phase: usize,
}

impl Cause {
    #[inline(always)]
    fn slot(self) -> usize {
        // Lines are spaced as words are, and arrays count up.
        (self.line / 8).wrapping_add((self.array as usize).wrapping_mul(37)) % PENDING_SLOTS
    }
}

/// No line has this number.
const NO_CAUSE: Cause = Cause { line: usize::MAX, array: u64::MAX, phase: 0 };

#[derive(Clone, Debug)]
pub struct Rows {
    pub lines: FxHashMap<usize, Entry>,
    /// Each with its addresses. An array may get its name late, so it is counted on its own first.
    pub live_arrays: FxHashMap<u64, (Entry, Range<u64>)>,
    pub freed_arrays: BTreeMap<String, Entry>,
    pub phases: Vec<Entry>,
    /// What recent causes have yet to add to their rows, direct-mapped. It saves an access three lookups.
    pending: Box<[(Cause, Entry); PENDING_SLOTS]>,
}

impl Rows {
    pub fn new(phases: Vec<Entry>) -> Self {
        let (lines, live_arrays, freed_arrays) = Default::default();
        let pending = Box::new(std::array::from_fn(|_| (NO_CAUSE, Entry::default())));
        Self { lines, live_arrays, freed_arrays, phases, pending }
    }

    /// Where to add what `cause` costs, or to take it back by wrapping. `line_name` is asked the first time for a line.
    #[inline(always)]
    pub fn of(&mut self, cause: Cause, line_name: impl FnOnce() -> String) -> &mut Entry {
        let slot = cause.slot();
        if self.pending[slot].0 != cause {
            self.take_slot(slot, cause, line_name);
        }
        &mut self.pending[slot].1
    }

    /// Whether [`of`](Self::of) would need no lookup.
    #[inline(always)]
    pub fn has_at_hand(&self, cause: Cause) -> bool {
        self.pending[cause.slot()].0 == cause
    }

    #[cold]
    fn take_slot(&mut self, slot: usize, cause: Cause, line_name: impl FnOnce() -> String) {
        self.lines.entry(cause.line).or_insert_with(|| Entry::named(&line_name()));
        self.settle(slot);
        self.pending[slot].0 = cause;
    }

    fn settle(&mut self, slot: usize) {
        let (cause, share) = std::mem::replace(&mut self.pending[slot], (NO_CAUSE, Entry::default()));
        if cause != NO_CAUSE {
            let array =
                &mut self.live_arrays.entry(cause.array).or_insert_with(|| (Entry::named(UNNAMED), 0..0)).0;
            for row in [self.lines.entry(cause.line).or_default(), array, &mut self.phases[cause.phase]] {
                row.absorb(&share);
            }
        }
    }

    /// A copy with nothing pending.
    pub fn settled(&self) -> Self {
        let mut rows = self.clone();
        (0..PENDING_SLOTS).for_each(|slot| rows.settle(slot));
        rows
    }

    pub fn allocate(&mut self, array: u64, addresses: Range<u64>) {
        // Only a damaged trace uses a number twice.
        if let Some((earlier, _)) = self.live_arrays.insert(array, (Entry::named(UNNAMED), addresses)) {
            merge_into(&mut self.freed_arrays, &earlier);
        }
    }

    /// Returns the array's addresses, if it was written.
    pub fn free(&mut self, array: u64) -> Option<Range<u64>> {
        for slot in 0..PENDING_SLOTS {
            if self.pending[slot].0.array == array {
                self.settle(slot);
            }
        }
        let (entry, addresses) = self.live_arrays.remove(&array)?;
        merge_into(&mut self.freed_arrays, &entry);
        (entry.writes > 0).then_some(addresses)
    }
}

impl Entry {
    pub(super) fn named(name: &str) -> Self {
        Self { name: name.to_owned(), ..Self::default() }
    }

    pub(super) fn absorb(&mut self, other: &Self) {
        macro_rules! each {
            ($($figure:ident),*) => { $(self.$figure = self.$figure.wrapping_add(other.$figure);)* };
        }
        each!(
            reads,
            writes,
            unchanged_writes,
            page_reads,
            page_writes,
            page_bytes_written,
            erases,
            erased_words
        );
    }
}

pub fn merge_into(by_name: &mut BTreeMap<String, Entry>, entry: &Entry) {
    if entry.reads + entry.writes > 0 {
        by_name.entry(entry.name.clone()).or_insert_with(|| Entry::named(&entry.name)).absorb(entry);
    }
}
