//! Plain code of many shapes compiles under `#[aram(slices)]`, and means what it did.

use std::{
    cell::RefCell,
    sync::atomic::{AtomicU64, Ordering},
};

use aram::prelude::*;

use crate::support::counting;

#[test]
fn elements_may_be_references() {
    #[aram(slices)]
    fn longest(words: &[&str], pairs: &[(&'_ u8, Option<&str>)]) -> usize {
        words.iter().map(|word| word.len()).max().unwrap_or(0) + pairs.len()
    }
    let (memory, word) = (counting(8, 10), String::from("abc"));
    assert_eq!(longest(&["a", &word], &[(&1, None)]), 4);
    assert_eq!(memory.measure(|| longest(&memory.lend_any(&["a", &word]), &[])).1.reads, 4);
}

struct Heap<Key>(Key);

impl<Key: Ord + Copy> Heap<Key> {
    #[aram(slices)]
    fn top(keys: &[Key]) -> Key {
        keys[0]
    }
}

/// It has nothing to do with aram's.
struct Table<K, V>(Vec<(K, V)>);

#[aram(slices)]
fn fill_table<K: Copy, V: Default>(table: &mut Table<K, V>, keys: &[K]) {
    for &key in keys {
        table.0.push((key, V::default()));
    }
    table.0[0].1 = V::default();
}

struct Counters<M: Memory>(Array<u64, M>);

#[aram(slices)]
impl<M> Counters<M>
where
    M: Memory,
{
    fn bump(&mut self, positions: &[usize]) {
        positions.iter().for_each(|&position| self.0[position] += 1);
    }
}

#[test]
fn names_and_generics_around_a_function_are_its_own() {
    let (memory, mut table) = (counting(8, 10), Table::<u8, u8>(Vec::new()));
    let keys = memory.array_from(&[1u8, 2]).unwrap();
    assert_eq!(Heap(Heap::top(&keys)).0, Heap::top(&[1]));
    fill_table(&mut table, &keys);
    assert_eq!(table.0, [(1, 0), (2, 0)]);
    let mut counters = Counters(memory.zeroed(2).unwrap());
    assert_eq!(memory.measure(|| counters.bump(&[1, 1])).1.writes, 2);
}

/// Each draws the warning that nothing is counted.
#[allow(unsafe_code)]
mod left_plain {
    use aram::aram;

    pub trait Score {
        fn score(&self, values: &[u8]) -> usize;
    }

    impl Score for () {
        #[aram(slices)]
        #[expect(deprecated)]
        fn score(&self, values: &[u8]) -> usize {
            values.len()
        }
    }

    #[aram(slices)]
    #[expect(deprecated)]
    pub const fn constant(values: &[u8]) -> usize {
        values.len()
    }

    #[aram(slices)]
    #[expect(deprecated)]
    #[unsafe(no_mangle)]
    pub fn aram_test_exported(values: &[u8]) -> usize {
        values.len()
    }

    pub struct Stack(pub Vec<u8>);

    #[aram(slices)]
    #[expect(deprecated)]
    impl Stack {
        pub fn push(&mut self, value: u8) {
            self.0.push(value);
        }
    }
}

#[test]
fn what_cannot_be_counted_still_runs() {
    use left_plain::*;
    let mut stack = Stack(Vec::new());
    stack.push(1);
    assert_eq!([().score(&stack.0), const { constant(&[1]) }, aram_test_exported(&[1])], [1; 3]);
}

#[test]
fn a_static_exists_once_at_any_depth() {
    #[aram(slices)]
    fn stamp(values: &mut [u64]) {
        fn step() -> u64 {
            1
        }
        fn next() -> u64 {
            static NEXT: AtomicU64 = AtomicU64::new(0);
            NEXT.fetch_add(step(), Ordering::Relaxed)
        }
        values[0] = next();
        if values.len() > 1 {
            thread_local!(static CALLS: RefCell<u64> = const { RefCell::new(0) });
            values[1] = CALLS.replace(7);
        }
    }
    let (mut plain, mut counted) = ([9; 2], counting(8, 10).zeroed(2).unwrap());
    stamp(&mut plain);
    stamp(&mut counted);
    assert_eq!((plain, counted.to_vec()), ([0, 0], vec![1, 7]));
}

#[test]
fn parameters_drop_in_their_order() {
    struct Guard<'a>(u8, &'a RefCell<Vec<u8>>);
    impl Drop for Guard<'_> {
        fn drop(&mut self) {
            self.1.borrow_mut().push(self.0);
        }
    }
    macro_rules! order_with {
        ($values:expr, $(#[$attribute:meta])*) => {{
            $(#[$attribute])*
            fn work(values: &[u8], mut first: Guard, (_second, _): (Guard, Guard), _: Guard, _last: Guard) {
                let _local = Guard(5, first.1);
                first.0 += values[0];
                Guard(6, first.1).1.borrow_mut().push(7)
            }
            let order = RefCell::default();
            let [a, b, c, d, e] = [0, 1, 2, 3, 4].map(|number| Guard(number, &order));
            work($values, a, (b, c), d, e);
            order.take()
        }};
    }
    let (expected, array) = (order_with!(&[0],), counting(8, 10).zeroed(1).unwrap());
    assert_eq!(order_with!(&[0], #[aram(slices)]), expected);
    assert_eq!(order_with!(&array, #[aram(slices)]), expected);
    // An attribute that is unknown keeps the plain copy inside the function.
    assert_eq!(order_with!(&[0], #[aram(slices)] #[rustfmt::skip]), expected);
    assert_eq!(order_with!(&array, #[aram(slices)] #[rustfmt::skip]), expected);
}

#[test]
fn an_array_is_a_plain_slice_after_as_std_under_either_attribute() {
    #[aram]
    fn clear<M: Memory>(array: &mut Slice<u64, M>) {
        array[0] = 5;
        let values = array.as_std_mut();
        values[1..].iter_mut().for_each(|value| *value = 0);
    }
    #[aram(slices)]
    fn add<M: Memory>(sums: &mut Slice<u64, M>, more: &Slice<u64, M>, terms: &[u64]) -> Option<u64> {
        let len = terms.len();
        let sums = sums[..len].as_std_mut();
        sums[0] = *terms.first()?;
        let more = more.as_std();
        for (sum, (term, other)) in sums.iter_mut().zip(terms.iter().zip(more)) {
            *sum += term + other;
        }
        Some(sums[1])
    }
    fn run<M: Memory>(memory: &M, terms: &impl aram::AsSlice<u64>) -> Option<u64> {
        let (mut sums, more) = (memory.zeroed(3).unwrap(), memory.zeroed(3).unwrap());
        clear(&mut sums);
        add(&mut sums, &more, terms)
    }
    let (memory, other) = (counting(8, 10), counting(8, 10));
    let terms = other.array_from(&[1, 2]).unwrap();
    let cost = |work: &dyn Fn() -> Option<u64>| {
        let ((result, ours), theirs) = other.measure(|| memory.measure(work));
        (result, ours.reads, ours.writes, theirs.reads)
    };
    assert_eq!(cost(&|| run(&memory, &terms)), (Some(2), 5, 6, 3));
    assert_eq!(cost(&|| run(&memory, &[1, 2])), (Some(2), 5, 6, 0));
    assert_eq!(cost(&|| run(&Ram::default(), &terms)), (Some(2), 0, 0, 3));
    assert_eq!(cost(&|| run(&Ram::default(), &[1, 2])), (Some(2), 0, 0, 0));
}
