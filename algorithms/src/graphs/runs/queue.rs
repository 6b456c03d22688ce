//! The queue for one width of entry.
//!
//! Only the least entries in small memory form a heap. The others wait unsorted in a bag, where most of
//! those that go out of date are dropped in bulk.

use num_traits::{AsPrimitive, PrimInt};

use super::{Fields, QueuePlan, Sieve};
use crate::layer::{Role, Runs, heap, plain};
use crate::prelude::*;

/// A load takes at least this many entries if there is room, to spread the cost of finding its run.
const FAST_SHARE: usize = 64;
/// A heap of this size is as fast as a smaller one.
const FAST_HEAP: usize = 256;
/// Large memory is first taken for so many full heaps, and then doubled as needed.
const FIRST_SEGMENT_HEAPS: usize = 16;

/// An integer that holds the three fields.
pub(crate) trait Entry: Element + PrimInt + From<u64> + AsPrimitive<u64> {
    #[inline(always)]
    fn pack([first, second, third]: Fields, [_, middle, low]: [u32; 3]) -> Self {
        let wide: fn(u64) -> Self = From::from;
        (wide(first) << middle as usize | wide(second)) << low as usize | wide(third)
    }

    #[inline(always)]
    fn unpack(self, [_, middle, low]: [u32; 3]) -> Fields {
        let last = |entry: Self, bits: u32| (entry & ((Self::one() << bits as usize) - Self::one())).as_();
        [(self >> (middle + low) as usize).as_(), last(self >> low as usize, middle), last(self, low)]
    }

    /// The word of a sieve and the bit in it that stand for this entry.
    #[inline(always)]
    fn bit(self, widths: [u32; 3]) -> (usize, u64) {
        let second = self.unpack(widths)[1];
        ((second / 64) as usize, 1 << (second % 64))
    }

    #[inline(always)]
    fn passes(self, sieve: &[u64], widths: [u32; 3]) -> bool {
        let (word, bit) = self.bit(widths);
        sieve.get(word).is_none_or(|word| word & bit == 0)
    }
}

impl Entry for u64 {}
impl Entry for u128 {}

pub(crate) struct Queue<E: Entry, M: Memory> {
    memory: M,
    plan: QueuePlan,
    /// The heap at the start, and the bag at the end.
    items: Small<E, M>,
    len: usize,
    bagged: usize,
    /// No entry of the bag is less. It is zero until the first pop.
    pivot: E,
    /// The heap's length at which the entries are divided anew.
    limit: usize,
    /// Made for the first run.
    runs: Option<Runs<E, M>>,
    /// The entries appended so far, not counting merges.
    written: u64,
    /// Until the first pop, no entry is worth keeping in small memory.
    popped: bool,
}

impl<E: Entry, M: Memory> Queue<E, M> {
    pub(super) fn new(memory: &M, plan: QueuePlan) -> Result<Self> {
        let items = memory.small(plan.initial)?;
        Ok(Self {
            memory: memory.clone(),
            plan,
            items,
            len: 0,
            bagged: 0,
            pivot: E::zero(),
            limit: 0,
            runs: None,
            written: 0,
            popped: false,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.len + self.bagged + self.runs.as_ref().map_or(0, Runs::item_count)
    }

    pub(super) fn written(&self) -> u64 {
        self.written * words_of::<E>() as u64
    }

    #[inline(always)]
    pub(super) fn push(&mut self, fields: Fields, sieve: Sieve<'_>) -> Result<()> {
        if self.len + self.bagged == self.items.len() {
            self.make_room(sieve)?;
        }
        let entry = E::pack(fields, self.plan.widths);
        let items = self.items.as_mut_slice();
        if entry < self.pivot {
            heap::sift_up(items, self.len, entry, E::lt);
            self.len += 1;
        } else {
            self.bagged += 1;
            items[items.len() - self.bagged] = entry;
        }
        self.memory.charge_small(4 * words_of::<E>());
        Ok(())
    }

    #[inline(always)]
    pub(super) fn has_room(&mut self, entries: usize, sieve: Sieve<'_>) -> bool {
        self.len + self.bagged + entries <= self.plan.capacity || {
            self.tidy(sieve);
            self.len + entries.max(self.plan.capacity / 4) <= self.plan.capacity
        }
    }

    pub(super) fn hint(&self) -> Option<Fields> {
        self.items.as_slice()[..self.len].first().map(|entry| entry.unpack(self.plan.widths))
    }

    #[inline]
    pub(super) fn pop(&mut self, sieve: Sieve<'_>) -> Result<Option<Fields>> {
        loop {
            let least = self.items.as_slice()[..self.len].first().copied();
            if self.len > self.limit || self.bagged > 0 && least.is_none_or(|least| least > self.pivot) {
                self.divide(sieve);
            } else if self
                .runs
                .as_ref()
                .and_then(Runs::peek)
                .is_some_and(|head| least.is_none_or(|least| head < least))
            {
                self.load(sieve)?;
            } else {
                break;
            }
        }
        if self.len == 0 {
            return Ok(None);
        }
        self.memory.charge_small(heap::steps(self.len) * words_of::<E>());
        self.len -= 1;
        Ok(Some(heap::pop(&mut self.items.as_mut_slice()[..=self.len], E::lt).unpack(self.plan.widths)))
    }

    /// Puts the least quarter of the entries in the heap, and the others in the bag.
    #[cold]
    fn divide(&mut self, sieve: Sieve<'_>) {
        self.gather();
        let (items, widths) = (self.items.as_mut_slice(), self.plan.widths);
        self.memory.charge_small(12 * self.len * words_of::<E>());
        (self.len, self.bagged, self.pivot) = divide(items, self.len, sieve, widths);
        (self.limit, self.popped) = (2 * self.len + self.bagged / 4 + FAST_HEAP, true);
    }

    /// Moves the bag to the end of the heap, which is then none.
    fn gather(&mut self) {
        let items = self.items.as_mut_slice();
        items.copy_within(items.len() - self.bagged.., self.len);
        (self.len, self.bagged) = (self.len + self.bagged, 0);
    }

    /// Moves a share of the run with the least head to the heap.
    fn load(&mut self, sieve: Sieve<'_>) -> Result<()> {
        let QueuePlan { page, widths, .. } = self.plan;
        let runs = self.runs.as_ref().map_or(1, |runs| runs.table().len());
        let share = (self.items.len() / (4 * runs + 4)).clamp(1, page.max(FAST_SHARE));
        if self.len + self.bagged + share >= self.items.len() {
            return self.make_room(sieve);
        }
        let (items, start) = (self.items.as_mut_slice(), self.len);
        let taken = self.runs.as_mut().map_or(0, |runs| runs.take(&mut items[start..=start + share], E::lt));
        for index in start..start + taken {
            items[self.len] = items[index];
            self.len += usize::from(items[index].passes(sieve, widths));
        }
        (start..self.len).for_each(|index| heap::sift_up(items, index, items[index], E::lt));
        self.memory
            .charge_small((3 * taken + (self.len - start) * heap::steps(self.len) / 2) * words_of::<E>());
        Ok(())
    }

    /// Sorts all entries, which makes them a heap, and drops what the sieve allows.
    #[cold]
    fn tidy(&mut self, sieve: Sieve<'_>) {
        self.gather();
        self.memory.charge_small(self.len * heap::steps(self.len) * words_of::<E>());
        self.len = sort_and_sift(&mut self.items.as_mut_slice()[..self.len], sieve, self.plan.widths);
    }

    #[cold]
    fn make_room(&mut self, sieve: Sieve<'_>) -> Result<()> {
        self.tidy(sieve);
        let (size, QueuePlan { capacity, page, widths, .. }) = (self.items.len(), self.plan);
        if 2 * self.len <= size {
            return Ok(());
        }
        let grown = capacity.min(2 * size).min(self.memory.small_free() / words_of::<E>());
        if self.runs.is_none() && grown > size {
            let mut items = self.memory.small(grown)?;
            items.view_mut(..size).copy_from(&self.items);
            self.items = items;
            return Ok(());
        }
        if 4 * self.len + 8 <= 3 * size {
            return Ok(());
        }
        let runs = match &mut self.runs {
            Some(runs) => runs,
            none => {
                let (places, unit) = (self.plan.runs.min(size / 2), 1 << page.min(size / 2).ilog2());
                let first_segment = self.plan.most.min(FIRST_SEGMENT_HEAPS * size);
                none.insert(Runs::new(&self.memory, Role::Queue, places, unit, first_segment)?)
            }
        };
        // The least quarter stays, since it would soon be read again. A long run is of whole pages.
        let most = self.len - if self.popped { (size - 1) / 4 } else { 0 };
        let run = if most > 3 * page { most - most % page } else { most };
        self.len -= run;
        self.written += run as u64;
        let mut vacated = self.items.view_mut(self.len..);
        runs.drop_ended();
        runs.add_slice(&vacated.view(..run), E::lt)?;
        runs.make_room(&mut vacated, |entry| entry.passes(sieve, widths), E::lt)?;
        runs.open(0, &mut vacated.view_mut(..0), |_| 0, E::lt);
        Ok(())
    }
}

/// Divides `items[..len]`. Returns the length of the heap, that of the bag, and the pivot.
fn divide<E: Entry>(items: &mut [E], len: usize, sieve: &[u64], widths: [u32; 3]) -> (usize, usize, E) {
    let mut live = 0;
    for index in 0..len {
        items[live] = items[index];
        live += usize::from(items[live].passes(sieve, widths));
    }
    let hot = live.min(FAST_HEAP.max(live / 4));
    let pivot = if hot < live { plain::select(&mut items[..live], hot, E::cmp) } else { E::max_value() };
    items.copy_within(hot..live, items.len() - (live - hot));
    heap::build(&mut items[..hot], E::lt);
    (hot, live - hot, pivot)
}

/// Returns how many entries stay.
fn sort_and_sift<E: Entry>(entries: &mut [E], sieve: Sieve<'_>, widths: [u32; 3]) -> usize {
    plain::sort(entries, E::cmp);
    if sieve.is_empty() {
        return entries.len();
    }
    // The bits of the entries that stay are borrowed to find their repeats.
    let mut len = 0;
    for index in 0..entries.len() {
        let (word, bit) = entries[index].bit(widths);
        entries[len] = entries[index];
        len += usize::from(sieve[word] & bit == 0);
        sieve[word] |= bit;
    }
    for (word, bit) in entries[..len].iter().map(|entry| entry.bit(widths)) {
        sieve[word] ^= bit;
    }
    len
}
