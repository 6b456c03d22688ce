//! Generated bodies give the same values and effects on slices, with and without the attribute, and on
//! arrays; and on arrays they cost what a model says: one read or write for each that is made.

#![allow(unused, clippy::all, reason = "the bodies are generated")]

use std::{
    ops::{AddAssign, BitXorAssign, Index, IndexMut},
    panic::{AssertUnwindSafe, catch_unwind},
};

use aram::prelude::*;

use crate::effects::*;

macro_rules! or_return {
    ($value:expr) => {
        if leaves() { return Some(0) } else { $value }
    };
}

struct Token(u64);

impl Token {
    fn pass(&self, value: u64) -> u64 {
        value
    }

    fn text(&self) -> String {
        self.0.to_string()
    }
}

impl Drop for Token {
    fn drop(&mut self) {
        effect("drop", self.0);
    }
}

#[derive(Clone, Copy, Debug, Default, Element)]
#[repr(transparent)]
struct Tally(u64);

impl AddAssign<Token> for Tally {
    fn add_assign(&mut self, token: Token) {
        self.0 = effect("add", (self.0 + token.0) % 1000);
    }
}

#[derive(Clone, Copy, Debug, Default, Element)]
#[repr(C)]
struct Row {
    id: u64,
    cells: [u64; LEN],
    tallies: [Tally; LEN],
}

/// A container whose indexing is an effect.
#[derive(Debug, Default)]
struct Loud<T>([T; LEN]);

impl<T> Index<usize> for Loud<T> {
    type Output = T;

    fn index(&self, index: usize) -> &T {
        &self.0[effect("index", index as u64) as usize]
    }
}

impl<T> IndexMut<usize> for Loud<T> {
    fn index_mut(&mut self, index: usize) -> &mut T {
        &mut self.0[effect("index_mut", index as u64) as usize]
    }
}

#[derive(Debug, Default)]
struct Data {
    a: [u64; LEN],
    g: [[u64; LEN]; LEN],
    r: [Row; LEN],
    w: [Tally; LEN],
    t: [u64; LEN],
    v: [[[u64; LEN]; LEN]; LEN],
    s: Vec<String>,
    l: Loud<Loud<(u64, Tally)>>,
}

type Counted = Counting<Ram>;
type Body<'a> = &'a dyn Fn(&mut Data) -> Option<u64>;

/// Everything that a run did, if it leaves at its chance number `stay`.
fn observe(stay: u32, body: Body) -> String {
    let mut data = Data { a: [3, 1, 4, 1], t: [2, 7, 1, 8], s: vec![String::new(); LEN], ..Data::default() };
    STAY.set(stay);
    let result = catch_unwind(AssertUnwindSafe(|| body(&mut data))).ok();
    format!("{result:?} {data:?} {:?}", EFFECTS.take())
}

macro_rules! function {
    (#[$attribute:meta] $name:ident, $slice:ident, [$a:ident $g:ident $r:ident $w:ident $t:ident $v:ident $s:ident $l:ident] $body:block) => {
        #[$attribute]
        fn $name<T: Element + BitXorAssign + From<u64> + Into<u64>>(
            ($a, $g, $r): (&mut $slice<u64>, &mut $slice<[u64; LEN]>, &mut $slice<Row>),
            ($w, $t): (&mut $slice<Tally>, &mut $slice<T>),
            $v: &mut [&mut $slice<[u64; LEN]>],
            ($s, $l): (&mut Vec<String>, &mut Loud<Loud<(u64, Tally)>>),
        ) -> Option<u64> $body
    };
}

macro_rules! body {
    ($name:ident $names:tt $written:block $modelled:block) => {
        #[test]
        fn $name() {
            function!(#[inline(never)] plain, Plain, $names $written);
            function!(#[aram] rewritten, Plain, $names $written);
            function!(#[inline(never)] modelled, Plain, $names $modelled);
            function!(#[aram] on_arrays, Large, $names $written);
            compare([plain, rewritten, modelled], on_arrays);
        }
    };
}

type Plain<T> = [T];
type Large<T> = Slice<T, Counted>;

macro_rules! signature {
    ($slice:ident) => {
        fn(
            (&mut $slice<u64>, &mut $slice<[u64; LEN]>, &mut $slice<Row>),
            (&mut $slice<Tally>, &mut $slice<u64>),
            &mut [&mut $slice<[u64; LEN]>],
            (&mut Vec<String>, &mut Loud<Loud<(u64, Tally)>>),
        ) -> Option<u64>
    };
}

fn run(Data { a, g, r, w, t, v, s, l }: &mut Data, body: signature!(Plain)) -> Option<u64> {
    body((a, g, r), (w, t), &mut v.each_mut().map(|rows| &mut rows[..]), (s, l))
}

fn run_lent(
    memory: &Counted,
    Data { a, g, r, w, t, v, s, l }: &mut Data,
    body: signature!(Large),
) -> Option<u64> {
    let mut v = v.each_mut().map(|rows| memory.lend_mut(rows));
    body(
        (&mut memory.lend_mut(a), &mut memory.lend_mut(g), &mut memory.lend_mut(r)),
        (&mut memory.lend_mut(w), &mut memory.lend_mut(t)),
        &mut v.each_mut().map(|rows| &mut **rows),
        (s, l),
    )
}

fn compare([plain, rewritten, modelled]: [signature!(Plain); 3], on_arrays: signature!(Large)) {
    for stay in (0..12).chain([u32::MAX]) {
        let expected = observe(stay, &|data| run(data, plain));
        assert_eq!(observe(stay, &|data| run(data, rewritten)), expected, "on slices, leaving at {stay}");
        CHARGES.take();
        assert_eq!(observe(stay, &|data| run(data, modelled)), expected, "in the model, leaving at {stay}");
        let memory = Counted::default();
        let (found, counts) = memory.measure(|| observe(stay, &|data| run_lent(&memory, data, on_arrays)));
        assert_eq!(found, expected, "on arrays, leaving at {stay}");
        assert_eq!((counts.reads, counts.writes), CHARGES.get(), "leaving at {stay}");
    }
}

aram_test_bodies::generated_bodies!();
