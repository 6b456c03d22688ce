//! Arrays, views, the budget and the model.

use aram::{Block, Error, prelude::*};

use crate::{
    panic_message,
    support::{counting, model},
};

#[test]
fn a_model_refuses_zeroes() {
    assert!(Model::new(64, 0).unwrap_err().to_string().contains("ω"));
    assert!(Model::new(0, 1).unwrap_err().to_string().contains("small memory"));
    assert!(Model::new(usize::MAX, 1).is_err());
    assert_eq!(Model::default(), model(65_536, 10));
}

#[test]
fn the_budget_states_both_amounts_and_the_least_m() {
    let memory = Ram::new(model(10, 1));
    let _held = memory.small::<u32>(6).unwrap();
    assert!(matches!(
        memory.small::<u64>(8),
        Err(Error::SmallMemoryExhausted { requested: 64, available: 56 })
    ));
    assert!(matches!(memory.small::<u64>(usize::MAX), Err(Error::SmallMemoryExhausted { .. })));
    assert!(matches!(
        memory.require_small("it", 8),
        Err(Error::SmallMemoryTooSmall { least: 11, actual: 10, .. })
    ));
    assert_eq!(memory.require_small("it", 7).unwrap(), 7);
}

#[test]
fn nested_measurements_have_their_own_peaks() {
    let memory = counting(100, 1);
    let (inner, outer) = memory.measure(|| {
        drop(memory.small::<u64>(70));
        memory.measure(|| drop(memory.small::<u8>(9))).1
    });
    assert_eq!((inner.small_peak, outer.small_peak), (2, 70));
}

#[test]
fn two_memories_never_share_counters() {
    let ram = Ram::default();
    let (first, second) = (Counting::new(ram.clone()), Counting::new(ram));
    second.zeroed::<u64>(3).unwrap().copy_from(&first.zeroed(3).unwrap());
    assert_eq!((first.counts().cost(10), second.counts().cost(10)), (3, 30));
}

#[test]
fn values_cost_their_size_in_words() {
    fn cost_of_five<T: Element>() -> u64 {
        let memory = counting(8, 1);
        memory.zeroed::<T>(5).unwrap().to_vec();
        memory.counts().reads
    }
    assert_eq!(
        [cost_of_five::<()>(), cost_of_five::<u8>(), cost_of_five::<[u8; 9]>(), cost_of_five::<[u64; 3]>()],
        [0, 5, 10, 15]
    );
}

#[test]
fn an_iterator_reads_only_what_it_yields() {
    let memory = counting(8, 1);
    let values = memory.array_from_fn(100, |i| i).unwrap();
    let (taken, counts) =
        memory.measure(|| (values.iter().skip(10).step_by(40).sum::<usize>(), values.iter().nth_back(1)));
    assert_eq!((taken, counts.reads), ((150, Some(98)), 4));
}

#[test]
fn searches_and_ends_read_only_what_they_need() {
    let memory = counting(8, 1);
    for len in 0..20u64 {
        let values = memory.array_from_fn(len as usize, |index| index as u64).unwrap();
        let (ends, counts) = memory.measure(|| (values.first(), values.last(), values.iter().count()));
        assert_eq!(
            (ends, counts.reads),
            (((0..len).next(), len.checked_sub(1), len as usize), 2 * len.min(1))
        );
        for key in 0..=len {
            let (found, counts) = memory.measure(|| values.partition_point(|&value| value < key));
            assert!(found as u64 == key && counts.reads <= u64::from(u64::BITS - len.leading_zeros()));
        }
    }
}

#[test]
fn arguments_may_read_the_array_that_a_method_changes() {
    let mut values = Ram::default().array_from(&[1, 2, 3, 4]).unwrap();
    values.fill(values[1]);
    values.view_mut(..values.len() / 2).fill(0);
    values.split_at_mut(values.len() - 1).1.fill(9);
    assert_eq!(values.to_vec(), [0, 0, 2, 9]);
}

#[test]
fn a_prefetch_is_free_and_ignores_bad_ranges() {
    let memory = counting(8, 1);
    let values = memory.zeroed::<u64>(100).unwrap();
    let ((), counts) =
        memory.measure(|| [0..100, 90..200, 7..7].into_iter().for_each(|range| values.prefetch(range)));
    assert_eq!(counts.cost(1), 0);
}

#[test]
fn bounds_are_checked() {
    let mut values = Ram::default().zeroed::<u8>(4).unwrap();
    assert!(panic_message(|| values.view_mut(1..3).set(2, 1)).contains("out of bounds"));
    assert!(panic_message(|| _ = values.view(..=usize::MAX)).contains("out of range"));
    assert!(panic_message(|| _ = values.split_at_mut(5)).contains("out of range"));
    assert!(panic_message(|| values.copy_from_slice(&[1])).contains("cannot copy 1 elements into 4"));
    assert_eq!(values.get(4), None);
}

#[test]
fn a_short_block_is_refused() {
    assert!(Array::<u8, _>::from_block(&Ram::default(), Block::new(vec![1, 2]), 3).is_err());
    assert_eq!(Array::<u8, _>::from_block(&Ram::default(), Block::new([1, 2]), 2).unwrap().to_vec(), [1, 2]);
}

#[test]
fn threads_can_share_and_split_arrays() {
    fn fill_halves<M: Memory + Send + Sync>(memory: M) -> Vec<u8> {
        let mut values = memory.zeroed(4).unwrap();
        let (mut low, mut high) = values.split_at_mut(2);
        std::thread::scope(|scope| {
            scope.spawn(move || low.fill(1));
            scope.spawn(|| high.fill(2));
        });
        std::thread::scope(|scope| scope.spawn(move || values.to_vec()).join().unwrap())
    }
    assert_eq!(fill_halves(Ram::default()), [1, 1, 2, 2]);
    assert_eq!(fill_halves(Mmap::temporary(Model::default()).unwrap()), [1, 1, 2, 2]);
}
