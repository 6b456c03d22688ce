//! The caller's own data, and shares of a budget.

use aram::{
    Error,
    prelude::*,
    testing::{Budget, HeapAudit},
};

use crate::{
    panic_message,
    support::{counting, model},
};

#[test]
fn lent_slices_are_counted_and_not_copied() {
    let (memory, keys, mut doubled) = (counting(8, 10), vec![3u64; 10_000], vec![0; 10_000]);
    let (((), counts), heap) = HeapAudit::peak_during(|| {
        memory.measure(|| {
            let mut target = memory.lend_mut(&mut doubled);
            target.copy_from(&memory.lend(&keys));
            target.for_each_mut(|key| *key *= 2);
        })
    });
    assert_eq!((counts.reads, counts.writes, doubled), (20_000, 20_000, vec![6; 10_000]));
    assert!(heap < 512, "lending took {heap} bytes");
}

#[test]
fn ram_arrays_and_vecs_trade_their_allocations() {
    let mut values = Vec::with_capacity(100);
    values.extend([1u32, 2, 3]);
    let (start, mut array) = (values.as_ptr(), Ram::default().array_from_vec(values));
    array[1..].as_mut_slice()[0] = 7;
    array.truncate(2);
    let values = array.into_vec();
    assert_eq!((values.as_ptr(), values.capacity(), values), (start, 100, vec![1, 7]));

    let array = Ram::default().zeroed::<[u64; 3]>(5000).unwrap();
    let start = array.as_slice().as_ptr();
    let rows = Vec::from(array);
    assert_eq!(rows.as_ptr(), start);

    let block = aram::Block::heap(std::alloc::Layout::new::<[u64; 1000]>()).unwrap();
    assert_eq!(Array::<u64, _>::from_block(&Ram::default(), block, 999).unwrap().into_vec(), [0; 999]);
    assert_eq!(Ram::default().array_from_vec(vec![(); 3]).into_vec().len(), 3);
    assert!(Ram::default().array_from_vec(Vec::<u8>::new()).into_vec().is_empty());
}

#[test]
fn a_share_has_its_own_budget_and_the_same_addresses() {
    let memory = counting(100, 10);
    let mut values = memory.zeroed::<u64>(10).unwrap();
    let address = values[4..].address();
    let share = memory.share(60).unwrap();
    assert!(matches!(memory.share(41), Err(Error::SmallMemoryExhausted { .. })));
    let mut part = share.view_mut(&mut values[4..]);
    let small = part.memory().small::<u64>(60).unwrap();
    part.fill(1);
    assert_eq!((part.address(), memory.small_free(), share.small_free()), (address, 40, 0));
    let foreign = counting(100, 10).zeroed::<u8>(1).unwrap();
    assert!(panic_message(|| drop(share.view(&foreign))).contains("another memory"));
    drop((part, small, share));
    assert_eq!((memory.small_free(), memory.counts().writes), (100, 6));
}

#[test]
fn a_budget_sees_a_hidden_vec_but_no_array() {
    let memory = Profiling::new(Ram::new(model(4096, 10)));
    let values = memory.zeroed::<u64>(4096).unwrap();
    let budget = Budget::new().uncounted_heap(1024);
    budget.assert(&memory, || {
        memory.small(4096).unwrap().copy_from(&values);
        values.clone()
    });
    let message = panic_message(|| budget.assert(&memory, || drop(values[..1000].to_vec())));
    assert!(message.contains("uncounted heap = 8000, but at most 1024"), "{message}");
}
