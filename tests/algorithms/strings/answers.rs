//! Distances and alignments against the full table.

use aram::{
    Element, Error, Memory,
    edit_distance::{self, Algorithm, Costs, Tuning, Weights},
    lcs,
};
use proptest::prelude::*;

use super::oracle::{costs_by_letter, distance, dna, random, replay, string};
use crate::support::{memory::counting, seeded};

const GENERAL: [Algorithm; 3] = [Algorithm::Textbook, Algorithm::Tiled, Algorithm::Sketch];

fn check<T: Element + Ord + std::fmt::Debug>(
    algorithms: &[Algorithm],
    (small, omega): (usize, u64),
    (a, b): (&[T], &[T]),
    costs: &impl Costs<T, Cost = u64>,
) {
    let memory = counting(small, omega);
    let (first, second) = (memory.array_from(a).unwrap(), memory.array_from(b).unwrap());
    let expected = distance(a, b, costs);
    for &algorithm in algorithms {
        let found = edit_distance::run(algorithm, &first, &second, costs).unwrap();
        assert_eq!(u128::from(found), expected, "{algorithm:?} at M = {small}");
        let alignment = edit_distance::run_align(algorithm, &first, &second, costs).unwrap();
        assert_eq!(replay(&alignment, (a, b), costs), expected, "{algorithm:?} at M = {small}");
    }
}

fn unit_like() -> impl Strategy<Value = Weights<u64>> {
    prop_oneof![
        (0..4u64).prop_map(|cost| Weights::new(cost, cost, cost)),
        (0..4u64, 0..4u64, 0..2u64).prop_map(|(insert, delete, more)| Weights::new(
            insert,
            delete,
            insert + delete + more
        )),
    ]
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn general_costs_at_tiny_m(
        a in string(70), b in string(70), costs in costs_by_letter(), small in 8..40usize, omega in 1..3000u64,
    ) {
        check(&GENERAL, (small, omega), (&a, &b), &costs);
    }

    #[test]
    fn general_costs_by_antidiagonals(
        a in string(200), b in string(200), costs in costs_by_letter(), small in 24..600usize,
    ) {
        check(&[Algorithm::Tiled], (small, 10), (&a, &b), &costs);
    }

    #[test]
    fn the_sketch_in_every_shape(
        a in string(90), b in string(90), costs in costs_by_letter(),
        small in 8..40usize, h in 1..12usize, k in 1..12usize,
    ) {
        let (memory, tuning) = (counting(small, 10), Tuning::Fixed { h, k });
        let (first, second) = (memory.array_from(&a)?, memory.array_from(&b)?);
        let expected = distance(&a, &b, &costs);
        prop_assert_eq!(u128::from(edit_distance::sketch_with(&first, &second, &costs, tuning)?), expected);
        let alignment = edit_distance::sketch_align_with(&first, &second, &costs, tuning)?;
        prop_assert_eq!(replay(&alignment, (&a, &b), &costs), expected);
    }

    #[test]
    fn common_ends_cost_nothing_on_ram(start in string(90), a in string(90), b in string(8), end in string(90)) {
        let (memory, [a, b]) = (aram::Ram::default(), [a, b].map(|middle| [&start[..], &middle, &end].concat()));
        for costs in [Weights::UNIT, Weights::new(1, 2, 3)] {
            let found = edit_distance::banded(&memory.lend(&a), &memory.lend(&b), &costs)?;
            prop_assert_eq!(u128::from(found), distance(&a, &b, &costs));
        }
    }

    #[test]
    fn bit_parallel_on_any_alphabet(
        lengths in (0..400usize, 0..400usize), letters in prop_oneof![1..10u32, 1..2000u32], seed: u64,
        costs in unit_like(), small in 80..1200usize,
    ) {
        let (a, b) = (random(seed, lengths.0, letters), random(!seed, lengths.1, letters));
        check(&[Algorithm::BitParallel, Algorithm::Banded], (small, 10), (&a, &b), &costs);
    }

    #[test]
    fn the_common_subsequence_is_longest(a in string(120), b in string(120)) {
        let memory = counting(56, 200);
        let (first, second) = (memory.array_from(&a)?, memory.array_from(&b)?);
        let expected = (a.len() + b.len() - distance(&a, &b, &Weights::new(1, 1, 2)) as usize) / 2;
        for &algorithm in Algorithm::ALL {
            prop_assert_eq!(lcs::run(algorithm, &first, &second)?, expected);
            let common: Vec<_> = lcs::run_align(algorithm, &first, &second)?.common(&first).collect();
            prop_assert_eq!(common.len(), expected);
            for mut letters in [a.iter(), b.iter()] {
                prop_assert!(common.iter().all(|letter| letters.any(|next| next == letter)));
            }
        }
    }

    #[test]
    fn only_a_distance_that_does_not_fit_overflows(
        a in string(40), b in string(40), (insert, delete, substitute) in (0..20u8, 0..20u8, 0..=255u8),
    ) {
        let memory = counting(4, 500);
        let (first, second) = (memory.array_from(&a)?, memory.array_from(&b)?);
        let exact = distance(&a, &b, &Weights::new(insert.into(), delete.into(), substitute.into()));
        let costs = Weights::new(insert, delete, substitute);
        for algorithm in GENERAL {
            let aligned = edit_distance::run_align(algorithm, &first, &second, &costs).map(|found| found.cost());
            for result in [edit_distance::run(algorithm, &first, &second, &costs), aligned] {
                match result {
                    Ok(found) => prop_assert!(u128::from(found) == exact && exact < 255),
                    Err(error) => prop_assert!(matches!(error, Error::Overflow { .. }) && exact >= 255, "{error}"),
                }
            }
        }
    }
}

#[test]
fn columns_of_a_few_words() {
    for rows in [63, 64, 65, 127, 128, 129, 192, 193, 255, 256, 257] {
        let wide = random(7, rows + 9, 3);
        for (costs, small) in
            [Weights::UNIT, lcs::COSTS].into_iter().flat_map(|costs| [(costs, 100), (costs, 4096)])
        {
            let algorithms = [Algorithm::BitParallel, Algorithm::Banded];
            check(&algorithms, (small, 10), (&dna(1, rows), &dna(2, 300)), &costs);
            check(&algorithms, (small, 10), (&vec![1u8; rows], &vec![1; rows + 1]), &costs);
            check(&algorithms, (small, 10), (&wide[9..], &wide[..rows]), &costs);
        }
    }
}

#[test]
fn bit_parallel_across_several_strips_of_vector_lanes() {
    // M = 142 holds one word in each of 16 lanes. The late letters outgrow the first strip's planes.
    let widening: Vec<_> =
        dna(5, 1500).into_iter().chain(random(6, 900, 40).iter().map(|&x| x as u8)).collect();
    for costs in [Weights::UNIT, lcs::COSTS] {
        check(&[Algorithm::BitParallel], (142, 10), (&dna(3, 2400), &dna(4, 2433)), &costs);
        check(&[Algorithm::BitParallel], (280, 10), (&widening, &dna(4, 2433)), &costs);
        check(&[Algorithm::BitParallel], (65_536, 10), (&dna(3, 1025), &[2; 1300]), &costs);
        check(&[Algorithm::BitParallel], (65_536, 10), (&[1; 1024], &[1; 1024]), &costs);
    }
}

#[test]
fn floats_round_alike_in_every_algorithm() -> Result<(), Error> {
    let (memory, costs) = (counting(24, 1000), Weights::new(0.1f64, 0.7, 0.3));
    let (a, b) = (memory.array_from(&dna(1, 150))?, memory.array_from(&dna(2, 140))?);
    let expected = distance(&a.to_vec(), &b.to_vec(), &Weights::new(1, 7, 3)) as f64 / 10.0;
    for algorithm in GENERAL {
        assert_eq!(edit_distance::run(algorithm, &a, &b, &costs)?, edit_distance::textbook(&a, &b, &costs)?);
        assert!((edit_distance::run_align(algorithm, &a, &b, &costs)?.cost() - expected).abs() < 1e-9);
    }
    Ok(())
}

#[test]
fn bad_costs_and_shapes_are_errors() -> Result<(), Error> {
    let memory = counting(64, 1000);
    let (a, b) = (memory.array_from(&dna(1, 100))?, memory.array_from(&dna(2, 100))?);
    let is_invalid = |error: Option<Error>| matches!(error, Some(Error::InvalidInput { .. }));
    for &algorithm in Algorithm::ALL {
        for costs in [Weights::new(1.0, -1.0, 1.0), Weights::new(1.0, 1.0, f64::NAN)] {
            assert!(is_invalid(edit_distance::run(algorithm, &a, &b, &costs).err()));
            assert!(is_invalid(edit_distance::run_align(algorithm, &a, &b, &costs).err()));
        }
        let huge = Weights::new(u64::MAX / 9, u64::MAX / 9, u64::MAX / 9);
        assert!(matches!(edit_distance::run(algorithm, &a, &b, &huge), Err(Error::Overflow { .. })));
    }
    assert!(is_invalid(edit_distance::bit_parallel(&a, &b, &Weights::new(2u64, 3, 4)).err()));
    assert!(is_invalid(lcs::sketch_with(&a, &b, Tuning::Fixed { h: 0, k: 3 }).err()));
    Ok(())
}

#[test]
fn the_least_m_is_reported_and_suffices() {
    let (a, b): (Vec<_>, Vec<_>) = ((0..=255u8).collect(), (0..=255u8).map(|x| x.wrapping_mul(3)).collect());
    let memory = counting(1, 10);
    let (first, second) = (memory.array_from(&a).unwrap(), memory.array_from(&b).unwrap());
    for (algorithm, expected) in [(Algorithm::Tiled, 3), (Algorithm::Sketch, 8), (Algorithm::BitParallel, 56)]
    {
        let error = edit_distance::run(algorithm, &first, &second, &Weights::UNIT).unwrap_err();
        assert!(matches!(error, Error::SmallMemoryTooSmall { least, .. } if least == expected), "{error}");
        check(&[algorithm], (expected, 10), (&a, &b), &Weights::UNIT);
    }
    assert_eq!(edit_distance::choose(&first, &second, &Weights::UNIT), Algorithm::Textbook);
}
