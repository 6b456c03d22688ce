//! The cost assertions that users get.

use aram::{
    prelude::*,
    testing::{Budget, assert_write_growth},
};

use crate::panic_message;

const WRITING_LINE: u32 = line!() + 6;

#[aram]
fn prefix_sums_by_doubling<M: Memory>(values: &mut Slice<u64, M>) {
    for level in 0..values.len().ilog2() {
        for i in (1 << level..values.len()).rev() {
            values[i] += values[i - (1 << level)];
        }
    }
}

#[test]
fn each_limit_of_a_budget_binds_to_the_word() {
    let memory = Profiling::new(Ram::default());
    let check = |budget: Budget| {
        let mut values = memory.zeroed(4).unwrap();
        budget.assert(&memory, || (prefix_sums_by_doubling(&mut values), drop(memory.small::<u64>(3))));
    };
    let exact = Budget::new().reads(10).writes(5).cost(60).small_peak(3);
    check(exact);
    for (tight, cause) in [
        (exact.reads(9), "reads = 10"),
        (exact.writes(4), "writes = 5"),
        (exact.cost(59), "Q = 60"),
        (exact.small_peak(2), "peak = 3"),
    ] {
        let message = panic_message(|| check(tight));
        assert!(
            message.contains(cause) && message.contains(&format!("cost_tests.rs:{WRITING_LINE}")),
            "{message}"
        );
    }
}

#[test]
fn growth_tells_n_log_n_from_n() {
    let run = |n| {
        let memory = Profiling::new(Ram::default());
        memory.measure(|| prefix_sums_by_doubling(&mut memory.zeroed(n).unwrap())).1
    };
    assert_write_growth(&[256, 4096], |n| n * n.log2(), run);
    let message = panic_message(|| assert_write_growth(&[256, 4096], |n| n, run));
    assert!(
        message.contains("at n = 4096") && message.contains(&format!("cost_tests.rs:{WRITING_LINE}")),
        "{message}"
    );
    assert!(panic_message(|| assert_write_growth(&[256], |n| n, run)).contains("two or more"));
}

#[test]
fn an_inner_measurement_hides_nothing_from_an_outer_one() {
    let memory = Profiling::new(Ram::default());
    let mut values = memory.zeroed::<u64>(100).unwrap().named("values");
    let (inner, outer) = memory.measure(|| {
        values.fill(1);
        let inner = memory.measure(|| values.set(0, 2)).1;
        values.set(0, 3);
        inner
    });
    assert_eq!((inner.totals().writes, &*inner.arrays()[0].name), (1, "values"));
    assert_eq!((outer.totals().writes, outer.wear().unwrap().most), (102, 3));
}
