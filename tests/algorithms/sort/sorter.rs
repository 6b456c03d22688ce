//! The sorter of elements.

use aram::{Error, Region, prelude::*, sort::Sorter};

use super::{pages::paged, patterns};
use crate::support::{audit::assert_no_uncounted_memory, memory::TestMemory, model};

/// Checks the answer, and returns the reads and writes over the pages that the keys fill.
fn passes(keys: &[i64], is_distinct: bool, memory: &TestMemory) -> (f64, f64) {
    let (sorted, counts) = memory.measure(|| {
        let sorter = Sorter::new(memory).unwrap();
        let mut sorter = if is_distinct { sorter.distinct() } else { sorter };
        keys.iter().for_each(|&key| sorter.push(key).unwrap());
        sorter.finish().unwrap().collect::<Vec<_>>()
    });
    let mut expected = keys.to_vec();
    expected.sort();
    if is_distinct {
        expected.dedup();
    }
    assert!(sorted == expected, "{} keys in {:?}", keys.len(), memory.model());
    let pages = (8 * keys.len()) as f64 / memory.model().page_bytes() as f64;
    (counts.reads as f64 / pages, counts.writes as f64 / pages)
}

#[test]
fn it_sorts_every_pattern_in_any_memory() {
    for (_, keys) in [0, 1, 4, 5, 60, 3000].into_iter().flat_map(patterns::all) {
        for (small, page) in [(15, 8), (15, 4096), (16, 16), (64, 8), (64, 64), (300, 256), (4096, 4096)] {
            passes(&keys, false, &paged(small, 10, page));
            passes(&keys, true, &paged(small, 10, page));
        }
    }
    let refused = Sorter::<i64, _>::new(&paged(14, 10, 8));
    assert!(matches!(refused, Err(Error::SmallMemoryTooSmall { least: 15, .. })));
}

#[test]
fn it_writes_nothing_and_then_each_key_once() {
    let random = |n, small, page| passes(&patterns::random(n), false, &paged(small, 10, page));
    assert_eq!(random(1024 - 11, 1024, 8), (0.0, 0.0));
    for n in [1024, 20_000, 1024 * 1024 / 11] {
        let (reads, writes) = random(n, 1024, 8);
        assert!(reads <= 1.0 && writes == 1.0, "{n}: {reads}, {writes}");
    }
    let (reads, writes) = random(10 * 2048 * 2048 / 2 / 128, 2048, 1024);
    assert!(reads <= 20.0 && writes <= 1.01, "{reads}, {writes}");
    assert!((1.1..=2.0).contains(&random(100_000, 512, 8).1));
    let few: Vec<_> = patterns::random(20_000).iter().map(|key| key % 200).collect();
    assert_eq!(passes(&few, true, &paged(1024, 10, 8)), (0.0, 0.0));
}

#[test]
fn a_full_memory_loses_no_key() {
    let memory = TestMemory::new(Region::new(model(64, 10), vec![0; 20_000].leak()));
    let (mut sorter, keys) = (Sorter::by(&memory, |a: &i64, b| b.cmp(a)).unwrap(), patterns::random(9000));
    let other = memory.zeroed::<u8>(10_000).unwrap();
    let taken = keys.iter().position(|&key| sorter.push(key).is_err()).unwrap();
    assert!(sorter.push(0).is_err());
    drop(other);
    sorter.push(keys[taken]).unwrap();
    let mut expected = keys[..=taken].to_vec();
    expected.sort_by(|a, b| b.cmp(a));
    assert!(sorter.finish().unwrap().eq(expected));
}

#[test]
fn it_uses_no_uncounted_memory() {
    let prepare = |memory: &TestMemory, n| (memory.clone(), patterns::random(n));
    assert_no_uncounted_memory(model(256, 8), 5000, prepare, |(memory, keys)| {
        let mut sorter = Sorter::new(memory)?;
        keys.iter().try_for_each(|&key| sorter.push(key))?;
        Ok(sorter.finish()?.count())
    });
}
