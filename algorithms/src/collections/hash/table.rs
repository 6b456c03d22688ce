//! Open addressing with nothing in a slot but its entry: an insertion writes the entry, and a removal
//! one key.
//!
//! Two keys stand for a slot's state. The key of all zeroes means *empty*, so a fresh array is an empty
//! table. The first key whose removal needs a tombstone means *removed* from then on. When one of the
//! two is a real key, its entry lies in a slot of its own, which no search visits.
//!
//! A search goes round a block of 16 slots, and only if none is empty on to another block. So it
//! nearly always touches one page, and clusters cannot grow into each other.

use core::hash::{BuildHasher, Hash};

use aram_core::{Parts, SavedParts};

use crate::collections::number;
use crate::prelude::*;

const BLOCK: usize = 16;
/// A table of fewer slots grows fourfold. It is cheap to keep sparse, and each collision of a busy key is a mispredicted branch.
const LEAST_DOUBLED: usize = 256;
/// The two marks. The first two slots are theirs.
const EMPTY: usize = 0;
const REMOVED: usize = 1;
const MARKS: usize = 2;

/// Only a table from a damaged file can have no empty slot, or more entries than its length.
const DAMAGED: &str = "the hash table is damaged";

/// The entries that fit in so many slots.
fn capacity_of(slots: usize) -> usize {
    slots / 2 + slots / 8
}

/// The next position in the same block, going round.
fn after(position: usize) -> usize {
    position - position % BLOCK + (position + 1) % BLOCK
}

/// Where a search goes on if the block that it entered at `start` is full. An odd stride visits every block.
#[cold]
#[inline]
fn next_block(start: usize, hash: u64, mask: usize) -> usize {
    let next = start.wrapping_add(((hash >> 32) as usize | 1).wrapping_mul(BLOCK)) & mask;
    assert!(next != hash as usize & mask, "{DAMAGED}");
    next
}

#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
struct Slot<K, V> {
    key: K,
    value: V,
}

#[derive(Clone)]
pub(super) struct Table<K: Element, V: Element, M: Memory, S> {
    /// A power of two of them.
    slots: Array<Slot<K, V>, M>,
    /// The keys that mean empty and removed. They are equal until a tombstone is needed.
    marks: [K; 2],
    /// Whether each mark is also a real key.
    present: [bool; 2],
    len: usize,
    tombstones: usize,
    hasher: S,
}

#[aram]
impl<K: Element, V: Element, M: Memory, S> Table<K, V, M, S> {
    pub fn new(memory: &M, capacity: usize, hasher: S) -> Result<Self> {
        let slots = Self::allocate(memory, capacity)?;
        let zero = slots[EMPTY].key;
        Ok(Self { slots, marks: [zero; 2], present: [false; 2], len: 0, tombstones: 0, hasher })
    }

    fn allocate(memory: &M, capacity: usize) -> Result<Array<Slot<K, V>, M>> {
        let mut size = BLOCK;
        while capacity_of(size) < capacity {
            let bytes = capacity as u128 * size_of::<Slot<K, V>>() as u128;
            size = size.checked_mul(2).ok_or(Error::OutOfMemory { bytes })?;
        }
        Ok(memory.zeroed(size)?.named("hash table"))
    }

    pub fn size(&self) -> usize {
        self.slots.len()
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn capacity(&self) -> usize {
        capacity_of(self.size())
    }

    #[inline(always)]
    pub fn value(&self, index: usize) -> V {
        self.slots[index].value
    }

    #[inline(always)]
    pub fn set_value(&mut self, index: usize, value: V) {
        self.slots[index].value = value;
    }
}

#[aram]
impl<K: Element + Eq, V: Element, M: Memory, S> Table<K, V, M, S> {
    fn mark_of(&self, key: &K) -> Option<usize> {
        self.marks.iter().position(|mark| mark == key)
    }

    /// The key in slot `index`, if it holds an entry.
    #[inline]
    pub fn key(&self, index: usize) -> Option<K> {
        match self.present.get(index) {
            Some(present) => present.then(|| self.slots[index].key),
            None => Some(self.slots[index].key).filter(|key| self.mark_of(key).is_none()),
        }
    }

    /// Removes the entry of `key`, which is in slot `index`.
    #[inline]
    pub fn remove_at(&mut self, index: usize, key: K) {
        self.len = self.len.checked_sub(1).expect(DAMAGED);
        if index < MARKS {
            return self.present[index] = false;
        }
        // No search can have passed this slot if the next one is empty.
        let next = after(index).max(MARKS);
        let is_passed = { self.slots[next].key } != self.marks[EMPTY];
        self.tombstones += usize::from(is_passed);
        if self.marks[REMOVED] == self.marks[EMPTY] && is_passed {
            // The key becomes the mark where it is. Its own slot records that, for `restore`.
            (self.marks[REMOVED], self.slots[REMOVED].key) = (key, key);
        } else {
            self.slots[index].key = self.marks[usize::from(is_passed)];
        }
    }

    /// `wanted` gets each key and its slot. Going backwards leaves fewer tombstones.
    pub fn retain(&mut self, mut wanted: impl FnMut(&Self, &K, usize) -> bool) {
        for index in (0..self.size()).rev() {
            if let Some(key) = self.key(index).filter(|key| !wanted(self, key, index)) {
                self.remove_at(index, key);
            }
        }
    }

    pub fn clear(&mut self) {
        for index in MARKS..self.size() {
            if { self.slots[index].key } != self.marks[EMPTY] {
                self.slots[index].key = self.marks[EMPTY];
            }
        }
        (self.present, self.len, self.tombstones) = ([false; 2], 0, 0);
    }
}

#[aram]
impl<K: Element + Eq + Hash, V: Element, M: Memory, S: BuildHasher> Table<K, V, M, S> {
    /// The slot that holds `key`. Otherwise the one that should take it, and whether that is a tombstone.
    #[inline(always)]
    pub fn find(&self, key: &K) -> Result<usize, (usize, bool)> {
        if let Some(mark) = self.mark_of(key) {
            return if self.present[mark] { Ok(mark) } else { Err((mark, false)) };
        }
        let (hash, mask, mut tombstone) = (self.hasher.hash_one(key), self.size() - 1, None);
        let (mut position, mut start) = (hash as usize & mask, hash as usize & mask);
        loop {
            let index = position.max(MARKS);
            let found = self.slots[index].key;
            if found == *key {
                return Ok(index);
            } else if found == self.marks[EMPTY] {
                return Err(tombstone.map_or((index, false), |index| (index, true)));
            } else if found == self.marks[REMOVED] {
                tombstone = tombstone.or(Some(index));
            }
            position = after(position);
            if position == start {
                start = next_block(start, hash, mask);
                position = start;
            }
        }
    }

    /// Adds `key` if it is new. If not, returns the slot that holds it.
    #[inline]
    pub fn add(&mut self, key: K, value: V) -> Result<Option<usize>> {
        match self.find(&key) {
            Ok(index) => Ok(Some(index)),
            Err(vacancy) => self.add_at(vacancy, key, value).map(|()| None),
        }
    }

    /// Adds a key for which [`find`](Self::find) has just given `vacancy`.
    #[inline(always)]
    pub fn add_at(&mut self, vacancy: (usize, bool), key: K, value: V) -> Result<()> {
        if !self.has_room(1) {
            return self.grow_and_put(key, value);
        }
        self.put(vacancy, key, value);
        Ok(())
    }

    #[cold]
    fn grow_and_put(&mut self, key: K, value: V) -> Result<()> {
        self.reserve(1).map(|()| self.put_new(key, value))
    }

    /// Tombstones may take the table up to 13/16 full, so that a rebuilding is paid for by many removals.
    #[inline(always)]
    fn has_room(&self, additional: usize) -> bool {
        let len = self.len.saturating_add(additional);
        len <= self.capacity() && len + self.tombstones <= self.size() / 4 * 3 + self.size() / 16
    }

    #[inline(always)]
    fn put(&mut self, (index, is_tombstone): (usize, bool), key: K, value: V) {
        self.slots[index] = Slot { key, value };
        if index < MARKS {
            self.present[index] = true;
        }
        self.tombstones = self.tombstones.saturating_sub(is_tombstone.into());
        self.len += 1;
    }

    #[inline(always)]
    fn put_new(&mut self, key: K, value: V) {
        if let Err(vacancy) = self.find(&key) {
            self.put(vacancy, key, value);
        }
    }

    /// Moves every entry to a new array, unless there is room. The hash's low bits choose a slot, so that
    /// array fills in one or two ascending streams.
    #[cold]
    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        if self.has_room(additional) {
            return Ok(());
        }
        // A table that is nearly full would soon fill with tombstones again, so it doubles too.
        let doubles = self.len > self.capacity() / 4 * 3;
        let fitting =
            if doubles && self.size() < LEAST_DOUBLED { 2 * self.capacity() } else { self.capacity() };
        let capacity = self.len.saturating_add(additional).max(fitting + usize::from(doubles));
        let fresh = Self::allocate(self.slots.memory(), capacity)?;
        let (old, marks, present) = (core::mem::replace(&mut self.slots, fresh), self.marks, self.present);
        (self.marks[REMOVED], self.present, self.len, self.tombstones) = (marks[EMPTY], [false; 2], 0, 0);
        for (start, block) in (0..).step_by(BLOCK).zip(old.chunks_exact(BLOCK)) {
            // A branch on each slot would be mispredicted half the time.
            let is_live = |at: usize| {
                let key = block[at].key;
                (key != marks[EMPTY]) & (key != marks[REMOVED])
            };
            let mut live = (0..BLOCK).fold(0u32, |live, at| live | u32::from(is_live(at)) << at);
            if start == 0 {
                live |= u32::from(present[EMPTY]) << EMPTY | u32::from(present[REMOVED]) << REMOVED;
            }
            while live != 0 {
                let Slot { key, value } = block[live.trailing_zeros() as usize];
                self.put_new(key, value);
                live &= live - 1;
            }
        }
        Ok(())
    }

    /// Changes with the hasher, its seed, or the way that keys feed it.
    fn fingerprint(&self) -> u64 {
        self.hasher.hash_one((self.marks[EMPTY], self.marks[REMOVED], 0x0123_4567_89ab_cdef_u64))
    }

    pub fn save(&self, parts: &mut Parts) {
        parts.array(&self.slots);
        for number in [self.len, self.tombstones, self.present[EMPTY].into(), self.present[REMOVED].into()] {
            parts.number(number as u64);
        }
        parts.number(self.fingerprint());
    }

    pub fn restore(parts: &mut impl SavedParts<M>) -> Result<Self>
    where
        S: Default,
    {
        let slots = parts.array::<Slot<K, V>>()?;
        let size = slots.len();
        if !size.is_power_of_two() || size < BLOCK {
            return Err(Error::invalid_input("the array of a hash table has an impossible length"));
        }
        let len = number(parts, "a hash table's length", capacity_of(size))?;
        let tombstones = number(parts, "the number of a hash table's tombstones", size - len)?;
        let mut flag = || number(parts, "a hash table's flag", 1).map(|flag| flag == 1);
        let (present, marks) = ([flag()?, flag()?], [slots[EMPTY].key, slots[REMOVED].key]);
        let table = Self { slots, marks, present, len, tombstones, hasher: S::default() };
        if parts.number()? != table.fingerprint() {
            return Err(Error::invalid_input("the hash table was saved with another hasher, or is damaged"));
        }
        Ok(table)
    }
}
