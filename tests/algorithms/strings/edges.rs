//! Every algorithm at its least M and at every page size.

use aram::{
    Memory, diamond,
    edit_distance::{self, Weights},
    gap_alignment::{self, ByLength},
    matrix_chain, optimal_bst,
};

use super::oracle::dna;
use crate::edges::assert_holds_at_the_edges;

fn numbers(len: usize) -> Vec<u64> {
    (0..len).map(|i| 1 + (i * i * 31 % 997) as u64).collect()
}

#[test]
fn edit_distances_and_alignments() {
    assert_holds_at_the_edges(edit_distance::Algorithm::ALL, |memory, algorithm| {
        let (a, b, costs) =
            (memory.array_from(&dna(1, 70))?, memory.array_from(&dna(2, 90))?, &Weights::UNIT);
        let distance =
            edit_distance::run(algorithm.unwrap_or(edit_distance::choose(&a, &b, costs)), &a, &b, costs)?;
        let algorithm = algorithm.unwrap_or(edit_distance::choose_align(&a, &b, costs));
        Ok((distance, edit_distance::run_align(algorithm, &a, &b, costs)?.cost()))
    });
}

#[test]
fn the_other_dynamic_programs() {
    assert_holds_at_the_edges(diamond::Algorithm::ALL, |memory, algorithm| {
        let paths =
            |_, _, above: Option<u64>, left: Option<u64>| (above.unwrap_or(0) + left.unwrap_or(0)).max(1);
        diamond::run(algorithm.unwrap_or(diamond::choose::<u64>(memory)), memory, 20, paths)
    });
    let costs = ByLength::new(3, |len: usize| 4 + u64::from(len.ilog2()));
    assert_holds_at_the_edges(gap_alignment::Algorithm::ALL, |memory, algorithm| {
        let (a, b) = (memory.array_from(&dna(1, 13))?, memory.array_from(&dna(2, 18))?);
        Ok(gap_alignment::run(algorithm.unwrap_or(gap_alignment::choose(&a, &b, &costs)), &a, &b, &costs)?
            .cost())
    });
    assert_holds_at_the_edges(matrix_chain::Algorithm::ALL, |memory, algorithm| {
        let sizes = memory.array_from(&numbers(22))?;
        let order = matrix_chain::run(algorithm.unwrap_or(matrix_chain::choose(&sizes)), &sizes)?;
        Ok((order.cost(), order.products().collect::<Vec<_>>()))
    });
    assert_holds_at_the_edges(optimal_bst::Algorithm::ALL, |memory, algorithm| {
        let (hits, misses) = (memory.array_from(&numbers(20))?, memory.array_from(&numbers(21))?);
        let tree = optimal_bst::run(algorithm.unwrap_or(optimal_bst::choose(&hits)), &hits, &misses)?;
        Ok((tree.cost(), (0..20).map(|key| (tree.left(key), tree.right(key))).collect::<Vec<_>>()))
    });
}
