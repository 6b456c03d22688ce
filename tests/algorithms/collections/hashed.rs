use std::{
    collections as standard,
    hash::{BuildHasher, BuildHasherDefault, Hasher},
};

use aram::{
    Counts, Error, SmallMemory,
    collections::{HashMap, HashSet, StableHasher},
};
use proptest::prelude::*;

use crate::support::{self, memory::counting};

/// Keeps only some bits of the hash: with none, every key collides.
#[derive(Clone, Copy)]
struct Masked(u64, StableHasher);

impl Hasher for Masked {
    fn write(&mut self, bytes: &[u8]) {
        self.1.write(bytes);
    }

    fn finish(&self) -> u64 {
        self.1.finish() & self.0
    }
}

impl BuildHasher for Masked {
    type Hasher = Self;

    fn build_hasher(&self) -> Self {
        *self
    }
}

fn steps() -> impl Strategy<Value = Vec<(u8, u64, u64)>> {
    prop::collection::vec((0..100u8, 0..70u64, 0..70u64), 0..600)
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.sort();
    items
}

proptest! {
    #![proptest_config(support::seeded(150))]

    #[test]
    fn the_map_agrees_with_std(steps in steps(), mask in prop::sample::select(vec![0, 0x1f, u64::MAX])) {
        let mut map = HashMap::with_hasher(&counting(1, 1), Masked(mask, StableHasher::default())).unwrap();
        let mut oracle = standard::HashMap::new();
        for (kind, key, other) in steps {
            match kind {
                0..10 => _ = (map.set(key, other).unwrap(), oracle.insert(key, other)),
                10..58 => assert_eq!(map.insert(key, other).unwrap(), oracle.insert(key, other)),
                58 if key < 20 => (map.clear(), oracle.clear()).1,
                59 => (map.retain(|k, v| k + v > other), oracle.retain(|k, v| k + *v > other)).1,
                60 => map.reserve(other as usize).unwrap(),
                _ => assert_eq!(map.remove(&key), oracle.remove(&key)),
            }
            assert_eq!((map.len(), map.get(&other)), (oracle.len(), oracle.get(&other).copied()));
            assert_eq!(map.contains_key(&key), oracle.contains_key(&key));
        }
        assert!(map.keys().zip(map.values()).eq(&map));
        assert_eq!(sorted(map.clone().iter()), sorted(oracle.into_iter()));
    }

    #[test]
    fn the_set_agrees_with_std(steps in steps()) {
        let (mut set, mut oracle) = (HashSet::new(&counting(1, 1)).unwrap(), standard::HashSet::new());
        let wide = |key: u64| [key as u8 % 5, 0, key as u8 / 5];
        for (kind, key, other) in steps {
            match kind {
                0..55 => assert_eq!(set.insert(wide(key)).unwrap(), oracle.insert(wide(key))),
                55 => (set.retain(|key| key[0] > 0), oracle.retain(|key| key[0] > 0)).1,
                _ => assert_eq!(set.remove(&wide(key)), oracle.remove(&wide(key))),
            }
            assert_eq!(set.contains(&wide(other)), oracle.contains(&wide(other)));
        }
        assert_eq!((set.iter().len(), sorted(set.iter())), (oracle.len(), sorted(oracle.into_iter())));
    }
}

#[test]
fn each_method_costs_what_the_manual_says() {
    // The fullest table of 2¹³ slots, with keys that differ in only a few bits.
    let (n, slots) = (5 << 10, 1 << 13);
    for shift in [0, 12, 32, 48] {
        let (memory, keys) = (counting(1, 1), (1..=n).map(move |key: u64| key << shift));
        let mut map = HashMap::with_capacity(&memory, n as usize).unwrap();
        assert_eq!((map.capacity() as u64, memory.counts().reads, memory.counts().writes), (n, 1, 0));
        let check = |work: &mut dyn FnMut(), most_reads: u64, writes: u64| {
            let ((), counts) = memory.measure(work);
            assert!(counts.reads <= most_reads && counts.writes == writes, "{counts:?} at shift {shift}");
        };
        check(&mut || keys.clone().for_each(|key| _ = map.insert(key, 0).unwrap()), 2 * n, 2 * n);
        check(&mut || keys.clone().for_each(|key| _ = map.insert(key, 2).unwrap()), 3 * n, n);
        check(&mut || keys.clone().for_each(|key| map.set(key, 1).unwrap()), 2 * n, n);
        check(&mut || assert!(keys.clone().all(|key| map.get(&key) == Some(1))), 3 * n, 0);
        check(&mut || assert!(keys.clone().all(|key| !map.contains_key(&!key))), 9 * n / 2, 0);
        check(&mut || assert_eq!(map.keys().filter(|&key| key > 0).count() as u64, n), slots, 0);
        check(&mut || assert_eq!(map.values().sum::<u64>(), n), slots + n, 0);
        let mut copies = [map.clone(), map.clone(), map.clone()];
        check(&mut || keys.clone().for_each(|key| _ = map.remove(&key).unwrap()), 4 * n, n);
        check(&mut || copies[0].retain(|_, _| false), slots + 2 * n, n);
        check(&mut || copies[1].clear(), slots, n);
        check(&mut || copies[2].reserve(1).unwrap(), slots + 4 * n, 2 * n);
    }
}

#[test]
fn growth_writes_a_pair_at_most_three_times() {
    let memory = counting(1, 1);
    let mut map = HashMap::new(&memory).unwrap();
    for len in 1..50_000u64 {
        map.insert(len, len).unwrap();
        assert!(memory.counts().writes < 6 * len);
    }
}

#[test]
fn tombstones_are_cleared_seldom() {
    // The fullest table that keeps its size, and the fullest of all.
    for (n, capacity) in [(960, 1280), (1280, 2560)] {
        let (memory, rounds) = (counting(1, 1), 40_000);
        let mut map = HashMap::with_capacity(&memory, n as usize).unwrap();
        (0..n).for_each(|key: u64| _ = map.insert(key, key).unwrap());
        let ((), Counts { reads, writes, .. }) = memory.measure(|| {
            for key in 0..rounds {
                assert_eq!((map.remove(&key), map.insert(key + n, key + n).unwrap()), (Some(key), None));
            }
        });
        assert_eq!(map.capacity(), capacity);
        assert!(writes <= 17 * rounds / 4 && reads <= 13 * rounds, "{reads} reads, {writes} writes");
    }
}

/// Plain linear probing takes quadratic time for this.
#[test]
fn copying_a_map_in_its_own_order_takes_linear_time() {
    let (memory, n) = (counting(1, 1), 5 << 13);
    let (mut source, mut copy) = (HashMap::new(&memory).unwrap(), HashMap::new(&memory).unwrap());
    (0..n).for_each(|key: u64| _ = source.insert(key, key).unwrap());
    let ((), counts) =
        memory.measure(|| source.iter().for_each(|(key, _)| _ = copy.insert(key, key).unwrap()));
    assert!(counts.reads < 16 * n, "{counts:?}");
}

#[test]
fn a_set_that_cannot_grow_is_left_as_it_was() {
    let mut set = HashSet::with_capacity(&SmallMemory::new(&counting(20, 1)), 10).unwrap();
    (0..10u64).for_each(|key| assert!(set.insert(key).unwrap()));
    assert!(matches!(set.insert(10), Err(Error::SmallMemoryExhausted { .. })));
    assert!(matches!(set.reserve(usize::MAX), Err(Error::OutOfMemory { .. })));
    assert!(sorted(set.iter()).into_iter().eq(0..10));
}

/// Stored maps would no longer open.
#[test]
fn the_default_hasher_never_changes() {
    let hasher = BuildHasherDefault::<StableHasher>::new();
    let mut bytes = hasher.build_hasher();
    bytes.write(b"write-efficient");
    assert_eq!(
        [hasher.hash_one(1u64), hasher.hash_one((7u8, 9u32)), bytes.finish()],
        [0xe4d04604becc6853, 0xd070a51e42a4bf2e, 0x25779938f3fffbb6]
    );
}

#[test]
fn an_update_looks_up_once() {
    let memory = counting(64, 10);
    let (mut counts, mut oracle) = (HashMap::new(&memory).unwrap(), std::collections::HashMap::new());
    for key in (0..3000u64).map(|i| i * i % 701) {
        let count = oracle.entry(key).and_modify(|count| *count += 1).or_insert(1u64);
        assert_eq!(counts.update(key, |count| count.unwrap_or(0) + 1).unwrap(), *count);
    }
    assert!(counts.len() == oracle.len() && counts.iter().all(|(key, count)| oracle[&key] == count));
    let (get, update) = (memory.measure(|| counts.get(&4)).1, memory.measure(|| counts.update(4, |_| 0)).1);
    assert_eq!((update.reads, update.writes), (get.reads, 1));
}
