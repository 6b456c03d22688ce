use aram_backends::Counting;
use aram_core::{Memory, Ram};

use super::{Role, Runs, times_written};
use crate::layer::mix::scramble;

const RUN_LEN: usize = 16;

type Queue = Runs<u64, Counting<Ram>>;

/// A queue of `count` runs of `key(0)`, `key(1)`, …, and how often it wrote each item.
fn queue(places: usize, count: usize, key: fn(u64) -> u64) -> (Queue, f64) {
    let memory = Counting::new(Ram::default());
    let mut runs = Runs::new(&memory, Role::Queue, places, 4, 1 << 16).unwrap();
    let (mut buffer, mut keys) = (memory.small(RUN_LEN).unwrap(), (0..).map(key));
    for _ in 0..count {
        runs.make_room(&mut buffer, |_| true, u64::lt).unwrap();
        buffer.fill_with(|| keys.next().unwrap());
        buffer.as_mut_slice().sort();
        runs.add_slice(&buffer, u64::lt).unwrap();
    }
    (runs, memory.counts().writes as f64 / (count * RUN_LEN) as f64)
}

fn sorted(count: usize, key: fn(u64) -> u64) -> Vec<u64> {
    let mut keys: Vec<_> = (0..(count * RUN_LEN) as u64).map(key).collect();
    keys.sort();
    keys
}

#[test]
fn writes_are_as_predicted() {
    for (places, count) in [(4, 4), (4, 30), (4, 500), (10, 10), (10, 50), (10, 2000), (40, 700)] {
        let ratio = queue(places, count, scramble).1 / times_written(count as f64, places);
        assert!((1.0..1.2).contains(&ratio), "{count} runs in {places} places: {ratio}");
    }
}

#[test]
fn runs_in_order_or_in_reverse_are_never_merged() {
    for key in [|i| i, |i: u64| !i, |_| 7] {
        assert_eq!(queue(4, 200, key).1, 1.0);
    }
}

#[test]
fn a_queue_reads_in_order_through_windows_of_any_size() {
    for (key, room) in
        [scramble, |i: u64| !i, |i| i % 40].into_iter().flat_map(|key| [0, 10, 100].map(|room| (key, room)))
    {
        let mut runs = queue(5, 37, key).0;
        let (mut windows, mut read) = (runs.memory().small(room).unwrap(), Vec::new());
        while runs.item_count() > 0 {
            runs.drop_ended();
            runs.open(0, &mut windows, |_| 0, u64::lt);
            read.extend((0..50).filter_map(|_| Some(runs.next(&mut windows, u64::lt)?.0)));
        }
        assert_eq!(read, sorted(37, key));
    }
}

#[test]
fn taking_begins_with_the_least_and_loses_nothing() {
    for most in [1, 5, RUN_LEN, 100] {
        let (mut runs, mut left) = (queue(5, 12, scramble).0, sorted(12, scramble));
        runs.open(0, &mut runs.memory().small(0).unwrap(), |_| 0, u64::lt);
        let mut target = vec![0; most + 1];
        while let taken @ 1.. = runs.take(&mut target, u64::lt) {
            assert!(taken <= most && target[0] == left[0]);
            left.retain(|key| !target[..taken].contains(key));
            assert_eq!(runs.item_count(), left.len());
        }
        assert!(left.is_empty());
    }
}

#[test]
fn the_newest_item_of_a_map_counts() {
    let (memory, less) = (Ram::default(), |a: &[u32; 2], b: &[u32; 2]| a[0] < b[0]);
    let mut runs = Runs::new(&memory, Role::Map, 4, 1, 8).unwrap();
    let (mut scratch, mut expected) = (memory.small(2).unwrap(), std::collections::BTreeMap::new());
    for time in 1..40 {
        let (items, removes) = ([time % 5, 5 + time % 7].map(|key| [key, time]), time % 3 == 0);
        runs.make_room(&mut scratch, |_| true, less).unwrap();
        let mut each = items.into_iter();
        runs.add(items.into(), 2, removes, less, |runs, run| {
            runs.append_each(run, &mut scratch, |_| each.next())
        })
        .unwrap();
        expected.extend(items.map(|[key, time]| (key, (!removes).then_some([key, time]))));
        runs.open(0, &mut scratch, |_| 0, less);
        let found = std::iter::from_fn(|| runs.next(&mut scratch, less)).filter(|(_, removes)| !removes);
        assert!(found.map(|(item, _)| item).eq(expected.values().flatten().copied()));
    }
}
