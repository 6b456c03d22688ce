//! Decodes the records of a frame.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::format::{decode_step, form, tag};
use super::{Record, TracedAccess};
use crate::leb128::{take_number, take_numbers, take_text};
use crate::{AccessKind, Counts};

#[derive(Default)]
pub struct Decoder {
    sites: Vec<Site>,
    /// The live arrays by their first address, each with its number and its end.
    arrays: BTreeMap<u64, (u64, u64)>,
    addresses: FxHashMap<u64, u64>,
    pub accesses: u64,
    counts: Counts,
}

struct Site {
    kind: AccessKind,
    value_bytes: usize,
    file: Rc<str>,
    line: u32,
    address: u64,
    step: u64,
    /// The array that the site touched last, and its addresses.
    array: (u64, Range<u64>),
}

impl Decoder {
    /// `None` if the bytes are no valid record; `Some(None)` for one that is not passed on.
    #[inline]
    pub fn decode(&mut self, bytes: &mut &[u8]) -> Option<Option<Record>> {
        Some(Some(match take_number(bytes)? {
            tag @ tag::FIRST_ACCESS.. => Record::Access(self.decode_access(tag - tag::FIRST_ACCESS, bytes)?),
            tag::SITE => return self.decode_site(bytes).map(|()| None),
            tag::ALLOCATED => {
                let [array, address, size] = take_numbers(bytes)?;
                let end = address.checked_add(size).filter(|&end| end < 1 << 63)?;
                if size > 0 {
                    self.arrays.insert(address, (array, end));
                    self.addresses.insert(array, address);
                }
                Record::Allocated { array, address, bytes: size }
            }
            tag::NAMED => Record::Named { array: take_number(bytes)?, name: take_text(bytes)?.into() },
            tag::FREED => {
                let array = take_number(bytes)?;
                if let Some(address) = self.addresses.remove(&array) {
                    self.arrays.remove(&address);
                }
                Record::Freed { array }
            }
            tag::PHASE_STARTED => Record::PhaseStarted(take_text(bytes)?.into()),
            tag::PHASE_ENDED => Record::PhaseEnded,
            tag::END => {
                let [reads, writes, small_accesses, small_peak] = take_numbers(bytes)?;
                // A frame that was dropped or repeated whole passes its checksum, but not this.
                let complete = (reads, writes) == (self.counts.reads, self.counts.writes);
                Record::End(complete.then_some(Counts {
                    reads,
                    writes,
                    small_accesses,
                    small_peak: small_peak.try_into().ok()?,
                })?)
            }
            _ => return None,
        }))
    }

    fn decode_site(&mut self, bytes: &mut &[u8]) -> Option<()> {
        let [shape, line] = take_numbers(bytes)?;
        self.sites.push(Site {
            kind: if shape % 2 == 1 { AccessKind::Write } else { AccessKind::Read },
            value_bytes: usize::try_from(shape / 2).ok().filter(|&size| size > 0)?,
            line: line.try_into().ok()?,
            file: take_text(bytes)?.into(),
            address: 0,
            step: 0,
            array: (0, 0..0),
        });
        Some(())
    }

    #[inline]
    fn decode_access(&mut self, code: u64, bytes: &mut &[u8]) -> Option<TracedAccess> {
        let (index, form) = (usize::try_from(code / 4).ok()?, code % 4);
        let site = self.sites.get_mut(index)?;
        if form != form::SAME_STEP {
            site.step = decode_step(take_number(bytes)?);
        }
        site.address = site.address.wrapping_add(site.step);
        let [values, unchanged_words] = if form == form::GENERAL { take_numbers(bytes)? } else { [1, 0] };
        if !site.array.1.contains(&site.address) {
            let (&start, &(array, end)) = self.arrays.range(..=site.address).next_back()?;
            site.array = (array, start..end);
        }
        let end = values.checked_mul(site.value_bytes as u64)?.checked_add(site.address)?;
        let mut access = TracedAccess {
            kind: site.kind,
            array: site.array.0,
            address: site.address,
            value_bytes: site.value_bytes,
            values: values.try_into().ok()?,
            unchanged_words,
            file: Rc::clone(&site.file),
            line: site.line,
            site: index,
        };
        if form == form::UNCHANGED {
            access.unchanged_words = access.words();
        }
        if end > site.array.1.end || access.unchanged_words > access.words() {
            return None;
        }
        // So that no sum over the records can overflow.
        (self.counts.reads + self.counts.writes).checked_add(access.words())?;
        self.counts.add(access.kind, access.words());
        self.accesses += values;
        Some(access)
    }
}
