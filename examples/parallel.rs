//! Sorts the parts of an array in parallel with rayon, and counts what all threads cost together.

use aram::{Counts, Error, SyncCounting, prelude::*, sort};
use rayon::prelude::*;

const PARTS: usize = 4;

/// Each part gets a share of the small memory, so that no thread takes another's.
fn sort_parts<M: Memory + Send + Sync>(keys: &mut Slice<u64, M>) -> Result<(), Error> {
    let (memory, part_len) = (keys.memory().clone(), keys.len().div_ceil(PARTS).max(1));
    let words = memory.small_free() / PARTS;
    let parts: Vec<_> = keys.chunks_mut(part_len).collect();
    parts
        .into_par_iter()
        .try_for_each(|mut part| sort::in_place(&mut memory.share(words)?.view_mut(&mut part)))
}

fn sort_and_count(keys: &mut [u64]) -> Result<Counts, Error> {
    let memory = SyncCounting::new(Ram::default());
    let (result, counts) = memory.measure(|| sort_parts(&mut memory.lend_mut(keys)));
    result.map(|()| counts)
}

fn main() -> Result<(), Error> {
    let mut keys: Vec<u64> = (0..1 << 20).map(|i: u64| i.wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect();
    let counts = sort_and_count(&mut keys)?;
    println!("{} reads and {} writes for {} keys", counts.reads, counts.writes, keys.len());
    Ok(())
}

#[test]
fn threads_neither_race_nor_lose_counts() {
    for _ in 0..50 {
        // Each part fits its share, and so is read and written once.
        let mut keys: Vec<u64> = (0..40_000).rev().collect();
        let counts = sort_and_count(&mut keys).unwrap();
        assert!(keys.chunks(10_000).all(<[u64]>::is_sorted));
        assert_eq!((counts.reads, counts.writes), (40_000, 40_000));
    }
}
