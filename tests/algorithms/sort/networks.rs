use aram::{
    prelude::*,
    sort::{Network, network_lower_bound},
};

use super::patterns;
use crate::support::memory::counting;

const FAMILIES: [fn(usize) -> Network; 2] = [Network::bitonic, Network::odd_even_merge];

#[test]
fn small_networks_sort_every_sequence_of_zeroes_and_ones() {
    for network in FAMILIES.into_iter().flat_map(|family| (0..=13).map(family)) {
        let comparators: Vec<_> = network.comparators().collect();
        for input in 0..1u32 << network.wires() {
            let output = comparators.iter().fold(input, |bits, &(lower, upper)| {
                let misplaced = bits >> lower & !(bits >> upper) & 1;
                bits ^ (misplaced << lower | misplaced << upper)
            });
            assert_eq!(output, (1 << network.wires()) - (1 << (network.wires() as u32 - input.count_ones())));
        }
    }
}

#[test]
fn sizes_are_batchers() {
    for k in 1..10 {
        let (n, [bitonic, odd_even]) = (1 << k, FAMILIES.map(|family| family(1 << k)));
        assert_eq!(bitonic.comparators().count(), n * k * (k + 1) / 4);
        assert_eq!(odd_even.comparators().count(), n * (k * k - k + 4) / 4 - 1);
        assert_eq!([bitonic.depth(), odd_even.depth()], [k * (k + 1) / 2; 2]);
    }
}

/// Under a comparison that is no order at all, only the very same comparators give the same output.
#[test]
fn blocked_evaluation_applies_exactly_the_networks_comparators() {
    let erratic = |a: &i64, b: &i64| (a.wrapping_mul(31) ^ b).cmp(&0);
    for network in FAMILIES.into_iter().flat_map(|family| (0..40).chain([64, 257, 1000]).map(family)) {
        let keys = patterns::random(network.wires());
        let mut expected = keys.clone();
        for (lower, upper) in network.comparators() {
            if erratic(&expected[upper], &expected[lower]).is_lt() {
                expected.swap(lower, upper);
            }
        }
        for small in [2, 4, 9, 16, 100] {
            let memory = counting(small, 8);
            let mut output = memory.zeroed(keys.len()).unwrap();
            network.apply_by(&memory.array_from(&keys).unwrap(), &mut output, erratic).unwrap();
            assert_eq!(output.to_vec(), expected, "{network:?}, M = {small}");
        }
    }
}

#[test]
fn passes_follow_the_formulas_and_respect_the_lower_bound() {
    for (k, b) in [(12u64, 3u64), (12, 6), (13, 9), (8, 8)] {
        let (n, memory) = (1 << k, counting(1 << b, 8));
        let input = memory.array_from(&patterns::random(n)).unwrap();
        let [bitonic, odd_even] = FAMILIES.map(|family| {
            let mut output = memory.zeroed(n).unwrap();
            let ((), counts) = memory.measure(|| family(n).apply(&input, &mut output).unwrap());
            assert!(output.iter().is_sorted() && counts.reads == counts.writes);
            assert!(counts.cost(8) as f64 >= network_lower_bound(n, memory.model()));
            counts.writes / n as u64
        });
        assert!(bitonic <= 1 + (b + 1..=k).sum::<u64>().div_ceil(b), "{bitonic} passes at {k}, {b}");
        assert_eq!(odd_even, 1 + (b + 1..=k).map(|s| s.div_ceil(b)).sum::<u64>());
    }
}

#[test]
fn a_network_refuses_another_length() {
    let memory = counting(16, 8);
    let (input, mut output) = (memory.zeroed::<i64>(5).unwrap(), memory.zeroed(5).unwrap());
    let error = Network::bitonic(4).apply(&input, &mut output).unwrap_err();
    assert_eq!(error.to_string(), "a network of 4 wires cannot sort 5 elements");
}
