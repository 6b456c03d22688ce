//! Sorting on `Paged`, where the counts are pages.

use aram::{
    Counts, Error,
    prelude::*,
    sort::{self, Algorithm},
};

use super::patterns;
use crate::support::memory::TestMemory;
use crate::support::model;

/// Twelve bytes, so that records straddle pages.
type Record = [u32; 3];

pub fn paged(small: usize, omega: u64, page: usize) -> TestMemory {
    TestMemory::paged(Ram::new(model(small, omega).with_page_bytes(page).unwrap()))
}

fn records(keys: &[i64]) -> Vec<Record> {
    keys.iter().map(|key| key.abs_diff(i64::MIN)).map(|key| [(key >> 32) as u32, key as u32, 7]).collect()
}

#[derive(Clone, Copy, Debug)]
enum Call {
    Run(Algorithm),
    Auto,
    InPlace,
}

/// Checks the answer, and returns the cost. The arrays start `offset` records into a page.
fn measure(call: Call, records: &[Record], offset: usize, memory: &TestMemory) -> Counts {
    let padded = [&records[..offset], records].concat();
    let [input, mut output] = [(); 2].map(|()| memory.array_from(&padded).unwrap());
    let (input, mut output) = (input.view(offset..), output.view_mut(offset..));
    let (result, counts) = memory.measure(|| match call {
        Call::Run(algorithm) => sort::run(algorithm, &input, &mut output),
        Call::Auto => sort::auto(&input, &mut output),
        Call::InPlace => sort::in_place(&mut output),
    });
    result.unwrap();
    let mut expected = records.to_vec();
    expected.sort();
    assert!(output.to_vec() == expected, "{call:?} in {:?}", memory.model());
    counts
}

#[test]
fn auto_costs_little_more_than_textbook_at_any_page_size() {
    for (name, keys) in patterns::all(2000) {
        let records = records(&keys);
        for (small, page) in [(7, 64), (64, 16), (64, 64), (64, 256), (64, 4096), (200, 256), (2048, 4096)] {
            let textbook = measure(Call::Run(Algorithm::Textbook), &records, 5, &paged(small, 1, page));
            for omega in [1, 30] {
                let memory = paged(small, omega, page);
                let ratio = measure(Call::Auto, &records, 5, &memory).cost(omega) as f64
                    / textbook.cost(omega) as f64;
                assert!(ratio <= 1.1, "{name} in {:?}: {ratio}", memory.model());
                measure(Call::InPlace, &records, 5, &memory);
            }
        }
    }
}

#[test]
fn dearer_writes_buy_fewer_passes_with_more_reads() {
    let (records, pages) = (records(&patterns::random(1 << 14)), 768);
    let per_page = |call, omega| {
        let counts = measure(call, &records, 0, &paged(512, omega, 256));
        (counts.reads as f64 / pages as f64, counts.writes as f64 / pages as f64)
    };
    let [cheap, dear, dearest] = [1, 20, 1000].map(|omega| per_page(Call::Auto, omega));
    assert!(cheap.1 == 3.0 && dear.1 == 2.0 && dearest.1 == 1.0, "{cheap:?}, {dear:?}, {dearest:?}");
    assert!(cheap.0 < dear.0 && dear.0 < 10.0, "{cheap:?}, {dear:?}");
    assert_eq!(per_page(Call::InPlace, 20).1, 2.0);
}

#[test]
fn ordered_keys_and_few_keys_take_one_pass() {
    let (memory, pages) = (paged(1024, 10, 256), 192);
    for (name, keys) in patterns::all(4096) {
        let counts = measure(Call::Auto, &records(&keys), 0, &memory);
        if ["ascending", "descending", "all equal", "sawtooth", "extremes"].contains(&name) {
            assert!(counts.writes == pages && counts.reads <= 2 * pages + 16, "{name}: {counts:?}");
        }
    }
    let mut keys: Vec<_> = (0..4096).collect();
    // The one pair out of order lies across the end of a block.
    keys.swap(2047, 2048);
    assert!(measure(Call::Auto, &records(&keys), 0, &memory).reads > 3 * pages);
}

#[test]
fn every_sort_works_in_the_least_memory_that_it_names_at_every_page_size() {
    let records = records(&patterns::random(150));
    for (page, omega) in
        (3..=20).map(|log| 1 << log).flat_map(|page| [1, 10, u64::MAX].map(|omega| (page, omega)))
    {
        for &algorithm in Algorithm::ALL {
            let memory = paged(1, omega, page);
            let mut output = memory.zeroed(records.len()).unwrap();
            let least = match sort::run(algorithm, &memory.array_from(&records).unwrap(), &mut output) {
                Err(Error::SmallMemoryTooSmall { least, .. }) => least,
                other => other.map(|()| 1).unwrap(),
            };
            for small in [least, least + 1, least.max(page / 8), least.max(page / 4 + 1)] {
                for call in [Call::Run(algorithm), Call::Auto, Call::InPlace] {
                    measure(call, &records, 1, &paged(small, omega, page));
                }
            }
        }
    }
}

/// Small memory is ample here, so the merge goes by batches.
#[test]
fn a_merge_of_few_runs_moves_each_page_twice() {
    for (name, keys) in patterns::all(12_800) {
        let counts = measure(Call::Run(Algorithm::External), &records(&keys), 0, &paged(8192, 1, 256));
        assert_eq!((counts.reads, counts.writes), (2 * 600, 2 * 600), "{name}");
        measure(Call::InPlace, &records(&keys), 5, &paged(8192, 1, 256));
    }
}

#[test]
fn a_slow_sort_is_chosen_only_to_save_a_third() {
    // Selection takes 61 rounds, and the merge costs about 2ω + 2.
    let choice = |omega| sort::choose(&paged(1 << 16, omega, 4096).zeroed::<u64>(2_600_000).unwrap());
    assert_eq!([choice(100), choice(200)], [Algorithm::External, Algorithm::Selection]);
}
