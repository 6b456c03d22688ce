//! The edit distance's reads and writes against its formulas.

use aram::{
    Array, Counts, Error, Memory,
    edit_distance::{self, Algorithm, Tuning, Weights},
    lcs,
};
use proptest::prelude::*;

use super::oracle::{costs_by_letter, dna, related, string};
use crate::support::{
    audit::assert_no_uncounted_memory,
    memory::{TestMemory, counting},
    model, seeded,
};

type Text = Array<u8, TestMemory>;

const WEIGHTED: Weights<u64> = Weights::new(2, 3, 4);

fn measure<R>(
    (small, omega): (usize, u64),
    (a, b): &(Vec<u8>, Vec<u8>),
    work: impl FnOnce(&Text, &Text) -> Result<R, Error>,
) -> Counts {
    let memory = counting(small, omega);
    let (a, b) = (memory.array_from(a).unwrap(), memory.array_from(b).unwrap());
    memory.measure(|| drop(work(&a, &b).unwrap())).1
}

fn run(algorithm: Algorithm, model: (usize, u64), pair: &(Vec<u8>, Vec<u8>), costs: Weights<u64>) -> Counts {
    measure(model, pair, |a, b| edit_distance::run(algorithm, a, b, &costs))
}

/// Paths to the right half run a long way along the first slab, so each evaluation is a long one.
fn far_origins(len: usize, block: usize) -> (Vec<u8>, Vec<u8>) {
    let string = |rest: u8| (0..len).map(|i| if i < block { 0 } else { rest }).collect();
    (string(1), string(2))
}

#[test]
fn textbook_tiled_and_bit_parallel_match_their_formulas() {
    let (m, n) = (1500u64, 1700u64);
    let pair = (dna(1, n as usize), dna(2, m as usize));

    let textbook = run(Algorithm::Textbook, (1, 10), &pair, WEIGHTED);
    assert_eq!((textbook.writes, textbook.reads), ((m + 1) * (n + 1), 2 * m * n + m + 2 * n));

    for small in [16, 100, 1000, 1689] {
        let (tiled, strips) =
            (run(Algorithm::Tiled, (small, 10), &pair, WEIGHTED), m.div_ceil(8 * small as u64 / 9 - 1));
        assert_eq!((tiled.writes, tiled.reads), ((strips - 1) * n, m + (2 * strips - 1) * n));
    }

    // 8 of the 58 words go to the alphabet and the masks.
    for (costs, bits) in [(Weights::UNIT, 2), (lcs::COSTS, 1)] {
        let (counts, strips) =
            (run(Algorithm::BitParallel, (58, 10), &pair, costs), m.div_ceil(50 / (3 + bits) * 64));
        let boundaries = (strips - 1) * n.div_ceil(64 / bits);
        assert_eq!((counts.writes, counts.reads), (boundaries, m + strips * n + boundaries));
    }
}

#[test]
fn nothing_is_written_if_the_shorter_string_fits() {
    for pair in [(dna(1, 900), dna(2, 5000)), (dna(1, 5000), dna(2, 900))] {
        for algorithm in [Algorithm::Tiled, Algorithm::Sketch, Algorithm::BitParallel, Algorithm::Banded] {
            let counts = run(algorithm, (1024, 100), &pair, Weights::UNIT);
            assert_eq!((counts.reads, counts.writes), (5900, 0), "{algorithm:?}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    /// In a single rectangle only segments and checkpoints are written. So one more slab adds one
    /// checkpoint, and the segments of the superrow above it.
    #[test]
    fn superrow_i_has_at_most_i_k_segments(a in string(60), b in string(60), costs in costs_by_letter()) {
        let (small, block, k) = (23, 5, 12);
        let pad = |string: &[u8]| string.iter().copied().chain(dna(3, 60)).take(60).collect::<Vec<_>>();
        let writes = |slabs: usize| {
            let pair = (pad(&a)[..slabs * block].to_vec(), pad(&b));
            measure((small, 10), &pair, |a, b| {
                let tuning = Tuning::Fixed { h: slabs, k };
                assert_eq!(edit_distance::sketch_shape(a, b, &costs, tuning)?.block(), block);
                edit_distance::sketch_with(a, b, &costs, tuning)
            })
            .writes as usize
        };
        // Fewer slabs would fit in small memory. The builder asserts the bound on every superrow.
        for i in 4..12 {
            let segments = writes(i + 1) - writes(i) - 1;
            prop_assert!((k..=i * k).contains(&segments), "{segments} segments on superrow {i}");
        }
    }
}

#[test]
fn the_sketch_keeps_to_its_bounds_on_good_and_bad_inputs() {
    let (small, block, len) = (64, 16, 640);
    let pairs = [(dna(1, len), dna(2, len)), (vec![0; len], vec![0; len]), far_origins(len, block)];
    for (pair, (h, k)) in
        pairs.iter().flat_map(|pair| [(1, 1), (4, 4), (4, 20), (10, 10), (40, 40)].map(|shape| (pair, shape)))
    {
        let tuning = Tuning::Fixed { h, k };
        let counts = measure((small, 10), pair, |a, b| edit_distance::sketch_with(a, b, &WEIGHTED, tuning));
        let (bands, stripes) = (len / (h * block), len / (k * block));
        let boundaries = (bands - 1 + stripes - 1) * len;
        let most = boundaries + bands * stripes * k * h * (h - 1) / 2 + 2 * len / block;
        assert!((boundaries..=most).contains(&(counts.writes as usize)), "{counts:?} at {h} × {k}");
        assert!(counts.reads as usize <= (h * k + 4) * len * len / block, "{counts:?} at {h} × {k}");

        let aligned =
            measure((small, 10), pair, |a, b| edit_distance::sketch_align_with(a, b, &WEIGHTED, tuning));
        assert!(aligned.writes <= 2 * counts.writes + (2 * len).div_ceil(21) as u64);
        assert!(aligned.reads <= 2 * counts.reads + (20 * len * h.max(k).ilog2().max(1) as usize) as u64);
    }
}

fn assert_the_sketch_halves_q(small: usize, len: usize) {
    let pair = related(len);
    let [tiled, sketch] = [Algorithm::Tiled, Algorithm::Sketch]
        .map(|algorithm| run(algorithm, (small, 1000), &pair, Weights::UNIT));
    assert!(tiled.writes as f64 <= 2.1 * (pair.0.len() * pair.1.len()) as f64 / small as f64);
    assert!(2 * sketch.cost(1000) <= tiled.cost(1000), "{sketch:?} against {tiled:?}");
}

#[test]
fn the_sketch_halves_q_at_omega_1000() {
    assert_the_sketch_halves_q(256, 2000);
}

#[test]
#[ignore = "slow: run in release"]
fn the_sketch_halves_q_at_the_size_of_a_mitochondrial_genome() {
    assert_the_sketch_halves_q(1024, 16_500);
}

#[test]
fn each_tuning_wins_on_its_own_measure() {
    let (model, pair) = ((128, 2000), related(1000));
    let [for_q, for_t] = [Tuning::Cost, Tuning::Time]
        .map(|tuning| measure(model, &pair, |a, b| edit_distance::sketch_with(a, b, &WEIGHTED, tuning)));
    assert!(for_q.cost(2000) < for_t.cost(2000) && for_t.time(2000) < for_q.time(2000));
}

#[test]
fn auto_is_close_to_the_best() {
    let pair = related(700);
    for (model, costs) in [(128, 1), (128, 100), (128, 3000), (4096, 10)]
        .into_iter()
        .flat_map(|model| [(model, WEIGHTED), (model, Weights::UNIT)])
    {
        let algorithms = Algorithm::ALL.iter().filter(|algorithm| {
            !matches!(algorithm, Algorithm::BitParallel | Algorithm::Banded) || costs == Weights::UNIT
        });
        let best =
            algorithms.map(|&algorithm| run(algorithm, model, &pair, costs).cost(model.1)).min().unwrap();
        let auto = measure(model, &pair, |a, b| edit_distance::auto(a, b, &costs)).cost(model.1);
        assert!(auto <= best + best / 10, "{auto} against {best} at {model:?}");
    }
}

#[test]
fn an_alignment_that_fits_writes_only_itself() {
    let pair = (dna(1, 200), dna(2, 4000));
    let counts =
        measure((1024, 10), &pair, |a, b| edit_distance::run_align(Algorithm::Tiled, a, b, &WEIGHTED));
    assert!(counts.writes <= 4200 / 21 && counts.reads <= 3 * 4200, "{counts:?}");
}

#[test]
fn a_bit_parallel_alignment_that_fits_reads_once_and_writes_only_itself() {
    let pair = related(1500);
    let counts = measure((4096, 10), &pair, |a, b| edit_distance::align(a, b, &Weights::UNIT));
    let letters = (pair.0.len() + pair.1.len()) as u64;
    assert!(counts.reads == letters && counts.writes <= letters.div_ceil(21), "{counts:?}");
}

#[test]
fn dear_writes_keep_the_boundary_in_small_memory() {
    let pair = (dna(1, 8000), dna(2, 8000));
    let [cheap, dear] =
        [1, 1000].map(|omega| run(Algorithm::BitParallel, (512, omega), &pair, Weights::UNIT));
    assert!(cheap.writes > 0 && dear.writes == 0 && cheap.reads < dear.reads, "{cheap:?}, {dear:?}");
}

#[test]
fn no_memory_goes_uncounted() {
    let prepare = |memory: &TestMemory, len| [1, 2].map(|seed| memory.array_from(&dna(seed, len)).unwrap());
    for &algorithm in Algorithm::ALL {
        assert_no_uncounted_memory(model(64, 100), 120, prepare, |[a, b]| {
            edit_distance::run(algorithm, a, b, &Weights::UNIT)?;
            edit_distance::run_align(algorithm, a, b, &Weights::UNIT)
        });
    }
}
