//! The building blocks of `aram::pages`.

use aram::{
    Error,
    pages::{Appender, Reader, Scatter, buffer_len},
    prelude::*,
};
use rand::RngExt;

use super::inputs::paged;
use crate::support::memory::TestMemory;
use crate::support::rng;

/// Twelve bytes: three pages hold a whole number.
type Odd = [u32; 3];
/// Seven bytes: no buffer ends on a page.
type Awkward = [u8; 7];

fn copies_in_whole_pages<T: Element + PartialEq>(value: fn(usize) -> T, touches_of_each_page: u64) {
    for (page, skipped, len) in
        [(8, 0, 100), (64, 0, 0), (64, 3, 1), (64, 5, 999), (4096, 0, 9000), (4096, 77, 9000)]
    {
        let memory = paged(8192, 10, page);
        let source = memory.array_from_fn(skipped + len, value).unwrap();
        let mut target = memory.zeroed::<T>(skipped + len).unwrap();
        let ((), counts) = memory.measure(|| {
            let (source, mut target) = (source.view(skipped..), target.view_mut(skipped..));
            let (mut reader, mut appender) =
                (Reader::new(&source).unwrap(), Appender::new(&mut target).unwrap());
            let _no_cache = memory.small::<u64>(memory.small_free()).unwrap();
            assert!(reader.len() == len && reader.peek() == (len > 0).then(|| value(skipped)));
            appender.extend(reader);
            assert_eq!(appender.finish(), len);
        });
        assert!(target.view(skipped..).iter().eq(source.view(skipped..)));
        let pages = (len * size_of::<T>()).div_ceil(page) as u64 + 1;
        assert!(counts.writes <= touches_of_each_page * pages, "{page}, {skipped}, {len}: {counts:?}");
        assert!(
            counts.reads <= if touches_of_each_page == 1 { pages + 2 } else { 4 * pages },
            "{page}, {skipped}, {len}: {counts:?}"
        );
    }
}

#[test]
fn readers_and_appenders_touch_each_page_once_without_a_cache() {
    copies_in_whole_pages::<Odd>(|index| [index as u32, 1, 2], 1);
    copies_in_whole_pages::<Awkward>(|index| [index as u8; 7], 2);
    assert_eq!(buffer_len::<Odd>(paged(8, 1, 4096).model()), 1024);
}

#[test]
#[should_panic = "cannot append to a full slice of 2 elements"]
fn an_appender_stops_at_the_end() {
    let mut target = paged(64, 1, 64).zeroed::<Odd>(2).unwrap();
    Appender::new(&mut target).unwrap().extend([[0; 3]; 3]);
}

/// The pages written over those of the log, apart from the target's.
fn scatters(memory: &TestMemory, skipped: usize, len: usize, writes: usize) -> f64 {
    let (mut rng, mut expected) = (rng(3), vec![[9; 3]; len]);
    let mut target = memory.zeroed::<Odd>(skipped + len).unwrap();
    let ((), counts) = memory.measure(|| {
        let mut scatter = Scatter::new(memory, len, writes).unwrap();
        for turn in 0..writes as u32 {
            let index = rng.random_range(0..len);
            expected[index] = [turn; 3];
            scatter.push(index, [turn; 3]).unwrap();
        }
        scatter.write_to(&mut target.view_mut(skipped..), [9; 3]).unwrap();
    });
    assert_eq!(target.view(skipped..).to_vec(), expected);
    assert!(target.view(..skipped).iter().all(|value| value == [0; 3]));
    (counts.writes as usize * memory.model().page_bytes()).saturating_sub(12 * len) as f64
        / (16 * writes) as f64
}

#[test]
fn a_scatter_keeps_the_last_value_in_any_small_memory() {
    for (words, page) in [(4, 8), (40, 8), (11, 64), (100, 64), (2000, 4096)] {
        for (skipped, len, writes) in [(0, 0, 0), (1, 1, 5), (5, 700, 0), (7, 700, 1500)] {
            scatters(&paged(words, 2, page), skipped, len, writes);
        }
    }
}

#[test]
fn a_scatter_distributes_its_log_only_when_scans_cost_more() {
    for (words, omega, rounds) in [(8192, 10, 1.0), (512, 1000, 1.0), (1024, 10, 2.0), (256, 1, 4.0)] {
        let logs = scatters(&paged(words, omega, 256), 3, 20_000, 20_000);
        assert!((rounds - 0.05..1.3 * rounds).contains(&logs), "M = {words}, ω = {omega}: {logs}");
    }
}

#[test]
fn a_scatter_refuses_what_does_not_fit() {
    let memory = paged(64, 1, 64);
    let mut scatter = Scatter::<Odd, _>::new(&memory, 3, 1).unwrap();
    assert!(scatter.push(3, [0; 3]).unwrap_err().to_string().contains("outside"));
    scatter.push(2, [0; 3]).unwrap();
    assert!(scatter.push(2, [0; 3]).unwrap_err().to_string().contains("room for 1"));
    let result = scatter.write_to(&mut memory.zeroed(4).unwrap(), [0; 3]);
    assert!(matches!(result, Err(Error::InvalidInput { .. })));
}
