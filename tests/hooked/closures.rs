//! `aram::instrument` on kernels whose counts are known.

use std::{
    alloc::Layout,
    collections::{BTreeMap, BinaryHeap},
    hint::black_box,
    panic::{AssertUnwindSafe, catch_unwind},
    thread,
};

use aram::{
    Block, Context, Counts, Error, Event, compare::Comparison, instrument, prelude::*, profile::Profile,
    testing::Budget, trace::Reader,
};

use crate::keys;

/// Several batches of records.
const LEN: usize = 5000;

/// One store for each word, whatever the optimiser would make of the loop.
fn number(values: &mut [u64]) {
    (1..).zip(values).for_each(|(number, value)| *black_box(value) = number);
}

fn words(counts: Counts) -> (usize, usize) {
    (counts.reads as usize, counts.writes as usize)
}

/// `Counting` alone gets totals from the hooks, and around a backend that looks at accesses it gets each one.
fn counted_on<M: Memory>(inner: M, work: impl FnOnce(&Counting<M>)) -> (usize, usize) {
    let memory = Counting::new(inner);
    instrument(&memory, || work(&memory)).unwrap();
    words(memory.counts())
}

/// The words that `$work` reads and writes, which must be the same in both ways.
macro_rules! counted {
    ($work:expr) => {{
        let [totals, each] =
            [counted_on(Ram::default(), $work), counted_on(Cached::new(Ram::default()), $work)];
        assert_eq!(totals, each);
        each
    }};
}

fn in_pages(small_words: usize) -> Ram {
    Ram::new(Model::new(small_words, 10).unwrap().with_page_bytes(4096).unwrap())
}

#[test]
fn earlier_data_counts_and_the_stack_does_not() {
    for len in [1, 511, 512, 513, LEN] {
        let mut values = vec![0; len];
        assert_eq!(counted!(|_| number(&mut values)), (0, len));
        assert_eq!(counted!(|_| drop(black_box(values.clone()))), (len, len));
    }
    assert_eq!(counted!(|_| number(&mut [0; LEN])), (0, 0));
}

#[test]
fn a_load_that_the_optimiser_removes_is_not_counted() {
    // A plain build keeps the key that is on its way down in a register.
    fn insertion_sort(keys: &mut [u64]) {
        for mut i in 1..keys.len() {
            while i > 0 && keys[i - 1] > keys[i] {
                keys.swap(i - 1, i);
                i -= 1;
            }
        }
    }
    let (mut keys, swaps) = (Vec::from_iter((0..100).rev()), 100 * 99 / 2);
    let counts = counted_on(Ram::default(), |_| insertion_sort(black_box(&mut keys)));
    assert_eq!(counts, (99 + swaps, 2 * swaps));
}

#[test]
fn no_access_counts_twice() {
    assert_eq!(counted!(|memory| number(memory.small(LEN).unwrap().as_mut_slice())), (0, 0));
    assert_eq!(counted!(|memory| memory.zeroed::<u64>(100).unwrap().reverse()), (100, 100));
    assert_eq!(counted!(|memory| drop(black_box(memory.zeroed::<u64>(LEN).unwrap().to_vec()))), (LEN, LEN));

    let mut values = vec![0; 2 * LEN];
    let (lent, plain) = values.split_at_mut(LEN);
    let both = counted!(|memory| {
        let mut lent = memory.lend_mut(lent);
        lent.fill(1);
        number(plain);
    });
    assert_eq!(both, (0, 2 * LEN));
    let after_the_loan = counted!(|memory| {
        drop(memory.lend_mut(&mut values));
        number(&mut values);
    });
    assert_eq!(after_the_loan, (0, 2 * LEN));
}

#[test]
fn arrays_that_report_elsewhere_or_nowhere_count_as_heap() {
    let other = Counting::new(Ram::default());
    let mut array = other.zeroed::<u64>(LEN).unwrap();
    assert_eq!(counted!(|_| (0..LEN).for_each(|i| array.set(i, 1))), (0, LEN));
    assert_eq!(words(other.counts()), (0, 2 * LEN));
    let plain = |memory: &Counting<Ram>| number(memory.inner().zeroed(LEN).unwrap().as_mut_slice());
    assert_eq!(counted_on(Ram::default(), plain), (0, LEN));
}

#[test]
fn the_innermost_call_gets_an_access() {
    let (mut values, mut inner) = (vec![0; LEN], (0, 0));
    let outer = counted!(|_| {
        number(&mut values[..10]);
        inner = counted_on(Ram::default(), |_| number(&mut values));
        number(&mut values[..20]);
    });
    assert_eq!((outer, inner), ((0, 30), (0, LEN)));
}

#[test]
fn phases_and_measurements_see_accesses_in_order() {
    let (memory, mut values) = (Profiling::new(Paged::new(in_pages(4096))), vec![0; LEN]);
    let inner = instrument(&memory, || {
        memory.phase("first", || number(&mut values[..700]));
        memory.measure(|| memory.phase("second", || number(&mut values))).1
    });
    let phases = |profile: &Profile| {
        Vec::from_iter(
            profile.phases().iter().map(|phase| (phase.name.clone(), phase.writes, phase.unchanged_writes)),
        )
    };
    assert_eq!(phases(&inner.unwrap()), [("second".into(), LEN as u64, 700)]);

    let memory = Profiling::new(Ram::default());
    instrument(&memory, || {
        [("few", 3), ("many", LEN)].map(|(name, len)| memory.phase(name, || values[..len].fill(0)))
    })
    .unwrap();
    assert_eq!(phases(&memory.profile()), [("many".into(), LEN as u64, 3), ("few".into(), 3, 0)]);
}

#[test]
fn std_is_charged_to_the_line_that_calls_it_in_profiles_and_traces() {
    let path = std::env::temp_dir().join(format!("aram-hooked-{}.trace", std::process::id()));
    let (memory, mut map) =
        (Profiling::new(Tracing::create(Ram::default(), &path).unwrap()), BTreeMap::new());
    let line = line!() + 1;
    instrument(&memory, || keys(LEN).for_each(|key| _ = map.insert(key, key))).unwrap();
    memory.inner().finish().unwrap();
    let (profile, traced) = (memory.profile(), Profile::of_trace(Reader::open(&path).unwrap()).unwrap());
    std::fs::remove_file(path).unwrap();

    let ([only], [array]) = (profile.lines(), profile.arrays()) else { panic!("{profile}") };
    assert_eq!([&only.name, &array.name], [&format!("{}:{line}", file!()); 2]);
    // A node holds up to 11 pairs, and an insertion moves about half of those.
    assert!((8 * LEN..20 * LEN).contains(&(only.writes as usize)), "{profile}");
    assert_eq!((traced.lines(), traced.arrays()), (profile.lines(), profile.arrays()));
}

#[test]
fn a_budget_holds_a_binary_heap() {
    let memory = Profiling::new(Ram::default());
    let push_all = |keys: &mut dyn Iterator<Item = u64>| {
        let mut heap = BinaryHeap::with_capacity(LEN);
        let work = || instrument(&memory, || keys.for_each(|key| heap.push(key))).unwrap();
        catch_unwind(AssertUnwindSafe(|| Budget::new().writes(2 * LEN as u64).assert(&memory, work))).is_ok()
    };
    // A key that is the greatest so far rises to the root.
    assert_eq!([push_all(&mut (0..LEN as u64).rev()), push_all(&mut (0..LEN as u64))], [true, false]);
}

#[test]
fn a_vec_and_an_array_compare_as_equals() {
    let model = in_pages(1024).model();
    let comparison = Comparison::new("Numbering")
        .add("vec", |trial| {
            let mut values = vec![0; LEN];
            trial.measure(|| instrument(trial.memory(), || number(&mut values)))?;
            Ok(values)
        })
        .add("array", |trial| {
            let mut values = trial.memory().zeroed(LEN)?;
            trial.measure(|| (0..LEN).for_each(|i| values.set(i, i as u64 + 1)));
            Ok(values.to_vec())
        });
    let results = comparison.run(model).unwrap();
    let pages = LEN.div_ceil(512);
    assert_eq!(["vec", "array"].map(|name| words(results.counts(name, model).unwrap())), [(pages, pages); 2]);
}

#[test]
fn small_blocks_share_pages_and_freed_ones_are_used_again() {
    let memory = Paged::new(in_pages(1024));
    let mut boxes = Vec::with_capacity(1024);
    let keep = || instrument(&memory, || boxes.extend((0..1024u64).map(|key| black_box(Box::new([key; 8])))));
    // The boxes fill 16 pages, and their addresses 2.
    assert_eq!(memory.measure(keep).1.writes, 18);
    let drop_each =
        || instrument(&memory, || (0..1024u64).for_each(|key| drop(black_box(Box::new([key; 8])))));
    assert_eq!(memory.measure(drop_each).1.writes, 1);
}

#[test]
fn threads_are_an_error_only_if_the_closure_started_them() {
    let (memory, mut values) = (Counting::new(Ram::default()), vec![0; LEN]);
    let started = instrument(&memory, || thread::scope(|scope| drop(scope.spawn(|| number(&mut values)))));
    assert!(matches!(started, Err(Error::Uninstrumented { reason }) if reason.contains("threads")));

    let each = thread::scope(|scope| {
        let parts = values.chunks_mut(LEN / 4).map(|part| scope.spawn(|| counted!(|_| number(part))));
        Vec::from_iter(Vec::from_iter(parts).into_iter().map(|thread| thread.join().unwrap()))
    });
    assert_eq!(each, [(0, LEN / 4); 4]);
}

/// Panics at the first write.
#[derive(Clone)]
struct ReadOnly(Ram);

impl Memory for ReadOnly {
    fn context(&self) -> &Context {
        self.0.context()
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        self.0.allocate(layout)
    }

    fn observe(&self, event: Event<'_>) {
        assert!(!matches!(event, Event::Write(_)), "a write");
    }
}

#[test]
fn a_panic_of_the_closure_or_of_the_memory_passes_through() {
    let (memory, mut values) = (Counting::new(Ram::default()), vec![0; LEN]);
    let work = || {
        number(&mut values);
        std::panic::resume_unwind(Box::new(()))
    };
    assert!(catch_unwind(AssertUnwindSafe(|| instrument(&memory, work))).is_err());
    number(&mut values);
    assert_eq!(words(memory.counts()), (0, LEN));

    let refused =
        catch_unwind(AssertUnwindSafe(|| instrument(&ReadOnly(Ram::default()), || number(&mut values))));
    assert_eq!(refused.unwrap_err().downcast_ref(), Some(&"a write"));
}
