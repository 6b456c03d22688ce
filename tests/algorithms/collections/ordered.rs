use std::{
    cmp::Ordering,
    collections::{BTreeMap, BTreeSet},
    ops::{Bound, RangeBounds},
};

use aram::{
    Error, SmallMemory,
    collections::{OrderedMap, OrderedSet, PriorityQueue},
    prelude::*,
};
use proptest::prelude::*;
use rand::seq::SliceRandom;

use crate::support::{self, audit::assert_no_uncounted_memory, memory::counting, model};

fn bound(kind: u64, key: u64) -> Bound<u64> {
    [Bound::Included(key), Bound::Excluded(key), Bound::Unbounded][kind as usize % 3]
}

fn steps() -> impl Strategy<Value = Vec<(u8, u64, u64)>> {
    prop::collection::vec((0..100u8, 0..120u64, 0..120u64), 0..400)
}

/// Ordered by `rank` alone, so that `arrival` shows what becomes of ties.
#[derive(Clone, Copy, Debug, Element)]
#[repr(C)]
struct Job {
    rank: u32,
    arrival: u32,
}

impl Ord for Job {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank.cmp(&other.rank)
    }
}

impl PartialOrd for Job {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Job {
    fn eq(&self, other: &Self) -> bool {
        self.rank == other.rank
    }
}

impl Eq for Job {}

proptest! {
    #![proptest_config(support::seeded(100))]

    #[test]
    fn the_map_agrees_with_btree_map(steps in steps()) {
        let (mut map, mut oracle) = (OrderedMap::new(&counting(1, 1)).unwrap(), BTreeMap::new());
        for (step, (kind, key, other)) in (0..).zip(steps) {
            match kind {
                0 => {
                    map.retain(|key, value| (key + value) % 5 != other % 5);
                    oracle.retain(|key, value| (key + *value) % 5 != other % 5);
                }
                1 => map = map.clone(),
                2..15 => {
                    let sum = oracle.entry(key).or_default();
                    *sum += other;
                    assert_eq!(map.update(key, |old| old.unwrap_or(0) + other).unwrap(), *sum);
                }
                15..55 => assert_eq!(map.insert(key, other).unwrap(), oracle.insert(key, other)),
                55..80 => assert_eq!(map.remove(&key), oracle.remove(&key)),
                80..83 => assert_eq!(map.pop_first(), oracle.pop_first()),
                83..86 => assert_eq!(map.pop_last(), oracle.pop_last()),
                86 if key < 20 => {
                    map.clear();
                    oracle.clear();
                }
                // Growth, with freed nodes about.
                87 if map.capacity() < 1000 => map.reserve(map.capacity() + 1 - map.len()).unwrap(),
                _ => {
                    let range = (bound(step, key), bound(step / 3, other));
                    let mut expected = oracle.clone().into_iter().filter(|(key, _)| range.contains(key));
                    let mut entries = map.range(range);
                    for turn in 0..=oracle.len() {
                        if key >> (turn % 7) & 1 == 0 {
                            assert_eq!(entries.next(), expected.next());
                        } else {
                            assert_eq!(entries.next_back(), expected.next_back());
                        }
                    }
                }
            }
            assert_eq!((map.len(), map.get(&other)), (oracle.len(), oracle.get(&other).copied()));
            assert_eq!(map.first(), oracle.first_key_value().map(|(&key, &value)| (key, value)));
            assert_eq!(map.last(), oracle.last_key_value().map(|(&key, &value)| (key, value)));
        }
        assert!(map.keys().eq(oracle.keys().copied()) && map.values().eq(oracle.values().copied()));
        assert_eq!(format!("{map:?}"), format!("{oracle:?}"));
    }

    #[test]
    fn the_set_agrees_with_btree_set(steps in steps()) {
        let (mut set, mut oracle) = (OrderedSet::new(&counting(1, 1)).unwrap(), BTreeSet::new());
        for (kind, key, other) in steps {
            match kind {
                0..60 => assert_eq!(set.insert(key).unwrap(), oracle.insert(key)),
                60..85 => assert_eq!(set.remove(&key), oracle.remove(&key)),
                85..90 => assert_eq!(set.pop_first(), oracle.pop_first()),
                90..95 => assert_eq!(set.pop_last(), oracle.pop_last()),
                _ => assert!(set.range(key..).eq(oracle.range(key..).copied())),
            }
            assert_eq!(set.contains(&other), oracle.contains(&other));
            assert_eq!((set.first(), set.last()), (oracle.first().copied(), oracle.last().copied()));
        }
        assert!(set.iter().rev().eq(oracle.into_iter().rev()));
    }

    #[test]
    fn equal_items_leave_the_queue_in_order_of_arrival(steps in steps()) {
        let (mut queue, mut oracle) = (PriorityQueue::new(&counting(1, 1)).unwrap(), BTreeSet::new());
        let pair = |job: Job| (job.rank, job.arrival);
        for (arrival, (kind, key, _)) in (0..).zip(steps) {
            let job = Job { rank: key as u32 % 8, arrival };
            match kind {
                0..65 => {
                    queue.push(job).unwrap();
                    oracle.insert(pair(job));
                }
                65..90 => assert_eq!(queue.pop().map(pair), oracle.pop_first()),
                _ => assert_eq!(queue.pop_max().map(pair), oracle.pop_last()),
            }
            assert_eq!(queue.peek().map(pair), oracle.first().copied());
            assert_eq!(queue.peek_max().map(pair), oracle.last().copied());
        }
        assert!(queue.iter().map(pair).eq(oracle));
    }
}

#[test]
fn the_queue_removes_one_of_several_equal_items() {
    let mut queue = PriorityQueue::new(&counting(1, 1)).unwrap();
    [4u64, 2, 4, 9].into_iter().for_each(|item| queue.push(item).unwrap());
    assert!(queue.remove(&4) && !queue.remove(&5));
    assert!(queue.iter().eq([2, 4, 9]));
}

/// Writes an update, growth included, under random, sorted and delete-heavy loads.
fn writes_per_update(n: u64) -> [f64; 5] {
    let memory = counting(1, 10);
    let mut shuffled: Vec<u64> = (0..n).collect();
    shuffled.shuffle(&mut support::rng(n));
    let average = |work: &mut dyn FnMut()| {
        let ((), counts) = memory.measure(work);
        assert!(counts.reads <= n * (4 * n.ilog2() as u64 + 12), "{counts:?}");
        counts.writes as f64 / n as f64
    };
    let (mut random, mut sorted) = (OrderedMap::new(&memory).unwrap(), OrderedMap::new(&memory).unwrap());
    let inserts = [
        average(&mut || shuffled.iter().for_each(|&key| assert_eq!(random.insert(key, key).unwrap(), None))),
        average(&mut || (0..n).for_each(|key| assert_eq!(sorted.insert(key, key).unwrap(), None))),
    ];
    let (in_order, scan) = memory.measure(|| random.keys().eq(0..n) && sorted.keys().rev().eq((0..n).rev()));
    assert!(in_order && scan.writes == 0 && scan.reads <= 2 * 4 * n, "{scan:?}");
    shuffled.shuffle(&mut support::rng(0));
    [
        inserts[0],
        inserts[1],
        average(&mut || shuffled.iter().for_each(|key| assert_eq!(random.remove(key), Some(*key)))),
        average(&mut || (0..n).for_each(|key| assert_eq!(sorted.pop_first(), Some((key, key))))),
        average(&mut || (0..n).for_each(|key| assert_eq!(sorted.insert(key, key).unwrap(), None))),
    ]
}

fn assert_flat_up_to(n: u64) {
    let (small, large) = (writes_per_update(1 << 10), writes_per_update(n));
    println!("{small:.2?} {large:.2?}");
    for (small, large) in small.into_iter().zip(large) {
        assert!(large <= 16.0 && (large - small).abs() < 0.3, "{small} at 2^10, {large} at {n}");
    }
}

#[test]
fn updates_write_a_constant() {
    assert_flat_up_to(1 << 15);
    // Just after it has doubled, growth weighs most.
    assert!(writes_per_update((1 << 12) + 1).iter().all(|&writes| writes <= 16.0));
}

#[test]
#[ignore = "slow: run in release"]
fn updates_write_a_constant_at_a_million_keys() {
    assert_flat_up_to(1 << 20);
}

#[test]
fn freed_nodes_are_reused() {
    let mut set = OrderedSet::with_capacity(&counting(1, 1), 10).unwrap();
    for key in 0..1000u64 {
        set.insert(key).unwrap();
        if set.len() == 10 {
            set.pop_first();
        }
    }
    assert_eq!((set.capacity(), set.first()), (10, Some(991)));
}

#[test]
fn a_set_that_cannot_grow_is_left_as_it_was() {
    let mut set = OrderedSet::with_capacity(&SmallMemory::new(&counting(20, 1)), 8).unwrap();
    (0..8u64).for_each(|key| assert!(set.insert(key).unwrap()));
    assert!(matches!(set.insert(8), Err(Error::SmallMemoryExhausted { .. })));
    assert!(matches!(set.reserve(usize::MAX), Err(Error::InvalidInput { .. })));
    assert!(set.iter().eq(0..8));
}

#[test]
fn the_map_uses_no_uncounted_memory() {
    assert_no_uncounted_memory(
        model(1, 10),
        1000,
        |memory, n| (memory.clone(), n as u64),
        |(memory, n)| {
            let mut map = OrderedMap::new(memory)?;
            (0..*n).try_for_each(|key| map.insert(key, key).map(drop))?;
            Ok((map.iter().count(), (0..*n).filter_map(|key| map.remove(&key)).count()))
        },
    );
}

#[test]
fn updates_at_one_end_seldom_walk_from_the_root() {
    let n = 1 << 16;
    let memory = counting(1, 1);
    let mut set = OrderedSet::with_capacity(&memory, 2 * n as usize).unwrap();
    let reads = [
        memory.measure(|| (n..2 * n).for_each(|key| assert!(set.insert(key).unwrap()))).1,
        memory.measure(|| (0..n).rev().for_each(|key| assert!(set.insert(key).unwrap()))).1,
        memory.measure(|| (0..n).for_each(|key| assert_eq!(set.pop_first(), Some(key)))).1,
        memory.measure(|| (n..2 * n).rev().for_each(|key| assert_eq!(set.pop_last(), Some(key)))).1,
    ];
    // The walk alone would read 16 links, and for an insertion as many keys.
    assert!(reads.iter().zip([20, 20, 10, 10]).all(|(counts, most)| counts.reads < most * n), "{reads:?}");
}

#[test]
fn on_ram_a_map_keeps_its_entries_however_it_grows() {
    let (mut map, mut oracle) = (OrderedMap::new(&Ram::default()).unwrap(), BTreeMap::new());
    for step in 0..120_000u32 {
        let key = if step % 1000 < 500 { step } else { step.wrapping_mul(2_654_435_761) >> 15 };
        assert_eq!(map.insert(key, step as u8).unwrap(), oracle.insert(key, step as u8));
        if step % 7 == 0 {
            assert_eq!(map.pop_first(), oracle.pop_first());
        }
    }
    assert!(map.iter().eq(oracle));
}
