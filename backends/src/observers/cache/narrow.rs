//! Sets of a few lines, each kept as a short array in order of last use.

use super::{Eviction, Outcome};

/// An entry is `(line + 1) << 1 | dirty`, or zero if it is empty.
#[derive(Debug)]
pub struct NarrowSets {
    entries: Vec<u64>,
    ways: usize,
}

const DIRTY: u64 = 1;

fn line_of(entry: u64) -> u64 {
    (entry >> 1) - 1
}

impl NarrowSets {
    pub fn new(sets: usize, ways: usize) -> Self {
        Self { entries: vec![0; sets * ways], ways }
    }

    /// Uses `line` if it is already the most recent of its set, which is the common case.
    #[inline(always)]
    pub fn touch_most_recent(&mut self, set: usize, line: u64, dirty: bool) -> bool {
        let entry = &mut self.entries[set * self.ways];
        let hit = *entry >> 1 == line + 1;
        if hit && dirty {
            *entry |= DIRTY;
        }
        hit
    }

    #[inline]
    pub fn touch(&mut self, set: usize, line: u64, dirty: bool, eviction: Eviction) -> Outcome {
        let entries = &mut self.entries[set * self.ways..][..self.ways];
        let fresh = (line + 1) << 1 | u64::from(dirty);
        // Each entry moves back by one until the line is found.
        let mut carried = fresh;
        for way in 0..entries.len() {
            carried = std::mem::replace(&mut entries[way], carried);
            if carried >> 1 == line + 1 {
                entries[0] |= carried & DIRTY;
                return Outcome::Hit;
            }
        }
        if eviction == Eviction::CleanFirst
            && carried & DIRTY != 0
            && let Some(clean) = entries[1..].iter().rposition(|entry| entry & DIRTY == 0)
        {
            entries[1 + clean..].rotate_left(1);
            carried = std::mem::replace(&mut entries[self.ways - 1], carried);
        }
        Outcome::Miss { written_back: (carried & DIRTY != 0).then(|| line_of(carried)) }
    }

    pub fn is_dirty(&self, set: usize, line: u64) -> bool {
        self.entries[set * self.ways..][..self.ways].contains(&((line + 1) << 1 | DIRTY))
    }

    pub fn discard(&mut self, set: usize, line: u64) {
        let entries = &mut self.entries[set * self.ways..][..self.ways];
        if let Some(way) = entries.iter().position(|entry| entry >> 1 == line + 1) {
            entries[way] = 0;
            entries[way..].rotate_left(1);
        }
    }

    /// Empties every set, and returns the lines that were dirty.
    pub fn drain(&mut self) -> Vec<u64> {
        let dirty =
            self.entries.iter().filter(|&entry| entry & DIRTY != 0).map(|&entry| line_of(entry)).collect();
        self.entries.fill(0);
        dirty
    }
}
