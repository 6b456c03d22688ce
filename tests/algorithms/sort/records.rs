//! The sorts of records: by passes, by a merge, and by both.

use std::{cell::Cell, cmp::Ordering};

use aram::{
    Counts, Error,
    prelude::*,
    sort::records::{self, Key, KeyBuffer, Lines, Order, Sorter, Source, Summary, Ties},
};
use proptest::prelude::*;
use rand::RngExt;

use super::pages::paged;
use crate::support::{self, audit::assert_no_uncounted_memory, memory::TestMemory, model};

/// One type for every order, so that the sorts are compiled once.
#[derive(Clone, Copy, Debug)]
struct By {
    /// So many leading bytes descend, and then the rest ascend, if they count.
    head: usize,
    has_rest: bool,
    /// Keys are cut to so many bytes, or with none not given.
    told: usize,
    is_distinct: bool,
}

const BYTES: By = By { head: 0, has_rest: true, told: usize::MAX, is_distinct: false };

impl By {
    fn parts(self, record: &[u8]) -> [&[u8]; 2] {
        let (head, rest) = record.split_at(self.head.min(record.len()));
        [head, if self.has_rest { rest } else { &[] }]
    }
}

impl Order for By {
    fn compare(&self, a: &[u8], b: &[u8]) -> Ordering {
        let (a, b) = (self.parts(a), self.parts(b));
        b[0].cmp(a[0]).then(a[1].cmp(b[1]))
    }

    fn key<'a>(&self, level: usize, record: &'a [u8], _: &'a mut KeyBuffer) -> Option<Key<'a>> {
        let level = level + usize::from(self.head == 0);
        let part = self.parts(record)[level];
        let ties = if part.len() > self.told { Ties::Compare } else { [Ties::NextLevel, Ties::Equal][level] };
        (self.told > 0).then(|| Key { bytes: &part[..part.len().min(self.told)], descends: level == 0, ties })
    }

    fn is_distinct(&self) -> bool {
        self.is_distinct
    }
}

type Records = Vec<Vec<u8>>;

fn expected(records: &Records, order: By) -> Records {
    let mut sorted = records.clone();
    sorted.sort_by(|a, b| order.compare(a, b));
    sorted.dedup_by(|a, b| order.is_distinct && order.compare(a, b).is_eq());
    sorted
}

fn text(records: &Records) -> Vec<u8> {
    records.iter().flat_map(|record| record.iter().chain(b"\n")).copied().collect()
}

/// Checks the answer.
fn by_passes(records: &Records, order: By, memory: &TestMemory) -> Result<(Summary, Counts), Error> {
    let (text, mut sorted) = (memory.array_from(&text(records))?, Vec::new());
    let (summary, counts) = memory.measure(|| {
        records::by_passes(memory, &mut Lines::new(&text, b'\n'), order, |record| {
            sorted.push(record.to_vec());
            Ok(())
        })
    });
    let summary = summary?;
    assert!(sorted == expected(records, order), "{order:?}, {summary:?}, {:?}", memory.model());
    Ok((summary, counts))
}

/// Checks the answer.
fn by_merge(records: &Records, order: By, memory: &TestMemory) -> Result<(Summary, Counts), Error> {
    let (summary, counts) = memory.measure(|| {
        let mut sorter = Sorter::new(memory, order)?;
        records.iter().try_for_each(|record| sorter.push(record))?;
        let mut sorted = sorter.finish()?;
        for record in expected(records, order) {
            assert_eq!(sorted.next_record(), Some(&record[..]), "{order:?}");
        }
        assert_eq!(sorted.next_record(), None);
        assert_eq!(sorted.next_record(), None);
        Ok::<_, Error>(sorted.summary())
    });
    Ok((summary?, counts))
}

/// Bursts of records that are alike: in their start, their length, and the few bytes that they are made of.
fn bursts() -> impl Strategy<Value = Records> {
    let longest = prop::sample::select(vec![0, 2, 6, 6, 20, 20, 110, 300]);
    let burst = (0..3usize, longest, 1..5usize, 0..400usize, any::<u64>(), any::<bool>());
    let burst = burst.prop_map(|(start, longest, letters, count, seed, is_sorted)| {
        let (mut rng, start) = (support::rng(seed), &[b'a'; 70][..[0, 9, 70][start]]);
        let mut record = |_| {
            let tail: Vec<_> = (0..rng.random_range(0..=longest))
                .map(|_| b"\0a\xffb"[rng.random_range(0..letters)])
                .collect();
            [start, &tail].concat()
        };
        let mut records: Records = (0..count).map(&mut record).collect();
        if is_sorted {
            records.sort();
        }
        records
    });
    prop::collection::vec(burst, 0..7).prop_map(|bursts| bursts.concat())
}

proptest! {
    #![proptest_config(support::seeded(300))]

    #[test]
    fn both_sorts_are_stable_in_any_order_and_memory(
        records in bursts(),
        (head, has_rest, is_distinct) in (prop::sample::select(vec![0, 1, 11, 75]), any::<bool>(), any::<bool>()),
        told in prop::sample::select(vec![0, 3, 12, usize::MAX, usize::MAX]),
        small in prop_oneof![Just(640), 640..1500usize, 1500..8000usize],
        (omega, page) in (prop::sample::select(vec![1, 10, 1000]), prop::sample::select(vec![8, 256, 4096])),
    ) {
        let (order, memory) = (By { head, has_rest, told, is_distinct }, paged(small, omega, page));
        by_passes(&records, order, &memory).unwrap();
        by_merge(&records, order, &memory).unwrap();
    }
}

fn numbered(n: u64, key: impl Fn(u64) -> u64) -> Records {
    (0..n).map(|i| format!("{:016x} {i:014}", key(i)).into_bytes()).collect()
}

fn random(i: u64) -> u64 {
    support::rng(i).random()
}

#[test]
fn passes_are_bounded_on_any_input_and_write_nothing() {
    // The records take 40 bytes each in small memory, which is 6.1 times M.
    let (n, memory, by_key) = (20_000, paged(16_384, 100, 8), By { head: 16, has_rest: false, ..BYTES });
    let prefixed = numbered(n / 4, random).iter().map(|record| [&[b'x'; 119][..], record].concat()).collect();
    let inputs = [
        ("random", numbered(n, random), BYTES),
        ("ascending", numbered(n, |i| i), BYTES),
        ("descending", numbered(n, |i| !i), BYTES),
        ("organ pipe", numbered(n, |i| i.min(n - i)), BYTES),
        ("one key", numbered(n, |_| 7), by_key),
        ("three keys", numbered(n, |i| random(i) % 3), by_key),
        ("a long prefix", prefixed, BYTES),
    ];
    for (name, records, order) in inputs {
        let (summary, counts) = by_passes(&records, order, &memory).unwrap();
        assert!(summary.passes <= 11 && counts.writes == 0, "{name}: {summary:?}");
        assert!(
            counts.reads as f64 <= 1.1 * summary.passes as f64 * 4.0 * n as f64 * 1.2,
            "{name}: {counts:?}"
        );
    }
}

/// The sample leaves out records of over a quarter of its room, and here most bytes are in those.
#[test]
fn a_sample_that_misleads_at_most_doubles_the_passes() {
    for long_first in [b'a', b'z'] {
        let mut records = numbered(3000, random);
        for record in records.iter_mut().step_by(3) {
            record[0] = long_first;
            record.resize(700, b'.');
        }
        let (summary, counts) = by_passes(&records, BYTES, &paged(16_384, 100, 8)).unwrap();
        assert!(summary.passes <= 2 * 7 && counts.writes == 0, "{summary:?}");
    }
}

#[test]
fn omega_and_m_decide_between_passes_a_merge_and_both() {
    let records = numbered(20_000, random);
    let plan = |small, omega| {
        let (summary, counts) = by_passes(&records, BYTES, &paged(small, omega, 4096)).unwrap();
        (summary.passes > 1, summary.runs > 0, summary.merges, (counts.writes as f64 / 156.25).round())
    };
    assert_eq!(plan(120_000, 10), (false, false, 0, 0.0));
    assert_eq!(plan(16_384, 10), (true, false, 0, 0.0));
    assert_eq!(plan(16_384, 2), (false, true, 0, 1.0));
    assert_eq!(plan(2560, 16), (true, true, 0, 1.0));
    assert!(plan(2048, 1).2 > 0);
}

#[test]
fn the_merge_writes_nothing_and_then_each_record_once() {
    let written = |n, small| by_merge(&numbered(n, random), BYTES, &paged(small, 10, 8)).unwrap().1.writes;
    assert_eq!([written(780, 4096), written(820, 4096), written(20_000, 4096)], [0, 4 * 820, 4 * 20_000]);
}

#[test]
fn a_long_record_is_sorted_or_refused() {
    let with_long = |len| [numbered(500, random), vec![vec![b'5'; len]; 9], numbered(500, |i| i)].concat();
    let (memory, order) = (paged(3000, 10, 256), By { is_distinct: true, ..BYTES });
    by_passes(&with_long(24_000 / 7 - 1), order, &memory).unwrap();
    by_merge(&with_long(24_000 / 6), order, &memory).unwrap();
    for refused in [by_passes(&with_long(3429), order, &memory), by_merge(&with_long(4001), order, &memory)] {
        assert!(refused.unwrap_err().to_string().contains("a record is longer than"));
    }
}

/// Its first byte changes once it has been read three times.
struct Changing<'a>(Lines<'a, TestMemory>, Lines<'a, TestMemory>, u32);

impl Source for Changing<'_> {
    fn size(&self) -> u64 {
        self.0.size()
    }

    fn read(
        &mut self,
        at: u64,
        buffer: &mut [u8],
        visit: impl FnMut(&[u8]) -> Result<(), Error>,
    ) -> Result<u64, Error> {
        self.2 += u32::from(at == 0);
        (if self.2 > 3 { &mut self.1 } else { &mut self.0 }).read(at, buffer, visit)
    }
}

#[test]
fn a_source_that_changes_is_an_error() {
    let (records, memory, mut emitted) = (numbered(2000, random), paged(4096, 100, 8), Vec::new());
    let [before, mut after] = [(); 2].map(|()| memory.array_from(&text(&records)).unwrap());
    after.set(0, b'~');
    let mut source = Changing(Lines::new(&before, b'\n'), Lines::new(&after, b'\n'), 0);
    let outcome = records::by_passes(&memory, &mut source, BYTES, |record| {
        emitted.push(record.to_vec());
        Ok(())
    });
    assert!(outcome.unwrap_err().to_string().contains("changed"));
    assert!(!emitted.is_empty() && expected(&records, BYTES).starts_with(&emitted));
}

#[test]
fn an_order_that_is_none_ends_in_an_error_or_a_panic() {
    let (memory, calls) = (paged(1024, 1000, 8), Cell::new(0));
    let text = memory.array_from(&text(&numbered(1000, random))).unwrap();
    for period in [1, 2, 50] {
        let order = |a: &[u8], b: &[u8]| {
            calls.update(|calls| calls + 1);
            if calls.get() % period == 0 { Ordering::Greater } else { a.cmp(b) }
        };
        let sort = || records::by_passes(&memory, &mut Lines::new(&text, b'\n'), order, |_| Ok(()));
        assert!(
            !matches!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(sort)), Ok(Ok(_))),
            "{period}"
        );
    }
}

#[test]
fn passes_use_no_uncounted_memory() {
    let prepare = |memory: &TestMemory, n| memory.array_from(&text(&numbered(n as u64, random))).unwrap();
    assert_no_uncounted_memory(model(2048, 1000), 1000, prepare, |text| {
        records::by_passes(&text.memory().clone(), &mut Lines::new(text, b'\n'), BYTES, |_| Ok(()))
    });
}
