use std::{
    cmp::Ordering,
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
};

use aram::{
    Counts, Error, Region,
    prelude::*,
    sort::{self, Algorithm},
};
use proptest::prelude::*;

use super::patterns;
use crate::support::{
    self,
    audit::assert_no_uncounted_memory,
    memory::{TestMemory, counting},
    model,
};

/// One type for every comparator, so that the sorts are compiled for it once.
type Compare<'a, T = i64> = &'a mut dyn FnMut(&T, &T) -> Ordering;

fn sorted(keys: &[i64]) -> Vec<i64> {
    let mut keys = keys.to_vec();
    keys.sort();
    keys
}

/// Checks the answer, and returns the cost.
fn measure(algorithm: Algorithm, keys: &[i64], small: usize) -> Result<Counts, Error> {
    let memory = counting(small, 8);
    let (input, mut output) = (memory.array_from(keys)?, memory.zeroed(keys.len())?);
    let (result, counts) = memory.measure(|| sort::run(algorithm, &input, &mut output));
    result?;
    assert!(output.to_vec() == sorted(keys), "{algorithm:?} with n = {}, M = {small}", keys.len());
    Ok(counts)
}

/// Reads and writes a key.
fn per_key(algorithm: Algorithm, keys: &[i64], small: usize) -> (f64, f64) {
    let counts = measure(algorithm, keys, small).unwrap();
    (counts.reads as f64 / keys.len() as f64, counts.writes as f64 / keys.len() as f64)
}

#[test]
fn every_sort_handles_every_pattern() {
    for n in [0, 1, 2, 3, 8, 9, 12, 65, 700] {
        for ((name, keys), small) in patterns::all(n).iter().flat_map(|keys| [11, 64, 300].map(|m| (keys, m)))
        {
            for &algorithm in Algorithm::ALL {
                measure(algorithm, keys, small).unwrap();
            }
            let mut values = counting(small, 8).array_from(keys).unwrap();
            sort::in_place(&mut values).unwrap();
            assert_eq!(values.to_vec(), sorted(keys), "{name}");
        }
    }
}

/// These types find their buckets through a table, and the wide ones have a vector kernel.
#[test]
fn sample_sorts_integers_of_any_spread() {
    fn assert_sorts<T: Element + Ord>(name: &str, keys: impl Iterator<Item = T>) {
        let (memory, mut keys) = (counting(1024, 8), keys.collect::<Vec<_>>());
        let mut output = memory.zeroed(keys.len()).unwrap();
        sort::sample(&memory.array_from(&keys).unwrap(), &mut output).unwrap();
        keys.sort();
        assert!(output.to_vec() == keys, "{name}");
    }
    for (name, keys) in patterns::all(20_000) {
        assert_sorts(name, keys.iter().copied());
        assert_sorts(name, keys.iter().map(|&key| key as u64));
        assert_sorts(name, keys.iter().map(|&key| key as u32));
    }
}

/// With room to spare, keys are sorted by the digits of a field that the comparator seems to follow.
#[test]
fn a_wrong_guess_of_the_key_does_no_harm() {
    let ranks: [fn(i64) -> i64; 5] = [
        |key| key,
        |key| !key,
        |key| key << 32,
        // These agree with the first on most pairs.
        |key| if key % 97 == 0 { !key } else { key },
        |key| key ^ (key & 0xff) << 44,
    ];
    let mut nearly_sorted = sorted(&patterns::random(3000));
    (0..3000).step_by(70).for_each(|index| nearly_sorted.swap(index, index * 7 % 3000));
    let clustered = patterns::random(3000).iter().map(|key| key & !0x00ff_ffff_ffff_0000).collect();
    for (name, keys) in
        patterns::all(3000).into_iter().chain([("nearly sorted", nearly_sorted), ("clustered", clustered)])
    {
        for rank in ranks {
            let mut values = counting(8192, 8).array_from(&keys).unwrap();
            let compare: Compare = &mut |a, b| rank(*a).cmp(&rank(*b));
            sort::in_place_by(&mut values, compare).unwrap();
            assert!(
                values.iter().is_sorted_by_key(rank) && sorted(&values.to_vec()) == sorted(&keys),
                "{name}"
            );
        }
    }
}

proptest! {
    #![proptest_config(support::seeded(150))]

    /// Elements of twelve bytes: a key, and a position that shows what becomes of ties.
    #[test]
    fn records_sort_and_stable_sorts_are_stable(
        keys in (1..500u32).prop_flat_map(|limit| prop::collection::vec(0..limit, 0..600)),
        small in 12..200usize,
    ) {
        let records: Vec<_> = (0..).zip(keys).map(|(position, key)| [key, position, !key]).collect();
        let mut expected = records.clone();
        expected.sort();
        let memory = counting(small, 8);
        let input = memory.array_from(&records).unwrap();
        for &algorithm in Algorithm::ALL {
            let mut output = memory.zeroed(records.len()).unwrap();
            sort::run_by_key(algorithm, &input, &mut output, |record| record[0]).unwrap();
            let mut output = output.to_vec();
            prop_assert!(output.is_sorted_by_key(|record| record[0]), "{algorithm:?}");
            if !algorithm.is_stable() {
                output.sort();
            }
            prop_assert_eq!(&output, &expected, "{:?}", algorithm);
        }
    }
}

#[test]
fn the_least_small_memory_that_a_sort_names_is_enough() {
    let keys = patterns::random(100);
    let least = |algorithm| match measure(algorithm, &keys, 1) {
        Err(Error::SmallMemoryTooSmall { least, .. }) => {
            measure(algorithm, &keys, least).map(|_| least).unwrap()
        }
        other => other.map(|_| 1).unwrap(),
    };
    assert_eq!(Algorithm::ALL.iter().copied().map(least).collect::<Vec<_>>(), [1, 1, 5, 7, 11, 2, 2, 5]);
}

#[test]
fn an_output_of_another_length_is_an_error() {
    let memory = counting(64, 8);
    let error = sort::auto(&memory.zeroed::<i64>(3).unwrap(), &mut memory.zeroed(2).unwrap()).unwrap_err();
    assert_eq!(error.to_string(), "cannot sort 3 elements into an output of 2");
}

#[test]
fn floats_take_the_total_order() {
    let expected = [-f64::NAN, f64::NEG_INFINITY, -1.0, -0.0, 0.0, 1.0, f64::INFINITY, f64::NAN];
    let bits = expected.map(|float| float.to_bits() as i64);
    let mut values = counting(5, 8).array_from(&[5, 7, 0, 4, 3, 6, 1, 2].map(|rank| bits[rank])).unwrap();
    let compare: Compare = &mut |a, b| f64::from_bits(*a as u64).total_cmp(&f64::from_bits(*b as u64));
    sort::in_place_by(&mut values, compare).unwrap();
    assert_eq!(values.to_vec(), bits);
}

#[test]
fn floats_of_any_mix_of_signs_sort_either_way() {
    let memory = counting(1 << 16, 8);
    for (len, negatives) in
        [511, 512, 1100, 9000].into_iter().flat_map(|len| [0, 1, 30, 50, 99].map(|it| (len, it)))
    {
        let signed =
            |key: i64| (key >> 8).abs() as f64 * if key.rem_euclid(100) < negatives { -1.0 } else { 1.0 };
        let mut keys: Vec<_> = patterns::random(len).into_iter().map(signed).collect();
        let (input, mut output) = (memory.array_from(&keys).unwrap(), memory.zeroed(len).unwrap());
        keys.sort_by(f64::total_cmp);
        sort::auto_by(&input, &mut output, f64::total_cmp).unwrap();
        assert!(output.to_vec() == keys, "{len} keys, {negatives}% negative");
        sort::auto_by(&input, &mut output, |a, b| b.total_cmp(a)).unwrap();
        assert!(output.iter().rev().eq(keys), "{len} keys, {negatives}% negative, descending");
    }
}

/// `misbehave` gets the number of the comparison, and the true answer.
fn assert_nothing_is_lost(misbehave: impl Fn(u64, Ordering) -> Ordering) {
    for (n, small, omega) in
        [(300, 1, 8), (300, 11, 8), (300, 40, 1), (300, 128, 8), (300, 128, 1000), (600, 2048, 8)]
    {
        let (keys, memory) = (patterns::random(n), counting(small, omega));
        for algorithm in Algorithm::ALL.iter().copied().map(Some).chain([None]) {
            let (mut values, mut output) = (memory.array_from(&keys).unwrap(), memory.zeroed(n).unwrap());
            let mut calls = 0;
            let compare: Compare = &mut |a, b| {
                calls += 1;
                misbehave(calls, a.cmp(b))
            };
            let outcome = catch_unwind(AssertUnwindSafe(|| match algorithm {
                Some(algorithm) => sort::run_by(algorithm, &values, &mut output, compare),
                None => sort::in_place_by(&mut values, compare),
            }));
            assert_eq!((sorted(&values.to_vec()), memory.small_free()), (sorted(&keys), small));
            match outcome {
                Ok(Ok(())) if algorithm.is_some() => assert_eq!(sorted(&output.to_vec()), sorted(&keys)),
                Err(panic) if !panic.is::<()>() => {
                    let message = panic.downcast_ref::<&str>();
                    assert!(message.is_some_and(|text| text.contains("total order")), "{algorithm:?}");
                }
                _ => {}
            }
        }
    }
}

#[test]
fn a_panicking_comparator_loses_no_element() {
    for last in (1..3000).step_by(150) {
        assert_nothing_is_lost(|call, truth| if call == last { resume_unwind(Box::new(())) } else { truth });
    }
}

#[test]
fn an_inconsistent_comparator_loses_no_element() {
    assert_nothing_is_lost(|_, _| Ordering::Less);
    assert_nothing_is_lost(|_, _| Ordering::Greater);
    for period in [2, 7, 500] {
        assert_nothing_is_lost(|call, truth| if call % period == 0 { truth.reverse() } else { truth });
    }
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
fn auto_sorts_in_whatever_room_there_is() {
    let keys = patterns::random(5000);
    for (small, page, spare) in [(256, 8, 0), (256, 8, 6000), (256, 256, 0), (64, 64, 41_000), (4, 8, 0)] {
        let memory = TestMemory::new(Region::new(
            model(small, 10).with_page_bytes(page).unwrap(),
            vec![0; 80_008 + spare].leak(),
        ));
        let (input, mut output) = (memory.array_from(&keys).unwrap(), memory.zeroed(keys.len()).unwrap());
        sort::auto(&input, &mut output).unwrap();
        assert!(output.to_vec() == sorted(&keys));
    }
}

#[test]
fn a_memory_that_nobody_observes_sees_whether_keys_are_in_order() {
    let memory = TestMemory::new(Region::new(model(256, 10), vec![0; 1 << 20].leak()));
    for (name, keys) in patterns::all(2000) {
        let (input, mut output) = (memory.array_from(&keys).unwrap(), memory.zeroed(keys.len()).unwrap());
        sort::auto(&input, &mut output).unwrap();
        assert!(output.to_vec() == sorted(&keys), "{name}");
    }
}

#[test]
fn the_stable_method_is_stable_in_any_room() {
    for (name, keys) in patterns::all(9000) {
        let mut expected: Vec<_> = (0..).zip(keys).map(|(index, key)| [key % 1000, index]).collect();
        let large = [3, 64, 8192, 40_000].map(|small| counting(small, 8).array_from(&expected).unwrap());
        let mut small = counting(20_000, 8).small(expected.len()).unwrap();
        small.copy_from_slice(&expected);
        expected.sort();
        small.sort_by_key(|record| record[0]);
        assert!(small.to_vec() == expected, "{name}");
        for mut values in large {
            values.sort_by_key(|record| record[0]);
            assert!(values.to_vec() == expected, "{name}");
        }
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
