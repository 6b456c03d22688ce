//! A few bits for each record of the input that say about where in the order it lies.
//!
//! Finding a record's key, such as a number in its third field, takes several times longer than finding the
//! record. So one pass notes which of up to 16 classes each key is in, and later ones skip most records unseen.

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
    bits: u32,
    /// The bytes that most keys begin with, and the words after those that divide the classes.
    start: KeyBuffer,
    common: usize,
    splitters: [u64; (1 << MOST_BITS) - 1],
    /// The least class that this pass looks at, and how many more.
    wanted: (u8, u8),
    /// False until all records have their class, and for good if one has no key.
    is_complete: bool,
    lacks_key: bool,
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
        let mut hints = Self {
            classes: memory.small(bytes)?,
            bits,
            start,
            common,
            splitters: [u64::MAX; _],
            wanted: (0, u8::MAX),
            is_complete: false,
            lacks_key: bits == 0,
        };
        for class in 1..1 << bits {
            let key = sample.quantile(class, 1 << bits).and_then(|record| order.key(0, record, &mut first));
            hints.splitters[class - 1] = key.map_or(u64::MAX, |key| hints.word(key));
        }
        Ok(hints)
    }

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

    /// The byte and the bit at which a record's class lies.
    #[inline(always)]
    fn place(&self, index: u64) -> (usize, u64) {
        let bit = index * u64::from(self.bits);
        ((bit / 8) as usize, bit % 8)
    }

    /// Is shown the first key of each record that a pass looks at.
    #[inline(always)]
    pub fn note(&mut self, index: u64, key: Option<Key<'_>>) {
        if self.is_complete || self.lacks_key {
            return;
        }
        let (class, (byte, bit)) = (key.map(|key| self.class(key)), self.place(index));
        match class.zip(self.classes.as_mut_slice().get_mut(byte)) {
            Some((class, byte)) => *byte |= class << bit,
            None => self.lacks_key = true,
        }
    }

    /// After a whole pass: looks only at the classes from that of `low` to that of `high`.
    pub fn narrow(&mut self, low: Option<&[u8]>, high: Option<&[u8]>, order: &impl Order) {
        self.is_complete = !self.lacks_key;
        let class = |record: Option<&[u8]>| Some(self.class(order.key(0, record?, &mut [0; _])?));
        let least = class(low).unwrap_or(0);
        self.wanted = (least, class(high).unwrap_or(u8::MAX).saturating_sub(least));
    }

    /// Whether this pass can leave out the record at `index`.
    #[inline(always)]
    pub fn skips(&self, index: u64) -> bool {
        let (byte, bit) = self.place(index);
        let class = self.classes.as_slice().get(byte).map(|byte| byte >> bit & !(u8::MAX << self.bits));
        self.is_complete && class.is_some_and(|class| class.wrapping_sub(self.wanted.0) > self.wanted.1)
    }
}
