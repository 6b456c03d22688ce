//! Under `#[aram(slices)]`, no reference to an element reaches code that does not report.

#![forbid(unused_mut)]
#![allow(non_snake_case, clippy::all, reason = "the bodies are ways that people write")]

use std::panic::{AssertUnwindSafe, catch_unwind};

use aram::prelude::*;

use crate::{effects::Replay, slice_forms::forms};

mod elsewhere {
    #[aram::aram(slices)]
    pub fn add<T: Copy + std::ops::AddAssign>(row: &mut [T], term: T) -> T {
        (0..2).for_each(|_| row.iter_mut().for_each(|x| *x += term));
        row[0]
    }

    pub fn clear_array(row: &mut [u64; 2]) {
        row[0] = 0;
    }

    pub fn clear_slice(row: &mut [u64]) {
        row[0] = 0;
    }

    pub fn reset<T: Default>(value: &mut T) -> u64 {
        *value = T::default();
        size_of::<T>() as u64
    }

    pub fn first(row: &[u64]) -> u64 {
        row[0]
    }
}

fn halve(x: &mut u64) {
    *x /= 2;
}

#[derive(Clone, Copy, Debug, Element, PartialEq)]
#[repr(C)]
struct Row {
    key: u64,
    cells: [u64; 3],
}

const ONE: u64 = 1;
const START: &[u64] = &[3, 1];

#[test]
fn what_a_pattern_binds_is_counted() {
    forms! { a: u64 = [3, 1, 0, 8];
        (0, 4) { match a { [] | [_] => {} many => many.fill(1) } 0 }
        (0, 4) { match a { [] => {} all @ [..] => all.fill(1) } 0 }
        (4, 0) { match *a { [] => 0, ref all => all.iter().sum() } }
        (2, 1) { let [A, B, ..] = a else { return 0 }; *A += *B; 0 }
        (1, 3) { let [_, Rest @ ..] = a else { return 0 }; Rest.fill(2); Rest[0] }
        (1, 1) { match a { [_, ONE, x, _] => *x = ONE, _ => {} } 0 }
        (2, 0) { match &a[..2] { [] => 0, START => 1, _ => 2 } }
        (4, 0) { match &*a { [first, rest @ ..] if rest.contains(first) => 1, _ => 0 } }
        (2, 1) { match a { [x, y, ..] if *x > *y => *x = 0, _ => {} } 0 }
        (3, 0) { match a { [_, rest @ ..] if format!("{rest:?}").is_empty() => 1, _ => 0 } }
        (4, 0) { match a { [first, rest @ ..] if rest.contains(first) => 1, _ => 0 } }
        (2, 0) { match &*a { [_, rest @ ..] if let [x, _, _] = rest && rest[2] > *x => 1, _ => 0 } }
        (2, 1) { if let [x, rest @ ..] = a && rest[0] < *x && { *x = 0; true } { 1 } else { 0 } }
        (1, 1) { if let Some(x) = a.get_mut(0) && std::mem::take(x) > 1 { 1 } else { 0 } }
        (0, 1) { #[cfg(test)] let [x, ..] = a else { return 0 }; *x = 5; 0 }
        (4, 0) { let own = a.iter().map(|x| x + 1).collect::<Vec<_>>(); match own.as_slice() { [] => 0, all if elsewhere::first(all) > 0 => elsewhere::first(all), _ => 1 } }
        (2, 2) { let [from, to] = a.get_disjoint_mut([0, 2]).unwrap(); *to += *from; *from = 0; 0 }
        (1, 1) { let [low, high] = a.get_disjoint_mut([0..1, 2..4]).unwrap(); low[0] = high[1]; 0 }
    }
}

#[test]
fn an_element_can_be_taken_apart() {
    forms! { a: Row = [3, 1].map(|key| Row { key, cells: [key; 3] });
        (2, 2) { for Row { key, cells } in a.iter_mut() { cells[1] = *key + 1; } 0 }
        (0, 2) { for (i, Row { key, .. }) in a.iter_mut().enumerate() { *key = i as u64; } 0 }
        (2, 2) { a.iter_mut().for_each(|Row { key, .. }| *key += 1); 0 }
        (0, 1) { let Row { key, .. } = &mut a[1]; *key = 0; 0 }
        (0, 2) { for row in a { let Row { cells: [x, ..], .. } = row; *x = 0; } 0 }
        (8, 0) { let mut sum = 0; for &mut Row { key, .. } in a.iter_mut() { sum += key; } sum }
        (4, 1) { match &mut a[0] { Row { key: 3, cells } => cells[0] = 0, other => other.key = 0 } 0 }
        (8, 1) { for row in a.iter_mut() { if let Row { key: 3, cells } = row { cells[0] = 0; } } 0 }
        (8, 1) { a.iter_mut().filter(|Row { key, .. }| *key > 1).for_each(|row| row.key = 0); 0 }
    }
}

#[test]
fn a_reference_costs_the_fields_that_are_used_or_else_its_element() {
    forms! { a: Row = [3, 1].map(|key| Row { key, cells: [key; 3] });
        (2, 0) { a.iter().map(|key| key.key).sum() }
        (4, 0) { let mut sum = 0; for (i, row) in a.iter().enumerate().rev() { sum += row.key + row.cells[i]; } sum }
        (2, 0) { let mut sum = 0; for row in &a[..] { sum += (*row).key; } sum }
        (3, 0) { a.iter().filter(|row| row.key > 1).fold(0, |sum, row| sum + row.cells[0]) }
        (2, 0) { a.iter().filter(|row| row.key > 1).count() as u64 }
        (2, 0) { a.iter().zip(a.iter().skip(1)).all(|(x, y)| x.key < y.key) as u64 }
        (2, 0) { let keys: Vec<&u64> = a.iter().map(|row| &row.key).collect(); *keys[0] }
        (2, 0) { let row = &a[1]; row.key + row.cells[2] + row.cells.len() as u64 }
        (2, 1) { a.iter_mut().filter(|row| row.key > 1).for_each(|row| row.key = 0); 0 }
        (4, 0) { let mut sum = 0; for row in a { sum += row.cells[(row.key % 3).min(2) as usize]; } sum }
        (8, 0) { a.iter().filter(|row| row.key > 1).copied().count() as u64 }
        (8, 0) { a.iter().map(|row| row.key + u64::from(row == row)).sum() }
        (4, 0) { let row = &a[1]; let copy = *row; copy.key + row.key }
    }
}

#[aram(slices)]
fn put(slot: &mut u64, value: u64) {
    *slot = value;
}

#[aram(slices)]
fn put_all(slots: &mut [u64]) {
    fn count_down(slot: &mut u64, steps: &[u64]) {
        if let [step, rest @ ..] = steps {
            *slot -= step;
            count_down(slot, rest);
        }
    }
    slots.iter_mut().for_each(|slot| put(slot, 9));
    count_down(&mut slots[0], &[1, 0, 2]);
    put(&mut 0, 1);
}

struct Clock(u64);

#[aram(slices)]
impl Clock {
    fn stamp(&mut self, slot: &mut u64) {
        self.0 += 1;
        Self::reset(slot);
        put(slot, self.0);
    }

    fn reset(slot: &mut u64) {
        *slot = 0;
    }

    fn stamp_all(&mut self, slots: &mut [u64]) {
        for slot in slots {
            self.stamp(slot);
        }
    }
}

#[test]
fn a_helper_under_the_attribute_counts_each_access() {
    let memory = Counting::new(Ram::default());
    let mut slots = memory.array_from(&[9; 4]).unwrap();
    let counts = memory.measure(|| put_all(&mut slots)).1;
    assert_eq!((counts.reads, counts.writes, slots[0]), (3, 7, 6));
    let counts = memory.measure(|| Clock(0).stamp_all(&mut slots)).1;
    assert_eq!((counts.reads, counts.writes, slots[3]), (0, 8, 4));

    forms! { a: u64 = [3, 1, 0, 8];
        (4, 3) { a.iter_mut().for_each(halve); 0 }
        (0, 4) { fn clear(x: &mut u64) { *x = 0; } a.iter_mut().for_each(clear); 0 }
        (4, 4) { a.iter_mut().map(std::mem::take).sum() }
        (4, 4) { a.iter_mut().map(|x| std::mem::take(x)).sum() }
        (4, 3) { let change = |x: &mut u64| *x /= 2; a.iter_mut().for_each(change); 0 }
        (1, 1) { let x = &mut a[0]; std::mem::take(x) }
        (1, 1) { fn halve(x: u64) -> u64 { x * 10 } fn apply(x: &mut u64) { *x = halve(*x); } apply(&mut a[0]); 0 }
        (1, 1) { { fn step(x: &mut u64) { *x = 3; } step(&mut a[0]); } { fn step(x: &mut u64) -> u64 { *x } step(&mut a[1]) } }
        (1, 0) { fn other(_: &mut u64, _: u64) {} use other as put; put(&mut a[0], 3); 0 }
        // A body that a twin could not have is lent its element.
        (1, 1) { fn bump(x: &mut u64) { *x = std::mem::take(x) + 1; } bump(&mut a[0]); 0 }
        (1, 0) { fn try_assign(x: &mut u64) -> String { format!("{x:x}") } try_assign(&mut a[0]).len() as u64 }
        (2, 0) { match [a[0].to_string(), a.last().unwrap().to_string()] { [x, y] if x < y => x.len() as u64, _ => 0 } }
    }
    forms! { a: [u64; 2] = [[3, 1], [0, 8]];
        (5, 4) { elsewhere::add(&mut a[0], 1).pow(2) }
        (10, 8) { for row in a { elsewhere::add(row, 1); } 0 }
        (4, 2) { for row in a { elsewhere::clear_array(row); } 0 }
        (4, 2) { for row in a { elsewhere::clear_slice(row); } 0 }
        (2, 0) { elsewhere::first(&mut a[1]) }
        (2, 2) { std::mem::take(&mut a[1])[1] }
        (2, 2) { elsewhere::reset(&mut a[1]) }
        (3, 2) { for row in a.iter_mut() { row[0] = row[usize::from(row.len() > 1)]; } a[0][0] }
        (3, 0) { fn thrice(row: &[u64]) -> u64 { row[0] + row[0] + row[0] } thrice(&a[0]) }
        (2, 0) { fn head(row: &[u64]) -> u64 { row[0] } a.iter().map(|row| head(row)).sum() }
        (0, 1) { fn tail(row: &mut [u64]) -> &mut [u64] { &mut row[1..] } let part = tail(&mut a[0]); part[0] = 0; 0 }
        (0, 0) { let row = &mut a[0]; row.len() as u64 }
    }
}

#[test]
fn a_method_that_only_reads_is_no_write() {
    #[derive(Clone, Copy)]
    struct Flag(bool);
    impl Flag {
        fn tally(&self, total: &mut u32) {
            *total += u32::from(self.0);
        }

        fn flip(&mut self) {
            self.0 = !self.0;
        }
    }
    #[aram(slices)]
    fn visit(flags: &mut [Flag], total: &mut u32) {
        flags[0].tally(total);
        for flag in flags {
            flag.tally(total);
            flag.flip();
        }
    }
    let (memory, mut total) = (Counting::new(Ram::default()), 0);
    let counts = memory.measure(|| visit(&mut memory.lend_any_mut(&mut [Flag(true); 2]), &mut total)).1;
    assert_eq!((counts.reads, counts.writes, total), (5, 2, 3));
}

impl std::ops::AddAssign<u64> for Row {
    fn add_assign(&mut self, value: u64) {
        self.key += 1;
        self.cells[value as usize] += 1;
    }
}

#[test]
fn what_was_written_before_a_panic_is_reported() {
    #[aram(slices)]
    fn fail(rows: &mut [Row], way: u8) {
        match way {
            0 => rows[0] += 9,
            1 => rows.iter_mut().for_each(|row| *row += 9),
            _ => rows.sort_unstable_by_key(|row| row.cells[if row.key == 0 { 9 } else { 0 }]),
        }
    }
    #[aram]
    fn fail_on_array(rows: &mut Slice<Row, Replay>) {
        rows[1] += 9;
    }
    for way in 0..4 {
        let (memory, own) = (Replay::default(), [3, 2, 1, 0].map(|key| Row { key, cells: [key; 3] }));
        let mut rows = memory.array_from(&own).unwrap();
        let run = AssertUnwindSafe(|| if way < 3 { fail(&mut rows, way) } else { fail_on_array(&mut rows) });
        assert!(catch_unwind(run).is_err() && rows != own && memory.agrees_with(&rows), "{way}");
    }
}

#[test]
#[should_panic = "could not be counted"]
fn a_slice_that_outlives_the_call_unseen_is_a_panic() {
    struct Job<'a>(Box<dyn FnOnce() + 'a>);
    fn job<'a>(work: impl FnOnce() + 'a) -> Job<'a> {
        Job(Box::new(work))
    }
    #[aram(slices)]
    #[allow(mismatched_lifetime_syntaxes)]
    fn later(values: &mut [u64]) -> Job {
        job(move || values.fill(0))
    }
    later(&mut Counting::new(Ram::default()).zeroed(1).unwrap()).0();
}

#[test]
fn sorts_leave_the_order_that_std_does_and_report_what_moved() {
    #[aram(slices)]
    fn reorder<T>(values: &mut [T], way: u8, key: fn(&T) -> u64) {
        match way {
            0 => values.sort_by_key(key),
            1 => values.sort_unstable_by_key(key),
            _ => _ = values.select_nth_unstable_by_key(values.len() / 2, key),
        }
    }
    for (len, way) in [1, 8, 21, 5000].into_iter().flat_map(|len| (0..3).map(move |way| (len, way))) {
        let mut own: Vec<u64> = (0..len).map(|i| i * 7919 % 5003).collect();
        let replay = Replay::default();
        let (memory, mut pairs) =
            (Counting::new(replay.clone()), Vec::from_iter(own.iter().map(|&x| (x, true))));
        let mut array = memory.array_from(&own).unwrap();
        let mut run = || {
            let of_array = memory.measure(|| reorder(&mut array, way, |x| x % 100)).1.writes;
            let lent = &mut Counting::new(Ram::default());
            (
                of_array,
                lent.measure(|| reorder(&mut lent.lend_any_mut(&mut pairs), way, |x| x.0 % 100)).1.writes,
            )
        };
        let (first, again) = (run(), if way < 2 { run() } else { (0, 0) });
        assert!(again == (0, 0) && first.0 <= len * if way < 2 { 16 } else { 6 }, "{len}, {way}: {first:?}");
        reorder(&mut own, way, |x| x % 100);
        assert!(array == own && replay.agrees_with(&array));
    }
}
