//! How records compare.

use crate::prelude::*;
use crate::sort::Natural;

/// An order of records. It is implemented by [`Natural`], which compares their bytes, and by any function
/// like [`compare`](Self::compare).
pub trait Order {
    /// A total order.
    fn compare(&self, a: &[u8], b: &[u8]) -> Ordering;

    /// The bytes that a record is ordered by: first at `level` 0, then at level 1 if those are equal, and so
    /// on. Giving them makes a sort several times faster, since it then seldom calls `compare`.
    ///
    /// They must agree with `compare`: of two records that tie at all earlier levels, and whose bytes differ
    /// at this one, these decide. `None` leaves a record to `compare`.
    fn key<'a>(&self, level: usize, record: &'a [u8], buffer: &'a mut KeyBuffer) -> Option<Key<'a>> {
        let _ = (level, record, buffer);
        None
    }

    /// Whether only the first of equal records is kept. See [`Distinct`].
    fn is_distinct(&self) -> bool {
        false
    }

    /// Calls `work` on each of the `parts` of a large batch. An order that is `Sync` may do so on several threads.
    fn share_work<T: Send>(&self, parts: &mut [T], work: impl Fn(&Self, &mut T) + Sync)
    where
        Self: Sized,
    {
        parts.iter_mut().for_each(|part| work(self, part));
    }
}

/// Room for a [`Key`] that is no part of its record.
pub type KeyBuffer = [u8; 64];

/// One level of the order of a record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Key<'a> {
    /// They compare as slices do.
    pub bytes: &'a [u8],
    /// Whether greater bytes come first. It is the same for all records.
    pub descends: bool,
    /// What decides between records with these same bytes.
    pub ties: Ties,
}

/// What decides between records whose [`Key`]s have the same bytes. If the two differ in this, `compare` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ties {
    /// Nothing: they are equal.
    Equal,
    /// Their keys at the next level.
    NextLevel,
    /// [`Order::compare`], as when a key is cut short. All keys of a level must be cut at one length.
    Compare,
}

impl Key<'_> {
    /// The order of two records by their keys at one level, or else what decides it.
    #[inline(always)]
    pub(super) fn decide(a: Option<Key<'_>>, b: Option<Key<'_>>) -> Result<Ordering, Ties> {
        let (a, b) = a.zip(b).ok_or(Ties::Compare)?;
        let by_bytes = || if a.descends { b.bytes.cmp(a.bytes) } else { a.bytes.cmp(b.bytes) };
        match (a.word(0).cmp(&b.word(0)).then_with(by_bytes), a.ties) {
            (Ordering::Equal, ties) if ties != b.ties => Err(Ties::Compare),
            (Ordering::Equal, ties @ (Ties::NextLevel | Ties::Compare)) => Err(ties),
            (order, _) => Ok(order),
        }
    }

    /// The eight bytes from `skip` on, padded with zeroes. It never descends as keys with the same first
    /// `skip` bytes go on in order.
    #[inline(always)]
    pub fn word(self, skip: usize) -> u64 {
        let rest = self.bytes.get(skip..).unwrap_or_default();
        let word = match (rest.first_chunk(), self.bytes.last_chunk()) {
            (Some(&first), _) => u64::from_be_bytes(first),
            (None, Some(&last)) => u64::from_be_bytes(last).unbounded_shl(8 * (8 - rest.len() as u32)),
            (None, None) => short_word(rest),
        };
        if self.descends { !word } else { word }
    }
}

/// Under eight bytes, padded. Loads that overlap take the place of a loop, whose end would be mispredicted.
#[inline(always)]
fn short_word(bytes: &[u8]) -> u64 {
    let (len, at) = (bytes.len(), |index: usize| u64::from(bytes[index]) << (56 - 8 * index));
    match bytes.first_chunk().zip(bytes.last_chunk()) {
        Some((&first, &last)) => {
            u64::from(u32::from_be_bytes(first)) << 32 | u64::from(u32::from_be_bytes(last)) << (64 - 8 * len)
        }
        None if len > 0 => at(0) | at(len / 2) | at(len - 1),
        None => 0,
    }
}

/// How many bytes `a` and `b` begin with alike.
#[inline]
pub(super) fn common_len(a: &[u8], b: &[u8]) -> usize {
    let words = a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0).take_while(|(a, b)| a == b).count();
    8 * words + a[8 * words..].iter().zip(&b[8 * words..]).take_while(|(a, b)| a == b).count()
}

impl Order for Natural {
    fn compare(&self, a: &[u8], b: &[u8]) -> Ordering {
        a.cmp(b)
    }

    fn key<'a>(&self, _: usize, record: &'a [u8], _: &'a mut KeyBuffer) -> Option<Key<'a>> {
        Some(Key { bytes: record, descends: false, ties: Ties::Equal })
    }
}

impl<F: Fn(&[u8], &[u8]) -> Ordering> Order for F {
    fn compare(&self, a: &[u8], b: &[u8]) -> Ordering {
        self(a, b)
    }
}

/// The same order, keeping only the first of equal records.
#[derive(Clone, Copy, Debug)]
pub struct Distinct<O>(pub O);

impl<O: Order> Order for Distinct<O> {
    fn compare(&self, a: &[u8], b: &[u8]) -> Ordering {
        self.0.compare(a, b)
    }

    fn key<'a>(&self, level: usize, record: &'a [u8], buffer: &'a mut KeyBuffer) -> Option<Key<'a>> {
        self.0.key(level, record, buffer)
    }

    fn is_distinct(&self) -> bool {
        true
    }
}
