//! Charges the pages that a cache moves to the accesses that cause it.
//!
//! A page that turns dirty is written back once, unless its array is freed first. So the write-back is charged at
//! once, to the access that dirtied the page, and is taken back if the page is dropped.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::rows::{Cause, Rows};
use super::tally::Touch;
use crate::observers::simulator::CacheView;
use crate::{AccessKind, Transfer};

/// The number of a sampled call stack, and the pages that the sample stands for.
pub type Sample = (usize, u64);

/// The pages that were dirtied within a measurement, and still are, by address.
#[derive(Debug, Default)]
pub struct DirtyPages(FxHashMap<u64, Dirty>);

#[derive(Debug)]
struct Dirty {
    cause: Cause,
    sample: Option<Sample>,
    /// A bit for each byte that was written.
    written: Vec<u64>,
}

/// Adds pages read, pages written and bytes written to the rows of a cause that has had an access.
#[inline(always)]
fn charge(rows: &mut Rows, cause: Cause, [reads, writes, bytes]: [i64; 3]) {
    let row = rows.of(cause, String::new);
    row.page_reads = row.page_reads.wrapping_add_signed(reads);
    row.page_writes = row.page_writes.wrapping_add_signed(writes);
    row.page_bytes_written = row.page_bytes_written.wrapping_add_signed(bytes);
}

impl Dirty {
    /// Marks these bytes of the page as written.
    #[inline(always)]
    fn write(&mut self, bytes: Range<u64>, rows: &mut Rows) {
        for word in bytes.start / 64..bytes.end.div_ceil(64) {
            let (low, high) = (bytes.start.saturating_sub(64 * word), (bytes.end - 64 * word).min(64));
            let fresh = u64::MAX >> (64 - (high - low)) << low & !self.written[word as usize];
            if fresh != 0 {
                self.written[word as usize] |= fresh;
                charge(rows, self.cause, [0, 0, fresh.count_ones().into()]);
            }
        }
    }
}

impl DirtyPages {
    /// Takes note of transfers that no access has caused.
    pub fn written_back(&mut self, transfers: &[Transfer]) {
        transfers.iter().for_each(|transfer| drop(self.0.remove(&transfer.address)));
    }

    /// Takes note of a write to one page that was dirty already. Returns `false` for any other.
    #[inline(always)]
    pub fn write_again(&mut self, touch: &Touch, page_bytes: u64, rows: &mut Rows) -> bool {
        let start = touch.address & (page_bytes - 1);
        let bytes = start..start + (touch.value_bytes * touch.values) as u64;
        let is_within = !bytes.is_empty() && bytes.end <= page_bytes;
        is_within && self.0.get_mut(&(touch.address - start)).map(|page| page.write(bytes, rows)).is_some()
    }

    /// Takes note of any access. `sample` is called for each page that it fills or dirties, and is told which.
    pub fn access(
        &mut self,
        (touch, cause): (Touch, Cause),
        cache: &CacheView<'_>,
        rows: &mut Rows,
        sample: &mut dyn FnMut(AccessKind) -> Option<Sample>,
    ) {
        let (size, end) = (cache.page_bytes, touch.address + (touch.value_bytes * touch.values) as u64);
        let is_write = touch.kind == AccessKind::Write && touch.address < end;
        let own = if is_write { touch.address & !(size - 1)..end } else { 0..0 };
        let bytes_in = |page: u64| touch.address.max(page) - page..end.min(page + size) - page;
        let mut gone = Vec::new();
        for &Transfer { kind, address } in cache.transfers {
            if kind == AccessKind::Read {
                sample(kind);
                charge(rows, cause, [1, 0, 0]);
                continue;
            }
            let was_dirty = self.0.remove(&address).is_some();
            if own.contains(&address) {
                gone.push(address);
                if !was_dirty {
                    let bytes = bytes_in(address);
                    sample(kind);
                    charge(rows, cause, [0, 1, (bytes.end - bytes.start) as i64]);
                }
            }
        }
        gone.sort_unstable();
        for page in own.step_by(size as usize) {
            // A long write may evict a page before it comes to it, or afterwards.
            if gone.binary_search(&page).is_ok() && !cache.is_dirty(touch.array, page) {
                continue;
            }
            let dirty = self.0.entry(page).or_insert_with(|| {
                charge(rows, cause, [0, 1, 0]);
                Dirty {
                    cause,
                    sample: sample(AccessKind::Write),
                    written: vec![0; size.div_ceil(64) as usize],
                }
            });
            dirty.write(bytes_in(page), rows);
        }
    }

    /// Takes back the write-backs of the pages among `addresses` that `cache` has dropped with `array`. Returns their
    /// samples.
    pub fn freed(
        &mut self,
        array: u64,
        addresses: Range<u64>,
        cache: &CacheView<'_>,
        rows: &mut Rows,
    ) -> Vec<Sample> {
        let pages = (addresses.start.next_multiple_of(cache.page_bytes)..addresses.end)
            .step_by(cache.page_bytes as usize);
        let mut samples = Vec::new();
        for page in pages {
            if self.0.contains_key(&page)
                && !cache.is_dirty(array, page)
                && let Some(Dirty { cause, sample, written }) = self.0.remove(&page)
            {
                charge(
                    rows,
                    cause,
                    [0, -1, -written.iter().map(|bits| i64::from(bits.count_ones())).sum::<i64>()],
                );
                samples.extend(sample);
            }
        }
        samples
    }
}
