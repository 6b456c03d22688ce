//! Random programs of array operations, on every backend and on a `Vec`.

use aram::{CacheConfig, prelude::*, profile::Profile, trace};
use proptest::prelude::*;

use crate::{
    Tape,
    support::{model, seeded},
};

const LEN: usize = 40;

#[derive(Clone, Copy, Debug, Default, PartialEq, Element)]
#[repr(C)]
struct Item {
    key: u64,
    low: u32,
    high: u32,
}

#[derive(Clone, Copy, Debug)]
enum Operation {
    Assign,
    AssignField,
    Compound,
    Nested,
    Swap,
    Fill,
    Reverse,
    Sum,
    ThroughSmall,
    AcrossSplit,
}

type Program = Vec<(Operation, usize, usize)>;

fn programs() -> impl Strategy<Value = Program> {
    use Operation::*;
    let all =
        vec![Assign, AssignField, Compound, Nested, Swap, Fill, Reverse, Sum, ThroughSmall, AcrossSplit];
    prop::collection::vec((prop::sample::select(all), 0..LEN, 0..LEN), 0..60)
}

fn item(i: usize) -> Item {
    Item { key: (7 * i) as u64, low: i as u32, high: 1 }
}

/// The values, and the reads and writes that the cost model prescribes.
fn on_vec(program: &Program) -> (Vec<Item>, (u64, u64)) {
    let mut a: Vec<Item> = (0..LEN).map(item).collect();
    let (mut reads, mut writes) = (2 * LEN, 2 * LEN);
    for &(operation, i, j) in program {
        let (range, len) = (i.min(j)..i.max(j), i.abs_diff(j));
        let cost = match operation {
            Operation::Assign => (a[i] = a[j], 2, 2),
            Operation::AssignField => (a[i].low = a[j].high, 1, 1),
            Operation::Compound => (a[i].key ^= a[j].key, 2, 1),
            Operation::Nested => {
                let target = a[i].low as usize % LEN;
                (a[target].high += 1, 2, 1)
            }
            Operation::Swap => (a.swap(i, j), 4, 4),
            Operation::Fill => (a[range].fill(item(i)), 0, 2 * len),
            Operation::Reverse => (a[range].reverse(), len / 2 * 4, len / 2 * 4),
            Operation::Sum => (a[i].key = a[range].iter().map(|item| item.key % 1000).sum(), 2 * len, 1),
            Operation::ThroughSmall => (a.copy_within(range, 0), 2 * len, 2 * len),
            Operation::AcrossSplit => (a.copy_within(LEN - i / 2.., 0), i / 2 * 2, i / 2 * 2),
        };
        (reads, writes) = (reads + cost.1, writes + cost.2);
    }
    (a, (reads as u64, writes as u64))
}

#[aram]
fn on_memory<M: Memory>(memory: &M, program: &Program) -> Vec<Item> {
    let mut a = memory.array_from_fn(LEN, item).unwrap();
    for &(operation, i, j) in program {
        let (range, len) = (i.min(j)..i.max(j), i.abs_diff(j));
        match operation {
            Operation::Assign => a[i] = a[j],
            Operation::AssignField => a[i].low = a[j].high,
            Operation::Compound => a[i].key ^= a[j].key,
            Operation::Nested => a[a[i].low as usize % LEN].high += 1,
            Operation::Swap => a.swap(i, j),
            Operation::Fill => a.view_mut(range).fill(item(i)),
            Operation::Reverse => a.view_mut(range).reverse(),
            Operation::Sum => a[i].key = a.view(range).into_iter().map(|item| item.key % 1000).sum(),
            Operation::ThroughSmall => {
                let mut block = memory.small(len).unwrap();
                block.copy_from(&a.view(range));
                a.view_mut(..len).copy_from(&block);
            }
            Operation::AcrossSplit => {
                let (mut low, high) = a.split_at_mut(LEN - i / 2);
                low.view_mut(..i / 2).copy_from(&high);
            }
        }
    }
    a.to_vec()
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn every_backend_agrees_with_a_vec(program in programs()) {
        let (model, (values, cost)) = (model(128, 10), on_vec(&program));
        let tape = Tape::default();
        let counting = Counting::new(Mmap::temporary(model).unwrap());
        let tracing = Tracing::new(Ram::new(model), tape.clone());
        let profiling = Profiling::new(Ram::new(model));
        let config = CacheConfig::new(self::model(16, 10)).line_bytes(16).ways(2);
        let cached = Cached::with_config(Ram::new(model), config).unwrap();

        prop_assert_eq!(&on_memory(&Ram::new(model), &program), &values);
        prop_assert_eq!(&on_memory(counting.inner(), &program), &values);
        prop_assert_eq!(&on_memory(&counting, &program), &values);
        prop_assert_eq!(&on_memory(&tracing, &program), &values);
        prop_assert_eq!(&on_memory(&profiling, &program), &values);
        let (cached_values, cached_counts) = cached.measure(|| on_memory(&cached, &program));
        prop_assert_eq!(&cached_values, &values);

        let counts = counting.counts();
        prop_assert_eq!((counts.reads, counts.writes), cost);
        prop_assert_eq!(tracing.finish().unwrap(), counts);
        prop_assert_eq!(profiling.profile().totals(), counts);
        prop_assert_eq!(Profile::of_trace_with_wear(tape.reader()).unwrap(), profiling.profile());
        prop_assert_eq!(trace::replay(tape.reader(), config).unwrap(), cached_counts);
    }
}
