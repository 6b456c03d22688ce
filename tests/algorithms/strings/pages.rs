//! With pages of several words, every algorithm is right and `auto` keeps up with `textbook`.

use aram::{
    Memory, Ram, diamond,
    edit_distance::{self, Weights},
    gap_alignment::{self, ByLength},
    matrix_chain, optimal_bst,
};

use super::oracle::{dna, related};
use crate::support::memory::TestMemory;
use crate::support::model;

/// `solve` takes an index into the algorithms, `textbook` first, or `None` for `auto`.
fn check(algorithms: usize, solve: impl Fn(&TestMemory, Option<usize>) -> (u64, u64)) {
    for (small, page) in
        [64, 300, 1024, 8192].into_iter().flat_map(|small| [64, 256, 4096].map(|page| (small, page)))
    {
        let memory = TestMemory::paged(Ram::new(model(small, 10).with_page_bytes(page).unwrap()));
        let ((expected, textbook), (found, auto)) = (solve(&memory, Some(0)), solve(&memory, None));
        assert!(
            found == expected && 10 * auto <= 11 * textbook,
            "{auto} against {textbook} at {small}, {page}"
        );
        (1..algorithms).for_each(|index| {
            assert_eq!(solve(&memory, Some(index)).0, expected, "{index} at {small}, {page}")
        });
    }
}

fn with_q(memory: &TestMemory, work: impl FnOnce() -> u64) -> (u64, u64) {
    let (answer, counts) = memory.measure(work);
    (answer, counts.cost(10))
}

#[test]
fn edit_distances_and_alignments() {
    let (first, second) = related(300);
    for (costs, algorithms, aligns) in
        [(Weights::UNIT, 5, false), (Weights::UNIT, 4, true), (Weights::new(2, 3, 4), 2, false)]
    {
        check(algorithms, |memory, index| {
            let (a, b) = (memory.array_from(&first).unwrap(), memory.array_from(&second).unwrap());
            let choose = if aligns { edit_distance::choose_align } else { edit_distance::choose };
            let algorithm =
                index.map_or(choose(&a, &b, &costs), |index| edit_distance::Algorithm::ALL[index]);
            with_q(memory, || match aligns {
                true => edit_distance::run_align(algorithm, &a, &b, &costs).unwrap().cost(),
                false => edit_distance::run(algorithm, &a, &b, &costs).unwrap(),
            })
        });
    }
}

#[test]
fn the_diamond() {
    check(2, |memory, index| {
        let algorithm = index.map_or(diamond::choose::<u64>(memory), |index| diamond::Algorithm::ALL[index]);
        let mix = |_, _, above: Option<u64>, left: Option<u64>| {
            above.unwrap_or(1).wrapping_mul(31).wrapping_add(left.unwrap_or(2).rotate_left(7))
        };
        with_q(memory, || diamond::run(algorithm, memory, 333, mix).unwrap())
    });
}

#[test]
fn gaps() {
    let costs = ByLength::new(3, |len: usize| 4 + u64::from(len.ilog2()));
    check(2, |memory, index| {
        let (a, b) = (memory.array_from(&dna(1, 37)).unwrap(), memory.array_from(&dna(2, 61)).unwrap());
        let algorithm =
            index.map_or(gap_alignment::choose(&a, &b, &costs), |index| gap_alignment::Algorithm::ALL[index]);
        with_q(memory, || gap_alignment::run(algorithm, &a, &b, &costs).unwrap().cost())
    });
}

#[test]
fn intervals() {
    let numbers =
        |memory: &TestMemory, len| memory.array_from_fn(len, |i| 1 + (i * i * 31 % 997) as u64).unwrap();
    check(2, |memory, index| {
        let sizes = numbers(memory, 75);
        let algorithm =
            index.map_or(matrix_chain::choose(&sizes), |index| matrix_chain::Algorithm::ALL[index]);
        with_q(memory, || matrix_chain::run(algorithm, &sizes).unwrap().cost())
    });
    check(3, |memory, index| {
        let (hits, misses) = (numbers(memory, 75), numbers(memory, 76));
        let algorithm = index.map_or(optimal_bst::choose(&hits), |index| optimal_bst::Algorithm::ALL[index]);
        with_q(memory, || optimal_bst::run(algorithm, &hits, &misses).unwrap().cost())
    });
}

#[test]
fn a_table_that_leaves_no_cache_costs_a_page_each_way() {
    // Each table fits in these words, with under a page to spare.
    let memory = TestMemory::paged(Ram::new(model(2100, 10).with_page_bytes(4096).unwrap()));
    let numbers = memory.array_from_fn(60, |i| 1 + (i * i * 31 % 997) as u64).unwrap();
    let (none, a, b) = (
        memory.zeroed(0).unwrap(),
        memory.array_from(&dna(1, 40)).unwrap(),
        memory.array_from(&dna(2, 45)).unwrap(),
    );
    let costs = ByLength::new(3, |len: usize| 4 + u64::from(len.ilog2()));
    assert!(with_q(&memory, || matrix_chain::auto(&numbers).unwrap().cost()).1 <= 12);
    assert!(with_q(&memory, || optimal_bst::auto(&numbers.view(..57), &none).unwrap().cost()).1 <= 12);
    // The script is written a word at a time.
    assert!(with_q(&memory, || gap_alignment::auto(&a, &b, &costs).unwrap().cost()).1 <= 60);
}
