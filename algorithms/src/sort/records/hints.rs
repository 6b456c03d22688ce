//! A few bits for each record of the input that say about where in the order it lies.
//!
//! Finding a record's key, such as a number in its third field, takes several times longer than finding the
//! record. So one pass notes which of up to 16 classes each key is in, and later ones skip most records unseen.

use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::range::Outline;
use super::sample::Sample;
use super::{Key, KeyBuffer, Order, common_len};
use crate::prelude::*;

const MOST_BITS: u32 = 4;
/// They take at most this share of small memory, since the batches are that much smaller.
const HINT_SHARE: u64 = 8;

/// The bits for each of so many records, a power of two or none, and the bytes of all.
pub fn size(machine: Machine, records: u64) -> (u32, usize) {
    let affordable = machine.free_bytes as u64 / HINT_SHARE * 8 / records.max(1);
    let bits = affordable.checked_ilog2().map_or(0, |log| 1 << log.min(MOST_BITS.ilog2()));
    (bits, (records * u64::from(bits)).div_ceil(8) as usize)
}

pub struct Hints<M: Memory> {
    classes: Small<u8, M>,
    rule: Rule,
}

/// Which class a key is in, and which classes a pass wants.
struct Rule {
    bits: u32,
    /// The bytes that most keys begin with, and the words after those that divide the classes.
    start: KeyBuffer,
    common: usize,
    splitters: [u64; (1 << MOST_BITS) - 1],
    /// A bit for each four bits that start with a class which this pass skips.
    unwanted: u16,
    /// False until all records have their class, and for good if one has no key.
    is_complete: bool,
    lacks_key: AtomicBool,
}

impl<M: Memory> Hints<M> {
    /// For the `records` of which this is a sorted sample.
    pub fn new(
        memory: &M,
        machine: Machine,
        records: u64,
        sample: &Sample<M>,
        order: &impl Order,
    ) -> Result<Self> {
        let (mut first, mut last, mut start) = ([0; _], [0; _], [0; size_of::<KeyBuffer>()]);
        let ends = (sample.quantile(1, 16).and_then(|record| order.key(0, record, &mut first)))
            .zip(sample.quantile(15, 16).and_then(|record| order.key(0, record, &mut last)));
        let common = ends.map_or(0, |(first, last)| common_len(first.bytes, last.bytes).min(start.len()));
        ends.inspect(|(first, _)| start[..common].copy_from_slice(&first.bytes[..common]));
        let (bits, bytes) = if ends.is_some() { size(machine, records) } else { (0, 0) };
        let mut rule = Rule {
            bits,
            start,
            common,
            splitters: [u64::MAX; _],
            unwanted: 0,
            is_complete: false,
            lacks_key: AtomicBool::new(false),
        };
        for class in 1..1 << bits {
            let key = sample.quantile(class, 1 << bits).and_then(|record| order.key(0, record, &mut first));
            rule.splitters[class - 1] = key.map_or(u64::MAX, |key| rule.word(key));
        }
        Ok(Self { classes: memory.small(bytes)?, rule })
    }

    /// After a whole pass: looks only at the classes from that of `low` to that of `high`.
    pub fn narrow(&mut self, low: Option<&[u8]>, high: Option<&[u8]>, order: &impl Order) {
        let rule = &mut self.rule;
        rule.is_complete = !*rule.lacks_key.get_mut();
        let class = |record: Option<&[u8]>| Some(rule.class(order.key(0, record?, &mut [0; _])?));
        let wanted = class(low).unwrap_or(0)..=class(high).unwrap_or(u8::MAX);
        let is_unwanted = |bits: u8| rule.is_complete && !wanted.contains(&(bits % (1 << rule.bits)));
        rule.unwanted = (0..16).map(|bits| u16::from(is_unwanted(bits)) << bits).sum();
    }

    /// The sieve of a pass that wants the range with this `outline`.
    pub fn sieve<'a>(&'a mut self, outline: &'a Outline) -> Sieve<'a> {
        Sieve {
            rule: &self.rule,
            classes: self.classes.as_mut_slice(),
            index: 0,
            first: 0,
            unwanted: self.rule.unwanted,
            outline,
        }
    }
}

impl Rule {
    /// A number that never descends as keys go on in order.
    #[inline(always)]
    fn word(&self, key: Key<'_>) -> u64 {
        let start = &self.start[..self.common];
        if common_len(key.bytes, start) == start.len() {
            key.word(self.common)
        } else if (key.bytes.cmp(start) == Ordering::Less) != key.descends {
            0
        } else {
            u64::MAX
        }
    }

    #[inline(always)]
    fn class(&self, key: Key<'_>) -> u8 {
        let word = self.word(key);
        self.splitters.iter().map(|&splitter| u8::from(splitter < word)).sum()
    }
}

/// Turns away most of the records that a pass has no use for. See [`Source::sift`](super::Source::sift).
pub struct Sieve<'a> {
    rule: &'a Rule,
    classes: &'a mut [u8],
    /// The number of the next record, and of the first that has its class here.
    index: u64,
    first: u64,
    unwanted: u16,
    outline: &'a Outline,
}

impl Sieve<'_> {
    /// A sieve for the first so many records, which another thread may use. This one is left for the rest.
    /// All passes must split at the same records, and before they ask about any.
    #[must_use]
    pub fn split_off(&mut self, records: usize) -> Self {
        let bytes = records.saturating_mul(self.rule.bits as usize).div_ceil(8).min(self.classes.len());
        let part = Self { classes: self.classes.split_off_mut(..bytes).unwrap_or_default(), ..*self };
        self.first += records as u64;
        self.index = self.first;
        part
    }

    /// A receipt if the pass may want `record`. It must be asked about each record in turn, with the sort's `order`.
    #[inline(always)]
    pub fn keep(&mut self, record: &[u8], order: &impl Order) -> Option<Receipt> {
        let (rule, index, bit) =
            (self.rule, self.index, (self.index - self.first) * u64::from(self.rule.bits));
        // Each split rounds up to a byte, so the last few records may have no room for a class.
        let (byte, shift) = (self.classes.get_mut((bit / 8) as usize), bit % 8);
        self.index += 1;
        if byte.as_ref().is_some_and(|byte| self.unwanted >> (**byte >> shift & 15) & 1 == 1) {
            return None;
        }
        let mut buffer = [0; _];
        let Some(key) = order.key(0, record, &mut buffer) else {
            rule.lacks_key.store(true, Relaxed);
            return Some(Receipt { index, is_in_range: false });
        };
        if let Some(byte) = byte.filter(|_| !rule.is_complete) {
            *byte |= rule.class(key) << shift;
        }
        let is_in = self.outline.contains(record, key, order);
        (is_in != Some(false)).then_some(Receipt { index, is_in_range: is_in.is_some() })
    }
}

/// What a [`Sieve`] has found out about a record that it keeps.
#[derive(Clone, Copy, Debug)]
pub struct Receipt {
    pub(super) index: u64,
    /// If not, it may still be.
    pub(super) is_in_range: bool,
}

summarised!([] Sieve<'_>, |it| bits: it.rule.bits);
