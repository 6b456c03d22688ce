//! A write-back cache simulator, and the backend that feeds it.

mod backend;
mod config;
mod narrow;
mod wide;

use aram_core::{Error, WORD_BYTES};

use crate::{AccessKind, Counts};
pub use backend::Cached;
pub use config::{CacheConfig, Eviction};
use narrow::NarrowSets;
use wide::WideSets;

/// Up to this many ways, scanning a set beats hashing.
const NARROW_WAYS: usize = 16;
/// Sets are allocated up front, so an absurd number of them must be refused.
const MOST_SETS: usize = 1 << 28;

/// Every array starts at a multiple of this.
const ARRAY_ALIGNMENT: u64 = 64;

/// A line that moves between a cache and large memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transfer {
    /// `Read` for a fill, `Write` for a write-back.
    pub kind: AccessKind,
    /// The address of the line's first byte.
    pub address: u64,
}

/// A write-back, write-allocate cache: the simulator behind [`Cached`], for replaying traces.
///
/// A miss fills the line, unless it is the write of one value that covers all of the line. The words of a
/// value that hits count as accesses to small memory.
#[derive(Debug)]
pub struct Cache {
    sets: Sets,
    set_count: u64,
    line_shift: u32,
    eviction: Eviction,
    discards_freed: bool,
    counts: Counts,
}

#[derive(Debug)]
enum Sets {
    Narrow(NarrowSets),
    Wide(WideSets),
}

enum Outcome {
    Hit,
    Miss { written_back: Option<u64> },
}

impl Cache {
    /// An empty cache.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if the line size or the ways do not divide the capacity.
    pub fn new(config: CacheConfig) -> Result<Self, Error> {
        let (sets, ways) = config.geometry()?;
        if sets > MOST_SETS {
            return Err(Error::invalid_input(format!("a cache may have {MOST_SETS} sets, not {sets}")));
        }
        Ok(Self {
            sets: if ways <= NARROW_WAYS {
                Sets::Narrow(NarrowSets::new(sets, ways))
            } else {
                Sets::Wide(WideSets::new(sets, ways))
            },
            set_count: sets as u64,
            line_shift: config.line_bytes.ilog2(),
            eviction: config.eviction,
            discards_freed: config.discards_freed,
            counts: Counts::default(),
        })
    }

    /// The fills (as `reads`) and write-backs (as `writes`) so far.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// Reads or writes the value of `bytes` bytes at `address`, and tells `transfer` of each line
    /// that moves.
    #[inline(always)]
    pub fn access(&mut self, kind: AccessKind, address: u64, bytes: usize, transfer: impl FnMut(Transfer)) {
        if bytes == 0 {
            return;
        }
        let last = address.saturating_add(bytes as u64 - 1);
        let line = address >> self.line_shift;
        let set = self.set_of(line);
        if let Sets::Narrow(sets) = &mut self.sets
            && line == last >> self.line_shift
            && sets.touch_most_recent(set, line, kind == AccessKind::Write)
        {
            self.counts.small_accesses += bytes.div_ceil(WORD_BYTES) as u64;
            return;
        }
        self.access_lines(kind, address, last, transfer);
    }

    /// Like [`access`](Self::access) for each of `values` consecutive values.
    pub fn access_run(
        &mut self,
        kind: AccessKind,
        address: u64,
        bytes: usize,
        values: usize,
        mut transfer: impl FnMut(Transfer),
    ) {
        let (step, line_bytes) = (bytes as u64, 1 << self.line_shift);
        let total = step.saturating_mul(values as u64);
        if step < line_bytes && total > 0 {
            // No value covers a line, and repeated touches of one line change nothing.
            let mut misses = 0;
            for line in address >> self.line_shift..=address.saturating_add(total - 1) >> self.line_shift {
                misses += u64::from(!self.touch(kind, line, false, &mut transfer));
            }
            let words = bytes.div_ceil(WORD_BYTES) as u64;
            self.counts.small_accesses += (values as u64).saturating_sub(misses) * words;
        } else if total > 0 {
            for value in 0..values as u64 {
                self.access(kind, address.wrapping_add(value * step), bytes, &mut transfer);
            }
        }
    }

    /// Writes every dirty line back, in address order, and empties the cache.
    pub fn flush(&mut self, mut transfer: impl FnMut(Transfer)) {
        let mut dirty = match &mut self.sets {
            Sets::Narrow(sets) => sets.drain(),
            Sets::Wide(sets) => sets.drain(),
        };
        dirty.sort_unstable();
        self.counts.writes += dirty.len() as u64;
        for line in dirty {
            transfer(Transfer { kind: AccessKind::Write, address: line << self.line_shift });
        }
    }

    fn is_dirty(&self, address: u64) -> bool {
        let line = address >> self.line_shift;
        match &self.sets {
            Sets::Narrow(sets) => sets.is_dirty(self.set_of(line), line),
            Sets::Wide(sets) => sets.is_dirty(line),
        }
    }

    /// Drops the lines that hold nothing but this freed array, if the configuration says so.
    fn free(&mut self, address: u64, bytes: u64) {
        if !self.discards_freed {
            return;
        }
        let end = (address + bytes).next_multiple_of(ARRAY_ALIGNMENT);
        for line in address.div_ceil(1 << self.line_shift)..end >> self.line_shift {
            let set = self.set_of(line);
            match &mut self.sets {
                Sets::Narrow(sets) => sets.discard(set, line),
                Sets::Wide(sets) => sets.discard(set, line),
            }
        }
    }

    #[inline(always)]
    fn set_of(&self, line: u64) -> usize {
        let mask = self.set_count - 1;
        (if self.set_count & mask == 0 { line & mask } else { line % self.set_count }) as usize
    }

    #[inline(never)]
    fn access_lines(&mut self, kind: AccessKind, first: u64, last: u64, mut transfer: impl FnMut(Transfer)) {
        let mut hit = true;
        for line in first >> self.line_shift..(last >> self.line_shift) + 1 {
            let start = line << self.line_shift;
            let covered = first <= start && start | ((1 << self.line_shift) - 1) <= last;
            hit &= self.touch(kind, line, covered, &mut transfer);
        }
        self.counts.small_accesses += u64::from(hit) * (last - first + 1).div_ceil(WORD_BYTES as u64);
    }

    /// Returns whether it was a hit.
    #[inline(always)]
    fn touch(
        &mut self,
        kind: AccessKind,
        line: u64,
        covered: bool,
        transfer: &mut impl FnMut(Transfer),
    ) -> bool {
        let (set, dirty) = (self.set_of(line), kind == AccessKind::Write);
        let outcome = match &mut self.sets {
            Sets::Narrow(sets) => sets.touch(set, line, dirty, self.eviction),
            Sets::Wide(sets) => sets.touch(set, line, dirty, self.eviction),
        };
        let Outcome::Miss { written_back } = outcome else { return true };
        if let Some(victim) = written_back {
            self.counts.writes += 1;
            transfer(Transfer { kind: AccessKind::Write, address: victim << self.line_shift });
        }
        if !(dirty && covered) {
            self.counts.reads += 1;
            transfer(Transfer { kind: AccessKind::Read, address: line << self.line_shift });
        }
        false
    }
}
