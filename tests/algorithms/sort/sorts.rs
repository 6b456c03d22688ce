//! The answers of the sorts, whatever the keys, the comparator and the room.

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
    memory::{TestMemory, counting},
    model,
};

/// One type for every comparator, so that the sorts are compiled for it once.
pub type Compare<'a, T = i64> = &'a mut dyn FnMut(&T, &T) -> Ordering;

fn sorted(keys: &[i64]) -> Vec<i64> {
    let mut keys = keys.to_vec();
    keys.sort();
    keys
}

/// Checks the answer, and returns the cost.
pub fn measure(algorithm: Algorithm, keys: &[i64], small: usize) -> Result<Counts, Error> {
    let memory = counting(small, 8);
    let (input, mut output) = (memory.array_from(keys)?, memory.zeroed(keys.len())?);
    let (result, counts) = memory.measure(|| sort::run(algorithm, &input, &mut output));
    result?;
    assert!(output.to_vec() == sorted(keys), "{algorithm:?} with n = {}, M = {small}", keys.len());
    Ok(counts)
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
fn on_plain_ram_many_copies_of_a_few_keys_are_tallied() {
    let memory = Ram::new(model(1 << 22, 1));
    for (n, is_tallied) in [(1 << 16, false), ((1 << 16) + 1, true)] {
        let keys: Vec<_> = patterns::random(n).into_iter().map(|key| key % 9).collect();
        let (input, mut output) = (memory.array_from(&keys).unwrap(), memory.zeroed(n).unwrap());
        let chosen = sort::auto_with_choice(&input, &mut output).unwrap();
        assert_eq!(chosen.is_none(), is_tallied);
        assert!(output.to_vec() == sorted(&keys));
        assert!(!sort::one_pass(&input, &mut output).unwrap());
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
