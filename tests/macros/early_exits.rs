//! An operand that leaves a store early has made no write, and may have freed the array.

#![forbid(unsafe_code)]

use std::{
    ops::AddAssign,
    panic::{AssertUnwindSafe, catch_unwind},
    pin::pin,
    task::{Context, Waker},
};

use aram::prelude::*;

use crate::support::counting;

fn total<T: Element + AddAssign + Default, M: Memory>(bins: Array<T, M>) -> T {
    bins.iter().fold(T::default(), |mut sum, x| {
        sum += x;
        sum
    })
}

#[aram]
fn tally<T: Element + AddAssign + Default, M: Memory>(mut bins: Array<T, M>, input: &[(u8, Option<T>)]) -> T {
    for &(key, value) in input {
        bins[usize::from(key)] += match value {
            Some(v) => v,
            None => return total(bins),
        };
    }
    total(bins)
}

#[test]
fn the_array_may_be_freed_on_the_way_out() {
    assert_eq!(tally(Ram::default().zeroed(1 << 20).unwrap(), &[(1, Some(5u64)), (2, None)]), 5);
}

macro_rules! or_continue {
    ($value:expr) => {
        match $value {
            Some(value) => value,
            None => continue,
        }
    };
}

#[aram]
fn add<T: Element + AddAssign, M: Memory>(rows: &mut Slice<[T; 2], M>, x: Option<T>) -> Option<()> {
    for column in [None, Some(1)] {
        rows[0][or_continue!(column)] += x?;
    }
    Some(())
}

#[test]
fn a_store_that_is_never_made_is_not_counted() {
    let memory = counting(8, 10);
    let mut rows = memory.zeroed::<[u64; 2]>(1).unwrap();
    assert_eq!(memory.measure(|| add(&mut rows, None)).1.writes, 0);
    assert_eq!(memory.measure(|| add(&mut rows, Some(1))).1.writes, 1);
}

#[aram]
async fn mark<M: Memory>(mut rows: Array<[u64; 2], M>, column: impl Future<Output = usize>) {
    rows[0][column.await] = rows[0][async { 1 }.await];
}

#[test]
fn a_future_is_send_and_may_be_dropped_within_a_store() {
    fn spawnable(_: impl Future + Send) {}
    spawnable(mark(Ram::default().zeroed(1).unwrap(), async { 0 }));

    let memory = counting(8, 10);
    {
        let future = pin!(mark(memory.zeroed(1).unwrap(), std::future::pending()));
        assert!(future.poll(&mut Context::from_waker(Waker::noop())).is_pending());
    }
    assert_eq!((memory.counts().reads, memory.counts().writes), (1, 0));
}

#[test]
#[aram]
fn a_value_that_changes_its_own_target_is_refused() {
    fn bump<M: Memory>(a: &mut Slice<aram::fft::Complex<f64>, M>, index: usize) -> f64 {
        a[index] += 1.0;
        1.0
    }
    let mut a = Ram::default().zeroed::<aram::fft::Complex<f64>>(2).unwrap();
    a[0] += bump(&mut a, 1);
    assert_eq!((a[0].re, a[1].re), (1.0, 1.0));
    assert!(catch_unwind(AssertUnwindSafe(|| a[0] += bump(&mut a, 0))).is_err());
}
