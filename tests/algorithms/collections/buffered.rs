use std::{
    cmp::Reverse,
    collections::{BTreeMap, BinaryHeap},
    iter,
    ops::{Bound, RangeBounds},
};

use aram::{
    Error, SmallMemory,
    collections::{BufferedMap, BufferedQueue, Structure, choose_map, choose_queue},
    prelude::*,
};
use proptest::prelude::*;
use rand::RngExt;

use crate::support::{
    self,
    audit::assert_no_uncounted_memory,
    memory::{TestMemory, counting},
    model,
};

fn paged(words: usize, omega: u64, page_bytes: usize) -> TestMemory {
    TestMemory::paged(Ram::new(model(words, omega).with_page_bytes(page_bytes).unwrap()))
}

fn random_keys(n: u64) -> Vec<u64> {
    let mut rng = support::rng(n);
    (0..n).map(|_| rng.random()).collect()
}

/// Bursts of one kind of operation, on keys that ascend, descend, repeat or jump about.
fn bursts() -> impl Strategy<Value = Vec<(u8, Vec<u32>)>> {
    let keys = (0..2000u32, prop::sample::select(vec![0, 1, 2, 1999, 777]), prop_oneof![0..4u32, 0..400u32])
        .prop_map(|(first, step, len)| (0..len).map(|i| (first + i * step) % 2000).collect());
    prop::collection::vec((0..20u8, keys), 0..60)
}

fn pages() -> impl Strategy<Value = usize> {
    prop::sample::select(vec![8, 16, 64, 256, 4096])
}

proptest! {
    #![proptest_config(support::seeded(150))]

    #[test]
    fn the_queue_agrees_with_binary_heap(bursts in bursts(), words in 38..300usize, page in pages()) {
        let mut queue = BufferedQueue::with_small_words(&paged(words, 3, page), words).unwrap();
        let mut oracle = BinaryHeap::new();
        for (kind, keys) in bursts {
            if kind == 0 && keys.len() < 2 {
                queue.clear();
                oracle.clear();
            }
            for key in keys {
                if kind < 15 {
                    queue.push([key, 1, key % 3]).unwrap();
                    oracle.push(Reverse([key, 1, key % 3]));
                }
                if kind > 10 {
                    assert_eq!(queue.pop().map(Reverse), oracle.pop());
                }
                assert_eq!((queue.len(), queue.peek().map(Reverse)), (oracle.len(), oracle.peek().copied()));
            }
        }
        assert!(iter::from_fn(|| queue.pop().map(Reverse)).eq(iter::from_fn(|| oracle.pop())));
    }

    #[test]
    fn the_map_agrees_with_btree_map(bursts in bursts(), words in 204..600usize, page in pages()) {
        let mut map = BufferedMap::with_small_words(&paged(words, 3, page), words).unwrap();
        let mut oracle = BTreeMap::new();
        for (burst, (kind, keys)) in (0u64..).zip(bursts) {
            let keys: Vec<u64> = keys.into_iter().map(u64::from).collect();
            if kind == 0 && keys.len() < 2 {
                map.clear();
                oracle.clear();
            } else if kind == 1 {
                map.flush().unwrap();
            }
            for &key in &keys {
                if kind < 10 || kind > 16 && key % 2 == 0 {
                    map.insert(key, burst).unwrap();
                    oracle.insert(key, burst);
                } else if !(14..17).contains(&kind) {
                    map.remove(&key).unwrap();
                    oracle.remove(&key);
                }
                if (14..18).contains(&kind) {
                    assert_eq!(map.get(&(key + 1)), oracle.get(&(key + 1)).copied());
                }
            }
            let bound = |key: Option<&u64>| match key {
                Some(&key) if key % 2 == burst % 2 => Bound::Included(key),
                Some(&key) => Bound::Excluded(key),
                None => Bound::Unbounded,
            };
            let range = (bound(keys.get(1)), bound(keys.last()));
            if burst % 3 == 0 {
                let expected = oracle.iter().filter(|(key, _)| range.contains(key));
                assert!(map.range(range).eq(expected.map(|(&key, &value)| (key, value))));
            }
        }
        assert!((0..2000).all(|key| map.contains_key(&key) == oracle.contains_key(&key)));
        assert!(map.iter().eq(oracle));
    }
}

/// The reads and writes of pushing and popping `keys`, over the pages that they fill.
fn queue_passes(keys: &[u64], words: usize, page_bytes: usize) -> (f64, f64) {
    let memory = paged(words, 10, page_bytes);
    let mut queue = BufferedQueue::with_small_words(&memory, words).unwrap();
    let ((), pushes) = memory.measure(|| keys.iter().for_each(|&key| queue.push(key).unwrap()));
    let (popped, pops) = memory.measure(|| iter::from_fn(|| queue.pop()).collect::<Vec<_>>());
    assert!(popped.is_sorted() && popped.len() == keys.len() && pops.writes == 0);
    let pages = (keys.len() * 8) as f64 / page_bytes as f64;
    ((pushes.reads + pops.reads) as f64 / pages, pushes.writes as f64 / pages)
}

#[test]
fn the_queue_moves_an_item_once_and_then_once_a_merge() {
    assert_eq!(queue_passes(&random_keys(3600), 4096, 8), (0.0, 0.0));
    for (n, words, page_bytes) in [(50_000, 1024, 8), (50_000, 2048, 64), (1 << 17, 16_384, 4096)] {
        let (reads, writes) = queue_passes(&random_keys(n), words, page_bytes);
        assert!(reads <= 1.0 && writes <= 1.0, "{reads}, {writes} at M = {words}");
    }
    // There are 9 places for runs of 34 items, and 20,000 / 34 is under C(9 + 5 − 1, 5).
    let (reads, writes) = queue_passes(&random_keys(20_000), 64, 8);
    assert!(reads <= writes && writes <= 5.0, "{reads}, {writes}");
    for keys in [(0..20_000).collect(), (0..20_000).rev().collect(), vec![7; 20_000]] {
        assert!(queue_passes(&keys, 64, 8).1 <= 1.0);
    }
}

#[test]
fn a_queue_in_steady_use_reuses_its_space() {
    // Small memory as the large one puts a limit on the space.
    let (memory, mut rng) = (SmallMemory::new(&counting(1 << 15, 10)), support::rng(0));
    let mut queue = BufferedQueue::with_small_words(&memory, 256).unwrap();
    (0..4000).for_each(|_| queue.push(rng.random_range(0..1000u64)).unwrap());
    for _ in 0..100_000 {
        let now = queue.pop().unwrap();
        queue.push(now + rng.random_range(0..1000)).unwrap();
    }

    let refused = (0..).map(|_| queue.push(rng.random())).position(|result| result.is_err()).unwrap();
    assert!(matches!(queue.push(0), Err(Error::SmallMemoryExhausted { .. })));
    let popped: Vec<_> = iter::from_fn(|| queue.pop()).collect();
    assert!(popped.is_sorted() && popped.len() == 4000 + refused);
}

#[test]
fn the_map_writes_in_order_and_reads_a_page_a_look_up() {
    let (memory, keys, pages) = (paged(16_384, 10, 4096), random_keys(1 << 16), 256);
    let mut map = BufferedMap::new(&memory).unwrap();
    let cost = |work: &mut dyn FnMut()| {
        let ((), counts) = memory.measure(work);
        (counts.reads, counts.writes)
    };
    let (reads, writes) = cost(&mut || keys.iter().for_each(|&key| map.insert(key, !key).unwrap()));
    assert!(reads <= 32 && writes <= pages + 16, "{reads}, {writes}");
    let (reads, writes) = cost(&mut || assert_eq!(map.iter().count(), keys.len()));
    assert!(reads <= 4 * pages && writes == 0, "{reads}, {writes}");
    let (reads, writes) = cost(&mut || assert!(keys.iter().all(|key| map.get(key) == Some(!key))));
    assert!(reads <= (1 << 16) + 12 * pages && writes <= pages, "{reads}, {writes}");
    let (reads, writes) =
        cost(&mut || keys.iter().try_for_each(|key| map.remove(key)).and(map.flush()).unwrap());
    assert!(reads <= 32 && writes <= pages + 40, "{reads}, {writes}");
    assert_eq!(cost(&mut || map.clear()), (0, 0));
}

#[test]
fn keys_in_order_are_written_once_and_found_at_once() {
    let n = 20_000;
    for keys in [(0..n).collect::<Vec<u64>>(), (0..n).rev().collect()] {
        let memory = paged(512, 10, 8);
        let mut map = BufferedMap::new(&memory).unwrap();
        let ((), counts) = memory.measure(|| {
            keys.iter().try_for_each(|&key| map.insert(key, key)).and(map.flush()).unwrap();
            assert!(keys.iter().all(|key| map.get(key) == Some(*key)));
        });
        assert!(counts.writes == 2 * n && counts.reads < 2 * n + 200, "{counts:?}");
    }
}

#[test]
fn a_map_that_fits_is_never_written() {
    let memory = paged(1024, 10, 8);
    let mut map = BufferedMap::new(&memory).unwrap();
    let ((), counts) = memory.measure(|| {
        for key in 0..5000u64 {
            map.insert(key + 200, key).and(map.remove(&key)).unwrap();
        }
        assert!(map.iter().map(|(key, _)| key).eq(5000..5200));
    });
    assert_eq!((counts.reads, counts.writes), (0, 0));
}

#[test]
fn too_little_small_memory_is_an_error_and_is_not_chosen() {
    let least = |error| match error {
        Error::SmallMemoryTooSmall { least, .. } => least,
        other => panic!("{other}"),
    };
    assert_eq!(least(BufferedQueue::<u64, _>::new(&paged(32, 1, 8)).unwrap_err()), 33);
    assert_eq!(least(BufferedMap::<u64, u64, _>::new(&paged(203, 1, 8)).unwrap_err()), 204);
    assert!(BufferedQueue::<u64, _>::new(&paged(33, 1, 8)).is_ok());
    assert!(BufferedMap::<u64, u64, _>::new(&paged(204, 1, 8)).is_ok());

    let choices = |memory| [choose_queue::<u64>(&memory, 1 << 18), choose_map::<u64, u64>(&memory, 1 << 18)];
    assert_eq!(choices(paged(16, 10, 8)), [Structure::Tree; 2]);
    assert_eq!(choices(paged(16, 1, 64)), [Structure::Textbook; 2]);
    assert_eq!(choices(paged(4096, 10, 8)), [Structure::Buffered; 2]);
    assert_eq!(choices(paged(32_768, 10, 4096)), [Structure::Buffered; 2]);
    // The cache holds this map, but the buffer does not.
    assert_eq!(choose_map::<u64, u64>(&paged(4096, 10, 4096), 1000), Structure::Textbook);
}

#[test]
fn they_use_no_uncounted_memory() {
    assert_no_uncounted_memory(
        model(512, 10),
        5000,
        |memory, n| (memory.clone(), n as u64),
        |(memory, n)| {
            let mut keys = (0..*n).map(|key| key.wrapping_mul(0x9e37_79b9_7f4a_7c15));
            let (mut queue, mut map) =
                (BufferedQueue::with_small_words(memory, 256)?, BufferedMap::new(memory)?);
            keys.try_for_each(|key| queue.push(key).and(map.insert(key, ())))?;
            Ok(iter::from_fn(|| queue.pop()).filter(|key| map.contains_key(key)).count())
        },
    );
}

#[test]
fn the_memory_that_an_error_advises_is_enough() {
    let maps = |count, words, page| {
        let memory = paged(words, 10, page);
        (0..count).map(|_| BufferedMap::<u64, u64, _>::new(&memory)).collect::<Result<Vec<_>, _>>().map(drop)
    };
    for (words, page) in [(100, 8), (300, 8), (1000, 64), (5000, 4096), (65_536, 8), (65_536, 4096)] {
        let (count, error) = (1..).find_map(|count| Some((count, maps(count, words, page).err()?))).unwrap();
        let Error::SmallMemoryTooSmall { least, .. } = error else { panic!("{error}") };
        maps(count, least, page).unwrap();
    }
}

#[test]
fn they_work_at_their_least_memory_with_pages_of_every_size() {
    let (keys, mut sorted) = (random_keys(600), random_keys(600));
    sorted.sort_unstable();
    for page in (3..=16).map(|log| 1 << log) {
        let mut queue = BufferedQueue::new(&paged(33, 10, page)).unwrap();
        let mut map = BufferedMap::new(&paged(204, 10, page)).unwrap();
        keys.iter().try_for_each(|&key| queue.push(key).and(map.insert(key, !key))).unwrap();
        assert!(iter::from_fn(|| queue.pop()).eq(sorted.iter().copied()));
        assert!(keys.iter().all(|key| map.get(key) == Some(!key)));
    }
}

#[test]
fn on_plain_ram_a_queue_keeps_to_the_cache() {
    let held = |omega| {
        let memory = Ram::new(Model::new(1 << 21, omega).unwrap());
        let _queue = BufferedQueue::<u64, _>::new(&memory).unwrap();
        (1 << 21) - memory.small_free()
    };
    assert!(held(1) < 1 << 16 && held(2) > 1 << 20, "{} and {} words", held(1), held(2));
}
