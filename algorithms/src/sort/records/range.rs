//! The range of records that one pass keeps, and a test that turns most others away on one word of key.

use super::{Key, KeyBuffer, Order, Ties, common_len};
use crate::prelude::*;

/// After all equal records.
pub const ALL_EQUALS: u64 = u64::MAX;

/// A place in the order: after the first `equals` records of the input that are equal to `record`.
struct Bound<M: Memory> {
    record: Small<u8, M>,
    is_set: bool,
    equals: u64,
    /// Its first key, if that fits, so that it need not be found again for each comparison.
    key: Option<(usize, Ties)>,
    key_bytes: KeyBuffer,
}

impl<M: Memory> Bound<M> {
    fn get(&self) -> Option<&[u8]> {
        self.is_set.then(|| self.record.as_slice())
    }

    fn set(&mut self, record: &[u8], equals: u64, order: &impl Order) {
        self.record.set_len(record.len());
        self.record.copy_from_slice(record);
        (self.is_set, self.equals) = (true, equals);
        self.key = order.key(0, record, &mut [0; _]).and_then(|Key { bytes, ties, .. }| {
            self.key_bytes.get_mut(..bytes.len())?.copy_from_slice(bytes);
            Some((bytes.len(), ties))
        });
    }

    /// How `record`, whose first key is `key`, compares with the bound's, if that is set.
    #[inline]
    fn compare(&self, record: &[u8], key: Option<Key<'_>>, order: &impl Order) -> Option<Ordering> {
        let own = self.get()?;
        let own_key =
            self.key.zip(key).map(|((len, ties), key)| Key { bytes: &self.key_bytes[..len], ties, ..key });
        let (mut outcome, mut level) = (Key::decide(key, own_key), 0);
        while outcome == Err(Ties::NextLevel) {
            level += 1;
            outcome = Key::decide(order.key(level, record, &mut [0; _]), order.key(level, own, &mut [0; _]));
        }
        Some(outcome.unwrap_or_else(|_| order.compare(record, own)))
    }
}

/// The keys between two others, as far as one word of them tells.
#[derive(Clone, Copy)]
pub struct Words {
    /// How many bytes both begin with, and so all keys between them.
    common: usize,
    /// The least word after those, and how far above it the greatest is.
    least: u64,
    span: u64,
    /// The common bytes, unless they are too many or a bound has no key.
    start: Option<KeyBuffer>,
}

impl Words {
    /// Each is `None` if there is no such bound, and has no key if the bound has none.
    fn between(low: Option<Option<Key<'_>>>, high: Option<Option<Key<'_>>>) -> Self {
        let (mut start, has_keys) = ([0; _], low != Some(None) && high != Some(None));
        let (low, high) = (low.flatten(), high.flatten());
        let common = low.zip(high).map_or(0, |(low, high)| common_len(low.bytes, high.bytes));
        let least = low.map_or(0, |key| key.word(common));
        let span = high.map_or(u64::MAX, |key| key.word(common)).wrapping_sub(least);
        start.iter_mut().zip(low.map_or(&[][..], |key| key.bytes)).for_each(|(kept, byte)| *kept = *byte);
        Self { common, least, span, start: (has_keys && common <= start.len()).then_some(start) }
    }

    /// Whether `key` is after the one and before the other, for certain.
    #[inline(always)]
    pub fn surround(&self, key: Key<'_>) -> bool {
        let has_start = |start: &KeyBuffer| common_len(key.bytes, &start[..self.common]) == self.common;
        (1..self.span).contains(&key.word(self.common).wrapping_sub(self.least))
            && self.start.as_ref().is_some_and(has_start)
    }

    /// A key that lacks the common bytes is outside anyway, whatever its word.
    #[inline(always)]
    pub fn contain(&self, key: Key<'_>) -> bool {
        key.word(self.common).wrapping_sub(self.least) <= self.span
    }
}

/// The records after `low` and before `high`. A bound that is not set keeps none out.
pub struct KeyRange<M: Memory> {
    low: Bound<M>,
    /// Its equals are all in, or all out.
    high: Bound<M>,
    /// The records equal to `low` that this pass has met.
    met: u64,
    pub words: Words,
}

impl<M: Memory> KeyRange<M> {
    /// All records. None may be longer than `longest`.
    pub fn new(memory: &M, longest: usize) -> Result<Self> {
        let unset = || {
            memory.small(longest).map(|record| Bound {
                record,
                is_set: false,
                equals: 0,
                key: None,
                key_bytes: [0; _],
            })
        };
        Ok(Self { low: unset()?, high: unset()?, met: 0, words: Words::between(None, None) })
    }

    pub fn low(&self) -> Option<&[u8]> {
        self.low.get()
    }

    pub fn high(&self) -> Option<&[u8]> {
        self.high.get()
    }

    /// Starts the next pass, with no upper bound. The last ended with `equals` records equal to `last`.
    pub fn start_after(&mut self, last: &[u8], equals: u64, order: &impl Order) {
        let earlier =
            if self.low().is_some_and(|low| order.compare(low, last).is_eq()) { self.low.equals } else { 0 };
        self.low.set(last, earlier.saturating_add(equals), order);
        self.reopen(order);
    }

    /// Starts the same pass again, with no upper bound.
    pub fn reopen(&mut self, order: &impl Order) {
        (self.high.is_set, self.met) = (false, 0);
        self.aim(order);
    }

    /// Keeps out the records that come from now on and are after `record`, or equal to it unless `with_equals`.
    pub fn end_at(&mut self, record: &[u8], with_equals: bool, order: &impl Order) {
        self.high.set(record, if with_equals { ALL_EQUALS } else { 0 }, order);
        self.aim(order);
    }

    fn aim(&mut self, order: &impl Order) {
        let (mut low_buffer, mut high_buffer) = ([0; _], [0; _]);
        let low = self.low.get().map(|record| order.key(0, record, &mut low_buffer));
        let high = self.high.get().map(|record| order.key(0, record, &mut high_buffer));
        self.words = Words::between(low, high);
    }

    /// Whether the next record of the input is in the range.
    #[inline(never)]
    pub fn admits(&mut self, record: &[u8], order: &impl Order) -> bool {
        let mut buffer = [0; _];
        let key = order.key(0, record, &mut buffer);
        if key.is_some_and(|key| !self.words.contain(key)) {
            return false;
        }
        let is_above = match self.low.compare(record, key, order) {
            Some(Ordering::Equal) => {
                self.met += 1;
                self.met > self.low.equals
            }
            other => other.is_none_or(Ordering::is_gt),
        };
        is_above
            && self
                .high
                .compare(record, key, order)
                .is_none_or(|order| order.then(1.cmp(&self.high.equals)).is_lt())
    }

    /// How `record` compares with the upper bound.
    pub fn compare_with_high(&self, record: &[u8], order: &impl Order) -> Ordering {
        self.high.compare(record, order.key(0, record, &mut [0; _]), order).unwrap_or(Ordering::Less)
    }
}
