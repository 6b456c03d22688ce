//! Finds a key in the runs.
//!
//! *Fences* in small memory, the first key of each block of a run and the run's last key, lead to one
//! block. That is one page if there are fences enough. They are read when a look-up first needs them.

use super::entry::Entry;
use crate::layer::Runs;
use crate::prelude::*;

const LEAST_BLOCK: usize = 16;
/// Look-ups that land this close together are taken to be going through the keys in order.
const NEAR: usize = 16;

pub(super) struct Index<K: Element, M: Memory> {
    /// The fences of every run in turn. There are none if even two for each run do not fit.
    fences: Small<K, M>,
    /// A block has 2^`block_bits` entries.
    block_bits: u32,
    /// Where the last key was found, and how far that was from the one before.
    position: usize,
    step: isize,
}

fn fence_count(len: usize, block_bits: u32) -> usize {
    ((len - 1) >> block_bits) + 2
}

#[aram]
impl<K: Element + Ord, M: Memory> Index<K, M> {
    pub fn new(memory: &M, fences: usize) -> Result<Self> {
        let mut fences = memory.small(fences)?;
        fences.set_len(0);
        Ok(Self { fences, block_bits: 0, position: 0, step: isize::MAX })
    }

    /// Reads the fences of the runs that have changed.
    #[inline]
    pub fn update<V: Element>(&mut self, runs: &mut Runs<Entry<K, V>, M>) {
        if let Some(unchanged) = runs.take_changed() {
            self.refill(runs, unchanged);
        }
    }

    #[cold]
    fn refill<V: Element>(&mut self, runs: &Runs<Entry<K, V>, M>, unchanged: usize) {
        let total = |bits| runs.table().iter().map(|run| fence_count(run.len(), bits)).sum::<usize>();
        // Blocks do not shrink while some fences can be kept.
        let kept = if self.fences.is_empty() { 0 } else { unchanged };
        let least = if kept > 0 { self.block_bits } else { runs.unit().max(LEAST_BLOCK).ilog2() };
        let Some(bits) = (least..u32::BITS).find(|&bits| total(bits) <= self.fences.capacity()) else {
            return self.fences.set_len(0);
        };
        self.fences.set_len(total(bits));
        let mut start = 0;
        for (index, run) in runs.table().iter().enumerate() {
            let (entries, count) = (runs.items(run), fence_count(run.len(), bits));
            if index >= kept || bits != self.block_bits {
                for block in 0..count {
                    self.fences[start + block] = entries[(block << bits).min(run.len() - 1)].key;
                }
            }
            start += count;
        }
        self.block_bits = bits;
    }

    /// The newest value of `key`. It adds to `wasted` the pages that it read in runs without the key.
    #[inline]
    pub fn find<V: Element>(&mut self, runs: &Runs<Entry<K, V>, M>, key: &K, wasted: &mut u64) -> Option<V> {
        let mut end = self.fences.len();
        for (index, run) in runs.table().iter().enumerate().rev() {
            let mut block = 0..run.len();
            if !self.fences.is_empty() {
                let count = fence_count(run.len(), self.block_bits);
                end -= count;
                let Some(number) = self.block_of(end..end + count, key) else { continue };
                block = number << self.block_bits..run.len().min((number + 1) << self.block_bits);
            }
            let (entries, pages) = (runs.items(run), block.len().div_ceil(runs.unit()));
            if let Some(position) = self.search(&entries, block, key) {
                return (!run.removes()).then(|| entries[position].value);
            }
            // The oldest run would be searched after a merge too.
            *wasted += if index > 0 { u64::from(pages.ilog2() + 1) } else { 0 };
        }
        None
    }

    /// The block that would hold `key`, of the run with these fences.
    #[inline]
    fn block_of(&self, fences: Range<usize>, key: &K) -> Option<usize> {
        self.fences.memory().charge_small((fences.len().ilog2() as usize + 2) * aram_core::words_of::<K>());
        let (last, firsts) = self.fences.as_slice()[fences].split_last()?;
        if key > last { None } else { firsts.partition_point(|first| first <= key).checked_sub(1) }
    }

    /// Bisects `block`. If the last look-ups were close together, it first tries where they lead.
    #[inline]
    fn search<V: Element>(
        &mut self,
        entries: &Slice<Entry<K, V>, M>,
        block: Range<usize>,
        key: &K,
    ) -> Option<usize> {
        let guess = self.position.wrapping_add_signed(self.step);
        let guesses = [guess, guess.wrapping_add(NEAR), guess.wrapping_sub(NEAR)];
        let mut guesses = guesses.into_iter().take(if self.step.unsigned_abs() <= NEAR { 3 } else { 0 });
        let Range { start: mut low, end: mut high } = block;
        while low < high {
            let probe = guesses.find(|guess| (low..high).contains(guess)).unwrap_or(low.midpoint(high));
            entries.prefetch(low.midpoint(probe)..=low.midpoint(probe));
            entries.prefetch(probe.midpoint(high)..=probe.midpoint(high));
            let order = { entries[probe].key }.cmp(key);
            if order.is_eq() {
                (self.step, self.position) = (probe.wrapping_sub(self.position).cast_signed(), probe);
                return Some(probe);
            }
            (low, high) = select_unpredictable(order.is_lt(), (probe + 1, high), (low, probe));
        }
        None
    }
}
