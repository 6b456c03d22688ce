//! What the sorts read, write and hold.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use aram::{
    prelude::*,
    sort::{self, Algorithm},
};

use super::patterns;
use super::sorts::{Compare, measure};
use crate::support::{
    audit::assert_no_uncounted_memory,
    memory::{TestMemory, counting},
    model,
};

/// Reads and writes a key.
fn per_key(algorithm: Algorithm, keys: &[i64], small: usize) -> (f64, f64) {
    let counts = measure(algorithm, keys, small).unwrap();
    (counts.reads as f64 / keys.len() as f64, counts.writes as f64 / keys.len() as f64)
}

/// McIlroy's adversary decides each key as late as it can, so that every pivot is nearly the least.
#[test]
fn quicksort_survives_an_adversary() {
    let (n, memory) = (4096, counting(1, 8));
    let (mut keys, mut decided, mut candidate) = (vec![i64::MAX; n], 0, 0);
    let compare: Compare = &mut |&a, &b| {
        let (a, b) = (a as usize, b as usize);
        if keys[a] == i64::MAX && keys[b] == i64::MAX {
            keys[if a == candidate { a } else { b }] = decided;
            decided += 1;
        }
        candidate = [a, b].into_iter().find(|&index| keys[index] == i64::MAX).unwrap_or(candidate);
        keys[a].cmp(&keys[b])
    };
    let indices = memory.array_from_fn(n, |index| index as i64).unwrap();
    sort::run_by(Algorithm::Textbook, &indices, &mut memory.zeroed(n).unwrap(), compare).unwrap();
    let (reads, _) = per_key(Algorithm::Textbook, &keys, 1);
    assert!((24.0..60.0).contains(&reads), "{reads}");
}

#[test]
fn packed_beats_multiway_on_a_million_keys() {
    let keys = patterns::random(1 << 20);
    let (packed, multiway) =
        (per_key(Algorithm::Packed, &keys, 4096), per_key(Algorithm::Multiway, &keys, 4096));
    assert_eq!(multiway, (2.0, 2.0));
    assert!(packed.1 <= 1.17 && packed.0 + 8.0 * packed.1 <= 0.7 * 18.0, "{packed:?}");
}

#[test]
fn costs_follow_the_formulas_on_every_pattern() {
    let (n, small) = (1 << 14, 1024);
    for (name, keys) in patterns::all(n) {
        let cost = |algorithm| per_key(algorithm, &keys, small);
        assert_eq!(cost(Algorithm::Multiway), (2.0, 2.0), "{name}");
        // Runs of at least n/k = 57 keys have indices of 6 bits, ten to a word.
        let (reads, writes) = cost(Algorithm::Packed);
        assert!((writes - 1.1).abs() < 0.001 && (reads - 2.1).abs() < 0.001, "{name}: {reads}, {writes}");
        let (reads, writes) = cost(Algorithm::Sample);
        assert!(writes < 1.14 && reads < 2.18, "{name}: {reads}, {writes}");
        let (reads, writes) = cost(Algorithm::Selection);
        assert!(writes == 1.0 && reads == n.div_ceil(small * 2 / 3) as f64, "{name}: {reads}, {writes}");
        let (reads, writes) = cost(Algorithm::Tree);
        assert!(writes < 7.5 && reads < 4.0 * 14.0 + 8.0, "{name}: {reads}, {writes}");
        let (reads, writes) = cost(Algorithm::Textbook);
        assert!(writes < 15.0 && reads < 1.5 * 14.0, "{name}: {reads}, {writes}");
    }
}

#[test]
fn bounds_hold_when_one_merge_is_not_enough() {
    let keys = patterns::random(1 << 15);
    // Runs of 32 keys, merged 12 at a time.
    assert_eq!(per_key(Algorithm::Multiway, &keys, 32), (4.0, 4.0));
    // Runs of 5, 45, 405 and 3,645 keys.
    let (reads, writes) = per_key(Algorithm::Packed, &keys, 32);
    assert!(writes < 1.7 && reads < 5.7, "{reads}, {writes}");
    // Every bucket overflows, and is copied before `packed` sorts it.
    assert!(per_key(Algorithm::Sample, &keys, 32).1 < writes + 1.1);
}

#[test]
fn in_place_writes_each_key_once_if_it_fits_and_otherwise_twice() {
    for (n, writes) in [(1000, 1), (20_000, 2)] {
        let memory = counting(1000, 8);
        let mut values = memory.array_from(&patterns::random(n)).unwrap();
        let ((), counts) = memory.measure(|| sort::in_place(&mut values).unwrap());
        assert!(values.iter().is_sorted());
        assert_eq!((counts.reads, counts.writes), (writes * n as u64, writes * n as u64));
        let ((), counts) = memory.measure(|| sort::in_place(&mut values).unwrap());
        assert!(counts.reads <= n as u64 + 1 && counts.writes <= 1000 * (writes - 1), "{counts:?}");
        values.swap(n - 2, n - 1);
        sort::in_place(&mut values).unwrap();
        assert!(values.iter().is_sorted());
    }
}

#[test]
fn auto_is_within_a_tenth_of_the_cheapest() {
    for n in [5, 20, 100, 700, 3000, 20_000] {
        let keys = patterns::random(n);
        for small in [1, 3, 5, 8, 16, 64, 256, 2048] {
            // With thousands of passes selection takes long, and wins only for a greater ω than these.
            let costs: Vec<_> = (Algorithm::ALL.iter())
                .filter(|&&algorithm| algorithm != Algorithm::Selection || n / small <= 3000)
                .filter_map(|&algorithm| Some((algorithm, measure(algorithm, &keys, small).ok()?)))
                .collect();
            for omega in [1, 3, 10, 100, 1000] {
                let chosen = sort::choose(&counting(small, omega).zeroed::<i64>(n).unwrap());
                let cost = measure(chosen, &keys, small).unwrap().cost(omega);
                let (best, least) = costs.iter().min_by_key(|(_, counts)| counts.cost(omega)).unwrap();
                assert!(
                    cost as f64 <= 1.1 * least.cost(omega) as f64,
                    "n = {n}, M = {small}, ω = {omega}: {chosen:?} costs {cost}, {best:?} {least:?}"
                );
            }
        }
    }
}

#[test]
fn a_sample_costs_selection_little_and_keeps_it_stable() {
    let (n, memory) = (60_000, counting(26_000, 8));
    // Every key that the sample can find is less than all those that it cannot.
    let spotted = std::cell::RefCell::new(std::collections::HashSet::new());
    let indices = memory.array_from_fn(n, |index| index as i64).unwrap();
    let spy: Compare = &mut |a, b| {
        spotted.borrow_mut().extend([*a, *b]);
        if spotted.borrow().len() > n / 64 { resume_unwind(Box::new(())) } else { a.cmp(b) }
    };
    let mut output = memory.zeroed(n).unwrap();
    catch_unwind(AssertUnwindSafe(|| sort::run_by(Algorithm::Selection, &indices, &mut output, spy)))
        .unwrap_err();
    let misleading = (0..n as i64).map(|i| if spotted.borrow().contains(&i) { -i } else { i }).collect();
    for (name, keys) in patterns::all(n).into_iter().chain([("misleading", misleading)]) {
        let (reads, writes) = per_key(Algorithm::Selection, &keys, 26_000);
        let rounds = if name == "misleading" { 5.0 } else { 4.0 };
        assert!(writes == 1.0 && (rounds..rounds + 0.02).contains(&reads), "{name}: {reads}");
        let compare: Compare = &mut |a, b| (keys[*a as usize] >> 3).cmp(&(keys[*b as usize] >> 3));
        sort::run_by(Algorithm::Selection, &indices, &mut output, compare).unwrap();
        assert!(
            output.iter().map(|index| (keys[index as usize] >> 3, index)).is_sorted_by(|a, b| a < b),
            "{name}"
        );
    }
}

#[test]
fn no_sort_uses_uncounted_memory() {
    let prepare = |memory: &TestMemory, n| {
        (memory.array_from(&patterns::random(n)).unwrap(), memory.zeroed(n).unwrap())
    };
    for &algorithm in Algorithm::ALL {
        assert_no_uncounted_memory(model(256, 8), 1000, prepare, |(input, output)| {
            sort::run(algorithm, input, output)
        });
    }
    assert_no_uncounted_memory(model(256, 8), 1000, prepare, |(values, _)| sort::in_place(values));
}

#[test]
fn on_plain_ram_a_long_sort_goes_through_the_cache_and_gives_the_rest_back() {
    for (omega, in_passes) in [(1, true), (2, false)] {
        let (memory, n) = (counting(1 << 22, omega), (1 << 20) + 1);
        let keys = memory.array_from_fn(n, |i| (i * 7919 % n) as u64).unwrap();
        let mut sorted = memory.zeroed(n).unwrap();
        let counts = memory.measure(|| sort::auto(&keys, &mut sorted).unwrap()).1;
        assert!(sorted.iter().eq(0..n as u64));
        assert_eq!((counts.reads > n as u64, memory.small_free()), (in_passes, 1 << 22));
    }
}
