//! A hash map under the loads of [`maps`](super::maps). `--output` has `key,position` for the entries that remain.

use std::hash::{BuildHasher, BuildHasherDefault};

use aram::collections::{HashMap, StableHasher};

use super::keys::Keys;
use super::maps::{Map, exercise};
use super::prelude::*;

pub struct Hashing;

impl Problem for Hashing {
    const NAME: &str = "hash-map";
    const SUMMARY: &str = "Insert, look up and remove keys, as for ordered-map, in a hash map";
    const ALGORITHMS: Glossary = &[("textbook", "O(ωn), expected"), ("tombstones", "O(ωn), expected")];

    type Input = Keys;

    fn solve(keys: &Keys, name: &str, run: &Run) -> Result<Solution> {
        let (memory, n) = (run.memory(), keys.len());
        let (algorithm, answer) = if name == "textbook" {
            ("textbook", exercise(keys, run, || LinearProbing::with_capacity(memory, n))?)
        } else {
            ("tombstones", exercise(keys, run, || HashMap::with_capacity(memory, n))?)
        };
        Ok(Solution::new(algorithm, answer))
    }
}

/// For the output, which is not measured, so that it does not depend on the algorithm.
fn ascending(entries: impl Iterator<Item = (u64, u64)>) -> impl Iterator<Item = (u64, u64)> {
    let mut entries: Vec<_> = entries.collect();
    entries.sort_unstable();
    entries.into_iter()
}

impl<M: Memory> Map for HashMap<u64, u64, M> {
    fn insert(&mut self, key: u64, value: u64) -> Result<(), Error> {
        self.set(key, value)
    }

    fn get(&mut self, key: u64) -> Option<u64> {
        Self::get(self, &key)
    }

    fn remove(&mut self, key: u64) -> Result<(), Error> {
        self.remove(&key);
        Ok(())
    }

    fn count(&mut self) -> usize {
        self.len()
    }

    fn entries(&mut self) -> impl Iterator<Item = (u64, u64)> {
        ascending(self.iter())
    }
}

const KEY: usize = 0;
const VALUE: usize = 1;

/// The baseline: linear probing, with the same hasher and number of slots as ours. A removal moves later
/// entries back into the gap (Knuth's Algorithm R).
struct LinearProbing<M: Memory> {
    /// The key 0 marks an empty slot. Its own entry comes after all the slots.
    slots: Array<[u64; 2], M>,
    mask: usize,
    has_zero: bool,
    len: usize,
}

#[aram]
impl<M: Memory> LinearProbing<M> {
    fn with_capacity(memory: &M, capacity: usize) -> Result<Self, Error> {
        let size = (capacity * 8).div_ceil(5).next_power_of_two().max(16);
        Ok(Self {
            slots: memory.zeroed(size + 1)?.named("hash table"),
            mask: size - 1,
            has_zero: false,
            len: 0,
        })
    }

    fn home(&self, key: u64) -> usize {
        BuildHasherDefault::<StableHasher>::new().hash_one(key) as usize & self.mask
    }

    /// The slot that holds `key`, or else the one that should.
    fn find(&self, key: u64) -> Result<usize, usize> {
        if key == 0 {
            return if self.has_zero { Ok(self.mask + 1) } else { Err(self.mask + 1) };
        }
        let mut at = self.home(key);
        loop {
            match self.slots[at][KEY] {
                0 => return Err(at),
                other if other == key => return Ok(at),
                _ => at = (at + 1) & self.mask,
            }
        }
    }

    fn close(&mut self, mut gap: usize) {
        let mut at = gap;
        loop {
            at = (at + 1) & self.mask;
            let key = self.slots[at][KEY];
            if key == 0 {
                return self.slots[gap][KEY] = 0;
            } else if at.wrapping_sub(self.home(key)) & self.mask >= at.wrapping_sub(gap) & self.mask {
                self.slots[gap] = [key, self.slots[at][VALUE]];
                gap = at;
            }
        }
    }
}

#[aram]
impl<M: Memory> Map for LinearProbing<M> {
    fn insert(&mut self, key: u64, value: u64) -> Result<(), Error> {
        match self.find(key) {
            Ok(at) => self.slots[at][VALUE] = value,
            Err(at) => {
                self.slots[at] = [key, value];
                (self.has_zero, self.len) = (self.has_zero || key == 0, self.len + 1);
            }
        }
        Ok(())
    }

    fn get(&mut self, key: u64) -> Option<u64> {
        self.find(key).ok().map(|at| self.slots[at][VALUE])
    }

    fn remove(&mut self, key: u64) -> Result<(), Error> {
        if let Ok(at) = self.find(key) {
            if key == 0 {
                self.has_zero = false
            } else {
                self.close(at)
            }
            self.len -= 1;
        }
        Ok(())
    }

    fn count(&mut self) -> usize {
        self.len
    }

    fn entries(&mut self) -> impl Iterator<Item = (u64, u64)> {
        let zero = self.has_zero.then(|| self.slots[self.mask + 1]);
        let others = self.slots.iter().filter(|slot| slot[KEY] != 0);
        ascending(others.chain(zero).map(|[key, value]| (key, value)))
    }
}
