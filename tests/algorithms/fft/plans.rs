//! `Plan`, and what is done wholly in small memory.

use aram::{
    Memory,
    fft::{self, Algorithm, Complex, Direction, Plan},
};

use super::{counts, noise, reference, relative_error};
use crate::support::memory::counting;

#[test]
fn plans_for_both_directions_share_a_memory_and_run_again() {
    for len in (0..=130).chain([200, 448, 521, 1024, 2820]) {
        for small in [1, 160, 2048, 65_536] {
            let (memory, signal) = (counting(small, 10), noise(len));
            let directions = [Direction::Forward, Direction::Inverse];
            let plans = directions.map(|direction| (direction, Plan::new(&memory, len, direction).unwrap()));
            assert!(memory.small_free() >= small * 3 / 4);
            let (input, mut output) = (memory.array_from(&signal).unwrap(), memory.zeroed(len).unwrap());
            for taken in [0, memory.small_free() * 9 / 10] {
                let _taken = memory.small::<u64>(taken).unwrap();
                for (direction, plan) in &plans {
                    plan.run(&input, &mut output).unwrap();
                    let error = relative_error(&output.to_vec(), &reference(&signal, *direction));
                    assert!(error < 1e-13, "{direction:?}, n = {len}, M = {small}: error {error:e}");
                }
            }
        }
    }
}

#[test]
fn a_plan_costs_what_auto_does_or_less_for_a_convolution() {
    for (len, saves) in [(256, false), (1024, false), (1 << 14, false), (1009, true)] {
        let memory = counting(2048, 10);
        let (input, mut output) = (memory.array_from(&noise(len)).unwrap(), memory.zeroed(len).unwrap());
        let auto = memory.measure(|| fft::auto(&input, &mut output, Direction::Forward).unwrap()).1.cost(10);
        let plan = Plan::new(&memory, len, Direction::Forward).unwrap();
        let planned = memory.measure(|| plan.run(&input, &mut output).unwrap()).1.cost(10);
        assert!(if saves { planned < auto } else { planned == auto }, "n = {len}: {planned}, {auto}");
    }
}

#[test]
fn a_plan_with_a_large_prime_factor_reads_and_writes_each_value_once() {
    // The tables of 1,347 fit an eighth of the larger M alone.
    for (len, small) in
        [29, 31, 217, 248, 449, 1347].into_iter().flat_map(|len| [(len, 1 << 16), (len, 1 << 17)])
    {
        let memory = counting(small, 10);
        let (input, mut output) = (memory.array_from(&noise(len)).unwrap(), memory.zeroed(len).unwrap());
        let plan = Plan::new(&memory, len, Direction::Forward).unwrap();
        assert!(memory.small_free() >= small / 8 * 7);
        let counts = memory.measure(|| plan.run(&input, &mut output).unwrap()).1;
        assert_eq!([counts.reads, counts.writes], [2 * len as u64; 2], "n = {len}, M = {small}");
        assert!(relative_error(&output.to_vec(), &reference(&noise(len), Direction::Forward)) < 1e-13);
    }
}

#[test]
fn a_long_convolution_takes_three_passes() {
    let (memory, len, padded) = (counting(8192, 1), 10_007, 20_480);
    let (input, mut output) = (memory.array_from(&noise(len)).unwrap(), memory.zeroed(len).unwrap());
    let plan = Plan::new(&memory, len, Direction::Inverse).unwrap();
    let counts = memory.measure(|| plan.run(&input, &mut output).unwrap()).1;
    assert_eq!(counts.writes, 2 * (2 * len as u64 + 3 * padded));
    assert!(relative_error(&output.to_vec(), &reference(&noise(len), Direction::Inverse)) < 1e-13);
}

#[test]
fn a_plan_refuses_other_lengths() {
    let memory = counting(1024, 10);
    let [input, mut output] = [(); 2].map(|()| memory.zeroed::<Complex<f64>>(20).unwrap());
    let error = Plan::new(&memory, 32, Direction::Forward).unwrap().run(&input, &mut output).unwrap_err();
    assert_eq!(error.to_string(), "a plan for 32 values cannot transform 20");
    assert!(Plan::<f64, _>::new(&memory, usize::MAX, Direction::Forward).is_err());
}

#[test]
fn a_convolution_stays_in_small_memory_as_far_as_it_fits() {
    // It has 2,048 values, of two words each, in the tile, the signal and the response.
    for (arrays, values) in [(3, 1009), (2, 1009 + 2048)] {
        let counts = counts(Algorithm::Blocked, 1009, (arrays * 4096, 10));
        assert_eq!((counts.reads, counts.writes), (2 * values, 2 * values));
    }
}
