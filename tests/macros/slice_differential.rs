//! Generated bodies under `#[aram(slices)]` have the values and the effects that they have without it, and on
//! arrays they cost what a model says. Their reported writes, made on a copy, give the array.

#![allow(unused, non_snake_case, clippy::all, reason = "the bodies are generated")]

use std::{
    cell::RefCell,
    ops::AddAssign,
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
};

use aram::prelude::*;

use crate::effects::*;

#[derive(Clone, Copy, Debug, Element)]
#[repr(C)]
struct Row {
    id: u64,
    cells: [u64; LEN],
}

type Data = ([u64; LEN], [u64; LEN], [Row; LEN]);
type Body<A, R> = fn(&mut A, &A, &mut R) -> Option<u64>;
type Large<T> = Slice<T, Counting<Replay>>;

/// Not under the attribute. Returns whether it wrote.
fn make_even(value: &mut u64) -> bool {
    *value % 2 == 1 && {
        *value -= 1;
        true
    }
}

/// Adding it may panic, after it has written.
struct Fuse;

impl AddAssign<Fuse> for u64 {
    fn add_assign(&mut self, _: Fuse) {
        *self ^= 1;
        leaves().then(fail);
    }
}

/// Everything that a run did, if it leaves at its chance number `stay`.
fn observe(stay: u32, body: &dyn Fn(&mut Data) -> Option<u64>) -> String {
    let mut data = ([3, 1, 4, 1], [2, 7, 1, 8], [1, 2, 3, 4].map(|id| Row { id, cells: [id + 1; LEN] }));
    STAY.set(stay);
    let result = catch_unwind(AssertUnwindSafe(|| body(&mut data))).ok();
    format!("{result:?} {data:?} {:?}", EFFECTS.take())
}

fn compare(plain: [Body<[u64], [Row]>; 2], on_arrays: Body<Large<u64>, Large<Row>>) {
    for stay in (0..8).chain([u32::MAX]) {
        CHARGES.take();
        let [on_slices, expected] = plain.map(|body| observe(stay, &|(a, b, r)| body(a, b, r)));
        assert_eq!(on_slices, expected, "on slices, leaving at {stay}");
        let (replay, seen) = (Replay::default(), RefCell::new(None));
        let memory = Counting::new(replay.clone());
        let found = observe(stay, &|(a, b, r)| {
            let [mut words, others] = [&*a, b].map(|values| memory.array_from(values).unwrap());
            let mut rows = memory.array_from(r).unwrap();
            let run = AssertUnwindSafe(|| on_arrays(&mut words, &others, &mut rows));
            let (result, counts) = memory.measure(|| catch_unwind(run));
            seen.replace(Some((
                (counts.reads, counts.writes),
                replay.agrees_with(&words) && replay.agrees_with(&rows),
            )));
            words.copy_to_slice(a);
            rows.copy_to_slice(r);
            result.unwrap_or_else(|panic| resume_unwind(panic))
        });
        assert_eq!(found, expected, "on arrays, leaving at {stay}");
        assert_eq!(seen.take(), Some((CHARGES.get(), true)), "leaving at {stay}");
    }
}

macro_rules! body {
    ($name:ident [$a:ident $b:ident $r:ident] $written:block $modelled:block) => {
        #[test]
        fn $name() {
            #[aram(slices)]
            fn written($a: &mut [u64], $b: &[u64], $r: &mut [Row]) -> Option<u64> $written
            fn modelled($a: &mut [u64], $b: &[u64], $r: &mut [Row]) -> Option<u64> $modelled
            compare([written, modelled], written);
        }
    };
}

aram_test_bodies::generated_slice_bodies!();
