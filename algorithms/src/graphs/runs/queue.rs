//! The queue for one width of entry.
//!
//! Only the least entries in small memory form a heap. The others wait unsorted in a bag, where most of
//! those that go out of date are dropped in bulk.

use aram_core::{Element, Error, Memory, Small, words_of};
use num_traits::{AsPrimitive, PrimInt};

use super::{Fields, Plan, Sieve, store::Store};
use crate::layer::heap;

/// A load takes at least this many entries if there is room, to spread the cost of finding its run.
const FAST_SHARE: usize = 64;
/// A heap of this size is as fast as a smaller one.
const FAST_HEAP: usize = 256;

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
    plan: Plan,
    /// The heap at the start, and the bag at the end.
    items: Small<E, M>,
    len: usize,
    bagged: usize,
    /// No entry of the bag is less. It is zero until the first pop.
    pivot: E,
    /// The heap's length at which the entries are divided anew.
    limit: usize,
    /// Made for the first run.
    store: Option<Store<E, M>>,
    /// Until the first pop, no entry is worth keeping in small memory.
    popped: bool,
}

impl<E: Entry, M: Memory> Queue<E, M> {
    pub(super) fn new(memory: &M, plan: Plan) -> Result<Self, Error> {
        let items = memory.small(plan.initial)?;
        Ok(Self {
            memory: memory.clone(),
            plan,
            items,
            len: 0,
            bagged: 0,
            pivot: E::zero(),
            limit: 0,
            store: None,
            popped: false,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.len + self.bagged + self.store.as_ref().map_or(0, Store::len)
    }

    #[inline(always)]
    pub(super) fn written(&self) -> u64 {
        self.store.as_ref().map_or(0, |store| store.written * words_of::<E>() as u64)
    }

    #[inline(always)]
    pub(super) fn push(&mut self, fields: Fields, sieve: Sieve<'_>) -> Result<(), Error> {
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

    #[inline(always)]
    pub(super) fn hint(&self) -> Option<Fields> {
        self.items.as_slice()[..self.len].first().map(|entry| entry.unpack(self.plan.widths))
    }

    #[inline]
    pub(super) fn pop(&mut self, sieve: Sieve<'_>) -> Result<Option<Fields>, Error> {
        loop {
            let least = self.items.as_slice()[..self.len].first().copied();
            if self.len > self.limit || self.bagged > 0 && least.is_none_or(|least| least > self.pivot) {
                self.divide(sieve);
            } else if self
                .store
                .as_ref()
                .and_then(Store::least)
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

    fn load(&mut self, sieve: Sieve<'_>) -> Result<(), Error> {
        let Plan { page, widths, .. } = self.plan;
        let runs = self.store.as_ref().map_or(1, Store::runs);
        let share = (self.items.len() / (4 * runs + 4)).clamp(1, page.max(FAST_SHARE));
        if self.len + self.bagged + share >= self.items.len() {
            return self.make_room(sieve);
        }
        if let Some(store) = &mut self.store {
            let keep = |entry: E| entry.passes(sieve, widths);
            self.len = store.load(self.items.as_mut_slice(), self.len, share, keep);
        }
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
    fn make_room(&mut self, sieve: Sieve<'_>) -> Result<(), Error> {
        self.tidy(sieve);
        let (size, Plan { capacity, page, widths, .. }) = (self.items.len(), self.plan);
        if 2 * self.len <= size {
            return Ok(());
        }
        let grown = capacity.min(2 * size).min(self.memory.small_free() / words_of::<E>());
        if self.store.is_none() && grown > size {
            let mut items = self.memory.small(grown)?;
            items.view_mut(..size).copy_from(&self.items);
            self.items = items;
            return Ok(());
        }
        if 4 * self.len + 8 <= 3 * size {
            return Ok(());
        }
        let store = match &mut self.store {
            Some(store) => store,
            none => none
                .insert(Store::new(&self.memory, Plan { runs: self.plan.runs.min(size / 2), ..self.plan })?),
        };
        let most = self.len - if self.popped { (size - 1) / 4 } else { 0 };
        let run = if most > 3 * page { most - most % page } else { most };
        self.len -= run;
        store.append(&mut self.items.as_mut_slice()[self.len..], run, |entry| entry.passes(sieve, widths))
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
    let pivot = if hot < live { *items[..live].select_nth_unstable(hot).1 } else { E::max_value() };
    items.copy_within(hot..live, items.len() - (live - hot));
    heap::build(&mut items[..hot], E::lt);
    (hot, live - hot, pivot)
}

/// Returns how many entries stay.
fn sort_and_sift<E: Entry>(entries: &mut [E], sieve: Sieve<'_>, widths: [u32; 3]) -> usize {
    entries.sort_unstable();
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
