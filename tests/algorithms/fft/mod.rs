//! The Fourier transforms: answers against rustfft, and counts against their formulas.

mod pages;
mod plans;

use crate::support::{audit::assert_no_uncounted_memory, memory::counting, model, rng, seeded};
use aram::{
    Counts, Error, Memory,
    fft::{self, Algorithm, Complex, Direction, Float},
};
use proptest::prelude::*;
use rand::RngExt;
use rustfft::FftPlannerScalar;

fn noise(len: usize) -> Vec<Complex<f64>> {
    let mut rng = rng(len as u64);
    (0..len).map(|_| Complex::new(rng.random_range(-1.0..1.0), rng.random_range(-1.0..1.0))).collect()
}

fn reference(signal: &[Complex<f64>], direction: Direction) -> Vec<Complex<f64>> {
    let (mut values, mut planner) = (signal.to_vec(), FftPlannerScalar::new());
    if direction == Direction::Forward {
        planner.plan_fft_forward(signal.len()).process(&mut values);
    } else {
        planner.plan_fft_inverse(signal.len()).process(&mut values);
        values.iter_mut().for_each(|value| *value /= signal.len() as f64);
    }
    values
}

/// The largest error, over the root mean square of the expected values.
fn relative_error(actual: &[Complex<f64>], expected: &[Complex<f64>]) -> f64 {
    let mean_square = expected.iter().map(Complex::norm_sqr).sum::<f64>() / expected.len() as f64;
    let errors = actual.iter().zip(expected).map(|(a, b)| (a - b).norm() / mean_square.sqrt());
    errors.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
}

fn transform<T: Float>(
    algorithm: Algorithm,
    signal: &[Complex<T>],
    direction: Direction,
    (small_words, omega): (usize, u64),
) -> (Vec<Complex<T>>, Counts) {
    let memory = counting(small_words, omega);
    let input = memory.array_from(signal).unwrap();
    // Whatever the output held must not matter.
    let mut output = memory.array_from(&vec![Complex::new(T::nan(), T::nan()); signal.len()]).unwrap();
    let (result, counts) = memory.measure(|| fft::run(algorithm, &input, &mut output, direction));
    result.unwrap();
    (output.to_vec(), counts)
}

fn counts(algorithm: Algorithm, len: usize, setting: (usize, u64)) -> Counts {
    transform(algorithm, &vec![Complex::<f64>::ONE; len], Direction::Forward, setting).1
}

fn assert_accurate(len: usize, direction: Direction, setting: (usize, u64)) {
    let signal = noise(len);
    let expected = reference(&signal, direction);
    for &algorithm in Algorithm::ALL {
        let error = relative_error(&transform(algorithm, &signal, direction, setting).0, &expected);
        assert!(error < 1e-13, "{algorithm:?}, {direction:?}, n = {len}, {setting:?}: error {error:e}");
    }
}

#[test]
fn every_short_length_is_right() {
    for len in 0..=130 {
        for setting in [(16, 1), (50, 30), (4096, 10)] {
            assert_accurate(len, Direction::Forward, setting);
            assert_accurate(len, Direction::Inverse, setting);
        }
    }
}

#[test]
fn smooth_rough_and_prime_lengths_are_right() {
    for len in [509, 521, 2820, 2197, 17 * 19 * 8, 6561, 10_007, 1 << 14, 30_030] {
        assert_accurate(len, Direction::Forward, (160, 64));
        assert_accurate(len, Direction::Inverse, (65_536, 10));
    }
}

#[test]
fn a_rough_part_is_right_whether_it_is_summed_or_convolved() {
    for (rough, smooth) in [(17, 64), (37, 8), (67, 35), (17 * 19, 12), (509, 1), (509, 18), (131, 256)] {
        // The tile with the room to convolve in, the tile alone, and several passes.
        for words in [65_536, 16 * rough * smooth / 7 + 64, 48 * rough, 144 * rough] {
            assert_accurate(rough * smooth, Direction::Inverse, (words, 10));
        }
        let (cost, values) =
            (counts(Algorithm::Blocked, rough * smooth, (1 << 20, 10)), 2 * (rough * smooth) as u64);
        assert_eq!((cost.reads, cost.writes), (values, values));
    }
}

#[test]
fn deep_recomputation_stays_accurate() {
    assert_accurate(4096, Direction::Forward, (16, 1_000_000));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_length_is_right_in_any_model(len in 1..3000usize, small_words in 16..3000usize, omega in 1..200u64) {
        assert_accurate(len, Direction::Forward, (small_words, omega));
    }
}

#[test]
fn single_precision_is_right_at_one_word_a_value() {
    for len in [1, 47, 1009, 2820, 4096] {
        let signal: Vec<_> = noise(len).iter().map(|z| Complex::new(z.re as f32, z.im as f32)).collect();
        let widened = |values: &[Complex<f32>]| -> Vec<_> {
            values.iter().map(|z| Complex::new(f64::from(z.re), f64::from(z.im))).collect()
        };
        for &algorithm in Algorithm::ALL {
            let (spectrum, single) = transform(algorithm, &signal, Direction::Forward, (80, 20));
            let expected = reference(&widened(&signal), Direction::Forward);
            assert!(relative_error(&widened(&spectrum), &expected) < 5e-6, "{algorithm:?}, n = {len}");
            let double = counts(algorithm, len, (160, 20));
            assert_eq!((2 * single.reads, 2 * single.writes), (double.reads, double.writes));
        }
    }
}

#[test]
fn counts_follow_the_formulas() {
    for (levels, block_levels, omega) in [(12u32, 3, 1), (12, 4, 10), (13, 6, 64), (11, 5, 1000), (9, 10, 5)]
    {
        let setting = (2 << block_levels, omega);
        let per_value = |algorithm| {
            let counts = counts(algorithm, 1 << levels, setting);
            assert_eq!((counts.reads % (2 << levels), counts.writes % (2 << levels)), (0, 0));
            (counts.reads / (2 << levels), counts.writes / (2 << levels))
        };
        let (fours, passes) = (u64::from(levels.div_ceil(2)), u64::from(levels.div_ceil(block_levels)));
        assert_eq!(per_value(Algorithm::Textbook), (fours + 1, fours + 1));
        assert_eq!(per_value(Algorithm::Blocked), (passes, passes));

        let in_layers = |layers: u32| -> u64 {
            (0..layers).map(|i| omega + (1 << ((levels + i) / layers).saturating_sub(block_levels))).sum()
        };
        let (reads, writes) = per_value(Algorithm::Layered);
        assert_eq!(Some(reads + omega * writes), (1..=levels).map(in_layers).min());
    }
}

#[test]
fn layered_is_never_dearer_and_auto_is_cheapest() {
    for len in [1, 2, 17, 100, 509, 1009, 1024, 2820, 8192] {
        for small_words in [16, 40, 160, 1000, 65_536] {
            for omega in [1, 4, 64, 1000] {
                let cost = |algorithm| counts(algorithm, len, (small_words, omega)).cost(omega);
                let [textbook, blocked, layered] = [0, 1, 2].map(|index| cost(Algorithm::ALL[index]));
                let chosen = fft::choose(&counting(small_words, omega).zeroed::<Complex<f64>>(len).unwrap());
                let bound = fft::lower_bound::<f64>(len, model(small_words, omega)).unwrap_or(0.0);
                let case = format!("n = {len}, M = {small_words}, ω = {omega}");
                assert!(layered <= blocked, "{case}");
                // Only recomputing for long, to save under a third, keeps it from the least.
                let spares_time = chosen == Algorithm::Blocked && omega >= 64 && 2 * blocked < 3 * layered;
                assert!(cost(chosen) == textbook.min(layered) || spares_time, "{case}");
                assert!(bound <= textbook.min(layered) as f64, "{case}");
            }
        }
    }
}

#[test]
#[ignore = "slow: run in release"]
fn layered_saves_over_a_third_at_a_million_values() {
    let cost = |algorithm| counts(algorithm, 1 << 20, (160, 64)).cost(64);
    assert_eq!((cost(Algorithm::Layered), cost(Algorithm::Blocked)), (160 << 21, 260 << 21));
    assert_accurate(1 << 20, Direction::Forward, (160, 64));
    assert_accurate(1 << 20, Direction::Forward, (65_536, 10));
    assert_accurate(1_000_003, Direction::Inverse, (65_536, 10));
}

#[test]
fn the_lower_bound_counts_values() {
    assert_eq!(fft::lower_bound::<f32>(1024, model(8, 3)), Some(3.0 * 1024.0));
    assert_eq!(fft::lower_bound::<f64>(1024, model(16, 3)), Some(6.0 * 1024.0));
    assert_eq!(fft::lower_bound::<f64>(1000, model(16, 3)), None);
}

#[test]
fn errors_name_their_cause() {
    let memory = counting(15, 10);
    let input = memory.array_from(&noise(8)).unwrap();
    let (mut output, mut short) = (memory.zeroed(8).unwrap(), memory.zeroed(7).unwrap());
    for &algorithm in Algorithm::ALL {
        let error = fft::run(algorithm, &input, &mut short, Direction::Forward).unwrap_err();
        assert_eq!(error.to_string(), "the transform of 8 values cannot go into an output of 7");
    }
    let error = fft::layered(&input, &mut output, Direction::Forward).unwrap_err();
    assert!(matches!(error, Error::SmallMemoryTooSmall { least: 16, actual: 15, .. }));
    fft::auto(&input, &mut output, Direction::Forward).unwrap();
    assert!(relative_error(&output.to_vec(), &reference(&noise(8), Direction::Forward)) < 1e-14);
}

#[test]
fn no_memory_goes_uncounted() {
    for &algorithm in Algorithm::ALL {
        for size in [1024, 1009] {
            assert_no_uncounted_memory(
                model(256, 10),
                size,
                |memory, len| (memory.array_from(&noise(len)).unwrap(), memory.zeroed(len).unwrap()),
                |(input, output)| fft::run(algorithm, input, output, Direction::Forward),
            );
        }
    }
}
