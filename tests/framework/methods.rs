//! The methods that plain slices have too: the same results, at the costs that the manual states.

#![allow(unused_mut, reason = "one closure serves views and plain slices")]

use aram::{View, prelude::*};
use proptest::prelude::*;

use crate::{
    panic_message,
    support::{counting, model, seeded},
};

type Words = Slice<u64, Counting<Ram>>;

/// The reads and writes of `work` on the words 0..12.
fn cost<R>(work: impl FnOnce(&mut Words) -> R) -> (u64, u64) {
    let memory = counting(64, 10);
    let mut words = memory.array_from_iter(0..12).unwrap();
    let counts = memory.measure(|| work(&mut words)).1;
    (counts.reads, counts.writes)
}

#[test]
fn each_method_costs_what_the_manual_says() {
    assert_eq!(
        cost(|a| a.windows(3).count() + a.chunks(5).count() + a.rchunks(5).count() + a.chunks_mut(2).count()),
        (0, 0)
    );
    assert_eq!(cost(|a| a.chunks_exact(5).count() + a.chunks_exact_mut(5).count() + a[1..].len()), (0, 0));
    assert_eq!(cost(|a| a.split_first().is_some() && a.split_last().is_some()), (2, 0));
    assert_eq!(cost(|a| a.contains(&3)), (4, 0));
    assert_eq!(cost(|a| a.binary_search(&0)), (4, 0));
    assert_eq!(cost(|a| a.is_sorted()), (12, 0));
    assert_eq!(cost(|a| a.iter().copied().sum::<u64>()), (12, 0));
    assert_eq!(cost(|a| a[..3] == a[1..4] || a[..3] == a[..4]), (2, 0));
    assert_eq!(cost(|a| a[..3] < a[..4]), (7, 0));
    assert_eq!(cost(|a| a.starts_with(&[0, 1]) && a.ends_with(&[11])), (3, 0));
    assert_eq!(cost(|a| a.copy_within(2..7, 4)), (5, 5));
    assert_eq!(cost(|a| a.rotate_left(8)), (12, 12));
    assert_eq!(cost(|a| a.rotate_right(12)), (0, 0));
    assert_eq!(cost(|a| a.fill_with(|| 1)), (0, 12));
    assert_eq!(cost(|a| a.for_each_mut(|x| *x += 1)), (12, 12));
    assert_eq!(cost(|a| a[..2].clone_from_slice(&[1, 2])), (0, 2));
    assert_eq!(cost(|a| a.to_array().unwrap().clone()), (24, 24));
    assert_eq!(cost(|a| a.memory().array_from_iter(a.iter())), (12, 12));
    assert_eq!(cost(|a| a.memory().array_from_iter((0..9u64).filter(|_| true))), (15, 24));
    assert_eq!(cost(|a| a.sort_by_key(|&x| !x)), (12, 12));
    assert_eq!(cost(|a| a.sort_unstable_by_key(|&x| !x)), (12, 12));
    let swapped = cost(|a| {
        let (mut low, mut high) = a.split_at_mut(6);
        low.swap_with_slice(&mut high);
    });
    assert_eq!(swapped, (12, 12));
}

#[test]
fn ordering_writes_little() {
    let (memory, n) = (counting(1024, 10), 100_000);
    let keys = memory.array_from_fn(n, |i| (i as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)).unwrap();
    let (mut sorted, mut selected) = (keys.clone(), keys.clone());
    let counts = memory.measure(|| sorted.sort()).1;
    assert_eq!((counts.reads, counts.writes, sorted.is_sorted()), (2 * n as u64, 2 * n as u64, true));
    let (median, counts) = memory.measure(|| selected.select_nth_unstable(n / 2).1);
    assert_eq!(median, sorted[n / 2]);
    assert!(counts.writes <= n as u64 + 2 && counts.reads < 8 * n as u64, "{counts:?}");
}

#[test]
fn selection_and_the_test_of_order_are_right_on_both_sides_of_their_thresholds() {
    let ram = Ram::default();
    for len in [63, 64, 127, 128, 129, 191, 2048, 2049, 40_000] {
        for distinct in [1, 2, 16, u64::MAX] {
            let keys: Vec<_> =
                (0..len as u64).map(|i| (i.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 7) % distinct).collect();
            let mut sorted = keys.clone();
            sorted.sort();
            for rank in [0, 1, len / 2, len - 1] {
                let mut selected = ram.array_from(&keys).unwrap();
                let (before, middle, after) = selected.select_nth_unstable(rank);
                assert!(
                    middle == sorted[rank]
                        && before.iter().all(|key| key <= middle)
                        && after.iter().all(|key| key >= middle)
                );
                selected.sort();
                assert_eq!(selected, sorted);
            }
        }
        for at in (1..len).filter(|at| len < 200 || at % 641 < 2 || at + 1 == len) {
            let mut keys = ram.array_from_fn(len, |i| i as u32).unwrap();
            keys.swap(at - 1, at);
            keys.sort_unstable();
            assert!(keys.iter().eq(0..len as u32), "{at} of {len}");
        }
    }
}

#[test]
fn a_small_array_sorts_without_scratch_space() {
    let memory = Ram::new(model(50, 10));
    let mut small = memory.small::<u64>(50).unwrap();
    small.clone_from_slice(&(0..50).map(|i| i * 31 % 50).collect::<Vec<_>>());
    assert!(panic_message(|| small.sort()).contains("`sort_unstable` needs no scratch"));
    small.sort_unstable();
    assert_eq!(small, (0..50).collect::<Vec<_>>());

    drop(small);
    let mut small = memory.small::<u64>(49).unwrap();
    small.clone_from_slice(&(0..49).collect::<Vec<_>>());
    small.sort_by_key(|key| key % 2);
    assert_eq!(small, (0..49).step_by(2).chain((1..49).step_by(2)).collect::<Vec<_>>());
}

#[test]
fn a_range_that_leaves_out_too_much_says_what_to_write() {
    let units = Ram::default().zeroed::<()>(usize::MAX / 2).unwrap();
    assert_eq!((units[1..].len(), units.view(..1).len()), (usize::MAX / 2 - 1, 1));
    assert!(panic_message(|| assert!(units[..1].is_empty())).contains("a.view(i..j)"));
}

fn listed<'a>(pieces: impl Iterator<Item = View<'a, u64, Counting<Ram>>>) -> Vec<Vec<u64>> {
    pieces.map(|piece| piece.to_vec()).collect()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn methods_agree_with_those_of_slices(mut plain in prop::collection::vec(0..9u64, 0..40), size in 1..50usize, [i, j, k]: [usize; 3]) {
        let mut array = counting(8, 10).array_from(&plain).unwrap();
        prop_assert_eq!(listed(array.windows(size)), plain.windows(size).collect::<Vec<_>>());
        prop_assert_eq!(listed(array.chunks(size).rev()), plain.chunks(size).rev().collect::<Vec<_>>());
        prop_assert_eq!(listed(array.rchunks(size)), plain.rchunks(size).collect::<Vec<_>>());
        prop_assert_eq!(listed(array.chunks_exact(size)), plain.chunks_exact(size).collect::<Vec<_>>());
        prop_assert_eq!(array.chunks_exact(size).remainder(), plain.chunks_exact(size).remainder());

        let end = j % (plain.len() + 1);
        let start = i % (end + 1);
        let target = k % (plain.len() - (end - start) + 1);
        prop_assert_eq!(array[..end][start..].partial_cmp(&array[target..]), plain[start..end].partial_cmp(&plain[target..]));
        prop_assert_eq!(array.ends_with(&array[start..end]), plain.ends_with(&plain[start..end]));
        macro_rules! on_both {
            (|$a:ident| $change:expr) => {
                let $a = &mut array;
                $change;
                let $a = &mut plain;
                $change;
                prop_assert_eq!(&array, &plain);
            };
        }
        on_both!(|a| a.copy_within(start..end, target));
        on_both!(|a| a[start..].rotate_left(end - start));
        on_both!(|a| a.rotate_right(target));
        on_both!(|a| a.chunks_mut(size).rev().step_by(2).for_each(|mut piece| (*piece).reverse()));
        on_both!(|a| a.chunks_exact_mut(size).for_each(|mut piece| (*piece).swap(0, size - 1)));
        on_both!(|a| a.sort_unstable());
        let found = array.binary_search(&4).map(|position| array[position]);
        prop_assert_eq!(found, plain.binary_search(&4).map(|_| 4));
    }

    #[test]
    fn ordering_agrees_with_that_of_slices(
        mut plain in prop::collection::vec(any::<u64>(), 1..600),
        (words, page, distinct, rank) in (1..200usize, 3..7u32, 1..600u64, any::<usize>()),
    ) {
        let memory = Counting::new(Ram::new(model(words, 10).with_page_bytes(1 << page).unwrap()));
        let (mut sorted, mut selected) = (memory.array_from(&plain).unwrap(), memory.array_from(&plain).unwrap());
        let (key, rank) = (|x: &u64| x % distinct, rank % plain.len());
        sorted.sort_by_key(key);
        plain.sort_by_key(key);
        prop_assert_eq!(&sorted, &plain);

        let (before, middle, after) = selected.select_nth_unstable_by_key(rank, key);
        prop_assert_eq!(key(&middle), key(&plain[rank]));
        prop_assert!(before.iter().all(|x| key(&x) <= key(&middle)) && after.iter().all(|x| key(&x) >= key(&middle)));
        selected.sort();
        plain.sort();
        prop_assert_eq!(selected, plain);
    }
}

#[test]
#[aram]
fn a_table_lies_over_any_entries_and_has_blocks() {
    let (memory, mut own) = (crate::support::counting(8, 10), Vec::from_iter(0..12u64));
    let mut lent = memory.lend_mut(&mut own);
    let mut table = Table::over_mut(&mut lent, 3, 4).unwrap();
    let ((), counts) = memory.measure(|| {
        let mut block = table.block_mut(1.., 1..3);
        block[(0, 1)] += 10;
        block.swap_rows(1, 0);
        block.swap_rows(1, 1);
        assert_eq!(block.block(1.., 1..)[0][0], 16);
    });
    assert_eq!((counts.reads, counts.writes), (6, 5));
    assert_eq!((table.block(3.., ..).rows(), table.block(.., 4..)[2].len()), (0, 0));
    assert!(crate::panic_message(|| _ = table.block(..4, ..).rows()).contains("no rows 0..4 among 3"));
    assert!(crate::panic_message(|| _ = table.block(..2, ..2)[(0, 2)]).contains("no column 2"));
    drop(lent);
    assert_eq!(own, [0, 1, 2, 3, 4, 9, 10, 7, 8, 5, 16, 11]);

    let table = Table::new(memory.array_from(&own).unwrap(), 3, 4).unwrap();
    let (array, counts) = memory.measure(|| Table::from(aram::matrix::Matrix::from(table)).into_array());
    assert_eq!((array.to_vec(), counts.reads + counts.writes), (own, 0));
}
