//! Alignment with general gap costs.

use std::ops::Range;

use aram::{
    Error, Memory,
    gap_alignment::{self, Algorithm, ByLength, Edit, GapCosts},
};
use proptest::prelude::*;

use super::oracle::{dna, string};
use crate::support::{
    audit::assert_no_uncounted_memory,
    memory::{TestMemory, counting},
    model, seeded,
};

/// Costs with no structure at all.
struct Arbitrary(u64);

impl Arbitrary {
    fn cost(&self, kind: usize, first: usize, second: usize) -> u64 {
        (self.0 ^ (kind << 32 | first << 16 | second) as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 60
    }
}

impl GapCosts<u8> for Arbitrary {
    type Cost = u64;

    fn insert(&self, letters: Range<usize>) -> u64 {
        self.cost(0, letters.start, letters.end) + (letters.len() as u64).pow(2) / 4
    }

    fn delete(&self, letters: Range<usize>) -> u64 {
        self.cost(1, letters.start, letters.end) + letters.len() as u64
    }

    fn substitute(&self, from: u8, to: u8) -> u64 {
        self.cost(2, from.into(), to.into()) / 2
    }
}

/// Relaxes every edge out of every node.
fn least_cost(a: &[u8], b: &[u8], costs: &Arbitrary) -> u64 {
    let mut table = vec![vec![u64::MAX; b.len() + 1]; a.len() + 1];
    table[0][0] = 0;
    for (i, j) in (0..=a.len()).flat_map(|i| (0..=b.len()).map(move |j| (i, j))) {
        let deletions = (i + 1..=a.len()).map(|end| (end, j, costs.delete(i..end)));
        let insertions = (j + 1..=b.len()).map(|end| (i, end, costs.insert(j..end)));
        let pair = a.get(i).zip(b.get(j)).map(|(&from, &to)| (i + 1, j + 1, costs.substitute(from, to)));
        for (row, column, cost) in deletions.chain(insertions).chain(pair) {
            table[row][column] = table[row][column].min(table[i][j] + cost);
        }
    }
    table[a.len()][b.len()]
}

fn logarithmic() -> impl GapCosts<u8, Cost = u64> {
    ByLength::new(3, |len: usize| 4 + u64::from(len.ilog2()))
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_alignment_is_cheapest_and_costs_what_it_says(
        a in string(30), b in string(30), seed: u64, small in prop_oneof![2..100usize, 100..1000usize],
    ) {
        let (memory, costs) = (counting(small, 10), Arbitrary(seed));
        let (first, second) = (memory.array_from(&a)?, memory.array_from(&b)?);
        for &algorithm in Algorithm::ALL {
            let alignment = gap_alignment::run(algorithm, &first, &second, &costs)?;
            let (mut i, mut j, mut cost) = (0, 0, 0);
            for (edit, len) in alignment.runs() {
                cost += match edit {
                    Edit::Insert => costs.insert(j..j + len),
                    Edit::Delete => costs.delete(i..i + len),
                    Edit::Keep | Edit::Substitute => {
                        let pairs = a[i..i + len].iter().zip(&b[j..j + len]);
                        prop_assert!(pairs.clone().all(|(from, to)| (from == to) == (edit == Edit::Keep)));
                        pairs.map(|(&from, &to)| costs.substitute(from, to)).sum()
                    }
                };
                i += if edit == Edit::Insert { 0 } else { len };
                j += if edit == Edit::Delete { 0 } else { len };
            }
            prop_assert_eq!((i, j, cost), (a.len(), b.len(), alignment.cost()));
            prop_assert_eq!(cost, least_cost(&a, &b, &costs));
        }
    }
}

#[test]
fn each_node_is_written_once_and_tiles_divide_the_reads() -> Result<(), Error> {
    let (m, n) = (150u64, 200u64);
    let cases = [(Algorithm::Textbook, 1, 1), (Algorithm::Tiled, 26, 5), (Algorithm::Tiled, 403, 20)];
    for (algorithm, small, side) in cases {
        let memory = counting(small, 10);
        let (a, b) = (memory.array_from(&dna(1, m as usize))?, memory.array_from(&dna(2, n as usize))?);
        let (alignment, counts) = memory.measure(|| gap_alignment::run(algorithm, &a, &b, &logarithmic()));
        assert_eq!(counts.writes, (m + 1) * (n + 1) + alignment?.edits().count().div_ceil(21) as u64);
        assert!(counts.reads.abs_diff(m * n * (m + n) / (2 * side)) <= 5 * m * n, "{counts:?}");
    }
    Ok(())
}

#[test]
fn a_table_that_fits_is_not_written() -> Result<(), Error> {
    let memory = counting(1024, 10);
    let (a, b) = (memory.array_from(&dna(1, 25))?, memory.array_from(&dna(2, 30))?);
    let (alignment, counts) = memory.measure(|| gap_alignment::auto(&a, &b, &logarithmic()));
    assert_eq!(counts.writes, alignment?.edits().count().div_ceil(21) as u64);
    Ok(())
}

#[test]
fn a_gap_is_split_only_to_save_cost() -> Result<(), Error> {
    let memory = counting(16, 10);
    let (a, b) = (memory.array_from(b"ab")?, memory.array_from(b"axxxb")?);
    for (power, expected) in [(1, "1=3I1="), (2, "1=1I1I1I1=")] {
        let alignment = gap_alignment::auto(&a, &b, &ByLength::new(9, |len: usize| len.pow(power)))?;
        assert_eq!(alignment.cigar().to_string(), expected);
    }
    Ok(())
}

#[test]
fn bad_costs_are_errors() -> Result<(), Error> {
    let memory = counting(16, 10);
    let (a, b) = (memory.array_from(&[0u8; 9])?, memory.array_from(&[1u8; 12])?);
    for &algorithm in Algorithm::ALL {
        let negative = gap_alignment::run(algorithm, &a, &b, &ByLength::new(1, |len| 10 - len as i32));
        assert!(matches!(negative, Err(Error::InvalidInput { .. })));
        let dear = gap_alignment::run(algorithm, &a, &b, &ByLength::new(100u8, |_| 200));
        assert!(matches!(dear, Err(Error::Overflow { .. })));
    }
    Ok(())
}

#[test]
fn no_memory_goes_uncounted() {
    let prepare = |memory: &TestMemory, len| [1, 2].map(|seed| memory.array_from(&dna(seed, len)).unwrap());
    for &algorithm in Algorithm::ALL {
        assert_no_uncounted_memory(model(64, 10), 15, prepare, |[a, b]| {
            gap_alignment::run(algorithm, a, b, &logarithmic())
        });
    }
}
