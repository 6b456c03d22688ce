//! The range of records that one pass keeps, and a test that turns most others away on one word of key.

use super::{Key, KeyBuffer, Order, Ties, common_len};
use crate::prelude::*;

/// After all equal records.
pub const ALL_EQUALS: u64 = u64::MAX;
/// The sides of a range.
const LOW: usize = 0;
const HIGH: usize = 1;

/// What is kept of a record's keys, so that they need not be found again for each comparison.
#[derive(Clone, Copy)]
struct KeptKeys {
    /// The length of its first key, once that is [`cut`], and what decides its ties.
    first: Option<(usize, Ties)>,
    bytes: KeyBuffer,
    second_word: Option<u64>,
}

impl KeptKeys {
    fn of(record: &[u8], order: &impl Order) -> Self {
        let mut kept: KeyBuffer = [0; _];
        let first = order.key(0, record, &mut [0; _]).map(cut).map(|Key { bytes, ties, .. }| {
            kept[..bytes.len()].copy_from_slice(bytes);
            (bytes.len(), ties)
        });
        let has_second = first.is_some_and(|(_, ties)| ties == Ties::NextLevel);
        Self { first, bytes: kept, second_word: has_second.then(|| second_word(record, order)).flatten() }
    }

    /// How `record`, whose first key is `key`, compares with the kept one, if these keys tell.
    #[inline]
    fn compare(&self, record: &[u8], key: Key<'_>, order: &impl Order) -> Option<Ordering> {
        let own = self.first.map(|(len, ties)| Key { bytes: &self.bytes[..len], ties, ..key });
        match Key::decide(Some(cut(key)), own) {
            Err(Ties::NextLevel) => {
                Some(second_word(record, order)?.cmp(&self.second_word?)).filter(|order| order.is_ne())
            }
            decided => decided.ok(),
        }
    }
}

/// As much of `key` as can be kept.
#[inline(always)]
fn cut(key: Key<'_>) -> Key<'_> {
    let start = key.bytes.get(..size_of::<KeyBuffer>());
    start.map_or(key, |bytes| Key { bytes, ties: Ties::Compare, ..key })
}

fn second_word(record: &[u8], order: &impl Order) -> Option<u64> {
    order.key(1, record, &mut [0; _]).map(|key| key.word(0))
}

/// A place in the order: after the first `equals` records of the input that are equal to `record`.
struct Bound<M: Memory> {
    record: Small<u8, M>,
    is_set: bool,
    equals: u64,
}

impl<M: Memory> Bound<M> {
    fn get(&self) -> Option<&[u8]> {
        self.is_set.then(|| self.record.as_slice())
    }

    fn set(&mut self, record: &[u8], equals: u64) {
        self.record.set_len(record.len());
        self.record.copy_from_slice(record);
        (self.is_set, self.equals) = (true, equals);
    }
}

/// What the keys of its bounds tell of a range. It borrows nothing, so any thread can use it.
#[derive(Clone, Copy)]
pub struct Outline {
    /// `None` for a bound that is not set.
    bounds: [Option<KeptKeys>; 2],
    /// How many bytes the keys of both begin with, and so all keys between them.
    common: usize,
    /// The least word after those, and how far above it the greatest is.
    least: u64,
    span: u64,
}

impl Outline {
    fn between(bounds: [Option<&[u8]>; 2], order: &impl Order) -> Self {
        let (mut low_buffer, mut high_buffer) = ([0; _], [0; _]);
        let low = bounds[LOW].and_then(|record| order.key(0, record, &mut low_buffer));
        let high = bounds[HIGH].and_then(|record| order.key(0, record, &mut high_buffer));
        let common = low.zip(high).map_or(0, |(low, high)| common_len(low.bytes, high.bytes));
        let least = low.map_or(0, |key| key.word(common));
        let span = high.map_or(u64::MAX, |key| key.word(common)).wrapping_sub(least);
        Self { bounds: bounds.map(|record| Some(KeptKeys::of(record?, order))), common, least, span }
    }

    /// Whether `record`, whose first key is `key`, is in the range, if that is certain.
    #[inline(always)]
    pub fn contains(&self, record: &[u8], key: Key<'_>, order: &impl Order) -> Option<bool> {
        // A key that lacks the common bytes is outside anyway, whatever its word.
        let is_near = key.word(self.common).wrapping_sub(self.least) <= self.span;
        if is_near { self.compares_within(record, key, order) } else { Some(false) }
    }

    #[inline(never)]
    fn compares_within(&self, record: &[u8], key: Key<'_>, order: &impl Order) -> Option<bool> {
        let is_on = |side: usize, inner: Ordering| {
            self.bounds[side].as_ref().map_or(Some(true), |kept| {
                Some(kept.compare(record, key, order).filter(|order| order.is_ne())? == inner)
            })
        };
        Some(is_on(LOW, Ordering::Greater)? && is_on(HIGH, Ordering::Less)?)
    }
}

/// The records after `low` and before `high`. A bound that is not set keeps none out.
pub struct KeyRange<M: Memory> {
    low: Bound<M>,
    /// Its equals are all in, or all out.
    high: Bound<M>,
    /// The records equal to `low` that this pass has met.
    met: u64,
    pub outline: Outline,
}

impl<M: Memory> KeyRange<M> {
    /// All records. None may be longer than `longest`.
    pub fn new(memory: &M, longest: usize) -> Result<Self> {
        let unset = || memory.small(longest).map(|record| Bound { record, is_set: false, equals: 0 });
        let outline = Outline { bounds: [None; 2], common: 0, least: 0, span: u64::MAX };
        Ok(Self { low: unset()?, high: unset()?, met: 0, outline })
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
        self.low.set(last, earlier.saturating_add(equals));
        self.reopen(order);
    }

    /// Starts the same pass again, with no upper bound.
    pub fn reopen(&mut self, order: &impl Order) {
        (self.high.is_set, self.met) = (false, 0);
        self.aim(order);
    }

    /// Keeps out the records that come from now on and are after `record`, or equal to it unless `with_equals`.
    pub fn end_at(&mut self, record: &[u8], with_equals: bool, order: &impl Order) {
        self.high.set(record, if with_equals { ALL_EQUALS } else { 0 });
        self.aim(order);
    }

    fn aim(&mut self, order: &impl Order) {
        self.outline = Outline::between([self.low(), self.high()], order);
    }

    /// Whether the next record of the input is in the range.
    #[inline(never)]
    pub fn admits(&mut self, record: &[u8], order: &impl Order) -> bool {
        let mut buffer = [0; _];
        let key = order.key(0, record, &mut buffer);
        let is_above = match self.compare(LOW, record, key, order) {
            Some(Ordering::Equal) => {
                self.met += 1;
                self.met > self.low.equals
            }
            other => other.is_none_or(Ordering::is_gt),
        };
        is_above
            && self
                .compare(HIGH, record, key, order)
                .is_none_or(|order| order.then(1.cmp(&self.high.equals)).is_lt())
    }

    /// How `record` compares with the upper bound.
    pub fn compare_with_high(&self, record: &[u8], order: &impl Order) -> Ordering {
        self.compare(HIGH, record, order.key(0, record, &mut [0; _]), order).unwrap_or(Ordering::Less)
    }

    /// How `record`, whose first key is `key`, compares with the bound on one `side`, if that is set.
    #[inline]
    fn compare(
        &self,
        side: usize,
        record: &[u8],
        key: Option<Key<'_>>,
        order: &impl Order,
    ) -> Option<Ordering> {
        let (bound, kept) = [self.low(), self.high()][side].zip(self.outline.bounds[side].as_ref())?;
        Some(
            key.and_then(|key| kept.compare(record, key, order))
                .unwrap_or_else(|| order.compare(record, bound)),
        )
    }
}
