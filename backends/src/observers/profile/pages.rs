//! Charges the pages that a cache moves to the accesses that cause it.
//!
//! A page that turns dirty is written back once, unless its array is freed first. So the write-back is charged at
//! once, to the access that dirtied the page, and is taken back if the page is dropped.

use std::collections::BTreeMap;

use super::{
    Entry,
    tally::{Cause, Touch},
};
use crate::{AccessKind, Transfer, observers::simulator::Simulator};

/// The pages that were dirtied within a measurement, and still are, by address.
#[derive(Debug, Default)]
pub struct DirtyPages(BTreeMap<u64, Dirty>);

#[derive(Debug)]
struct Dirty {
    cause: Cause,
    /// A bit for each byte that was written.
    written: Vec<u64>,
}

/// Adds the share to the rows of a cause, or with `false` takes it away.
pub type Charge<'a> = &'a mut dyn FnMut(&Cause, &Entry, bool);

fn share(page_reads: u64, page_writes: u64, page_bytes_written: u64) -> Entry {
    Entry { page_reads, page_writes, page_bytes_written, ..Entry::default() }
}

impl DirtyPages {
    /// Hears of transfers that no access has caused.
    pub fn written_back(&mut self, transfers: &[Transfer]) {
        transfers.iter().for_each(|transfer| drop(self.0.remove(&transfer.address)));
    }

    /// Hears of an access and its `transfers`. `blame` is called for each page that it fills or dirties, and says
    /// which of those it is.
    pub fn access(
        &mut self,
        (touch, transfers, cache): (&Touch, &[Transfer], &dyn Simulator),
        blame: &mut dyn FnMut(AccessKind) -> Cause,
        charge: Charge<'_>,
    ) {
        let (size, end) =
            (cache.page_bytes() as u64, touch.address + (touch.value_bytes * touch.values) as u64);
        let is_write = touch.kind == AccessKind::Write && touch.address < end;
        let own = if is_write { touch.address / size * size..end } else { 0..0 };
        let bytes_in = |page: u64| touch.address.max(page) - page..end.min(page + size) - page;
        let mut gone = Vec::new();
        for &Transfer { kind, address } in transfers {
            if kind == AccessKind::Read {
                charge(&blame(kind), &share(1, 0, 0), true);
                continue;
            }
            let was_dirty = self.0.remove(&address).is_some();
            if own.contains(&address) {
                gone.push(address);
                if !was_dirty {
                    let bytes = bytes_in(address);
                    charge(&blame(kind), &share(0, 1, bytes.end - bytes.start), true);
                }
            }
        }
        gone.sort_unstable();
        for page in own.step_by(size as usize) {
            // A long write may evict a page before it comes to it, or afterwards.
            if gone.binary_search(&page).is_ok() && !cache.is_dirty(touch.array, page) {
                continue;
            }
            let Dirty { cause, written } = self.0.entry(page).or_insert_with(|| {
                let cause = blame(AccessKind::Write);
                charge(&cause, &share(0, 1, 0), true);
                Dirty { cause, written: vec![0; size.div_ceil(64) as usize] }
            });
            let (bytes, mut fresh) = (bytes_in(page), 0);
            for word in bytes.start / 64..bytes.end.div_ceil(64) {
                let (low, high) = (bytes.start.saturating_sub(64 * word), (bytes.end - 64 * word).min(64));
                let bits = u64::MAX >> (64 - (high - low)) << low;
                fresh += (bits & !written[word as usize]).count_ones();
                written[word as usize] |= bits;
            }
            if fresh > 0 {
                charge(cause, &share(0, 0, fresh.into()), true);
            }
        }
    }

    /// Takes back the write-backs of the pages among `addresses` that `cache` has dropped with `array`.
    pub fn freed(
        &mut self,
        array: u64,
        addresses: std::ops::Range<u64>,
        cache: &dyn Simulator,
        charge: Charge<'_>,
    ) {
        for (_, Dirty { cause, written }) in
            self.0.extract_if(addresses, |&page, _| !cache.is_dirty(array, page))
        {
            charge(
                &cause,
                &share(0, 1, written.iter().map(|bits| u64::from(bits.count_ones())).sum()),
                false,
            );
        }
    }
}
