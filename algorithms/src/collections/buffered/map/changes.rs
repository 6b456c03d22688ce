//! The latest change to each key, in small memory, with no word spent on links.
//!
//! They lie in a few sorted chunks, one for each digit of their number in base 32, longest first. A
//! new key is merged into the last chunk, and a chunk that overflows into the one before it.

use crate::prelude::*;

const DIGIT_BITS: usize = 5;

#[derive(Clone, Copy, Element)]
#[repr(C, packed)]
pub(super) struct Change<K, V> {
    pub key: K,
    pub value: V,
    /// 1 if the key is removed. The value means nothing then.
    pub removes: u8,
}

pub(super) struct Changes<K: Element, V: Element, M: Memory> {
    slots: Small<Change<K, V>, M>,
    len: usize,
}

/// The chunks of `len` changes, shortest first. Some may be empty.
#[inline(always)]
fn chunks(mut end: usize) -> impl Iterator<Item = Range<usize>> {
    let mut digits = 0;
    core::iter::from_fn(move || {
        digits = digits << DIGIT_BITS | ((1 << DIGIT_BITS) - 1);
        let chunk = end & !digits..end;
        end = chunk.start;
        (chunk.end > 0).then_some(chunk)
    })
}

impl<K: Element + Ord, V: Element, M: Memory> Changes<K, V, M> {
    pub fn new(memory: &M, capacity: usize) -> Result<Self> {
        Ok(Self { slots: Small::partial(memory, capacity)?, len: 0 })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn capacity(&self) -> usize {
        self.slots.len()
    }

    pub fn is_full(&mut self) -> Result<bool> {
        Ok(self.len == self.slots.len() && !self.slots.enlarge()?)
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<Change<K, V>> {
        self.slots.view(..self.len).get(index)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Change<K, V>> + Clone {
        self.slots.view(..self.len).into_iter()
    }

    /// A value to go with a removal.
    pub fn any_value(&self) -> V {
        self.slots[0].value
    }

    #[inline]
    pub fn find(&self, key: &K) -> Option<usize> {
        for chunk in chunks(self.len).filter(|chunk| !chunk.is_empty()) {
            self.slots.memory().charge_small((chunk.len().ilog2() as usize + 1) * words_of::<K>());
            let changes = &self.slots.as_slice()[chunk.clone()];
            if let Ok(index) = changes.binary_search_by(|change| { change.key }.cmp(key)) {
                return Some(chunk.start + index);
            }
        }
        None
    }

    pub fn replace(&mut self, index: usize, change: Change<K, V>) {
        self.slots.set(index, change);
    }

    /// Adds the change to a new key. There must be room.
    pub fn push(&mut self, change: Change<K, V>) {
        self.slots.set(self.len, change);
        self.len += 1;
        let carries = self.len.trailing_zeros() as usize / DIGIT_BITS;
        chunks(self.len - 1).take(1 + carries).for_each(|chunk| self.merge(chunk));
    }

    /// Puts all changes in order, which every chunk then is too.
    pub fn sort(&mut self) {
        chunks(self.len).for_each(|chunk| self.merge(chunk));
    }

    /// How many of the sorted changes have keys that are `before`.
    pub fn partition_point(&self, before: impl Fn(&K) -> bool) -> usize {
        self.slots.view(..self.len).partition_point(|change| before(&{ change.key }))
    }

    /// Forgets the removals among the sorted changes.
    pub fn drop_removals(&mut self) {
        let mut kept = 0;
        for index in 0..self.len {
            self.slots.set(kept, self.slots[index]);
            kept += usize::from(self.slots[kept].removes == 0);
        }
        self.len = kept;
    }

    /// Merges `chunk` with all that follows it, which is sorted.
    fn merge(&mut self, chunk: Range<usize>) {
        let (start, middle, end) = (chunk.start, chunk.end, self.len);
        if !chunk.is_empty() && middle < end {
            let touched = merge(&mut self.slots.as_mut_slice()[start..], middle - start, end - start);
            self.slots.memory().charge_small(touched * words_of::<Change<K, V>>());
        }
    }
}

/// Merges `..middle` with `middle..end`, using the slots after them if there are enough. Returns about
/// how many changes it read and wrote.
fn merge<K: Copy + Ord, V: Copy>(slots: &mut [Change<K, V>], mut middle: usize, end: usize) -> usize {
    let (count, whole) = (end - middle, middle);
    if { slots[middle - 1].key } < { slots[middle].key } {
        return 2;
    } else if end + count > slots.len() {
        slots[..end].sort_unstable_by_key(|change| change.key);
        return 2 * end * end.ilog2() as usize;
    }
    slots.copy_within(middle..end, end);
    for index in (0..count).rev() {
        let change = slots[end + index];
        while middle > 0 && { change.key } < { slots[middle - 1].key } {
            slots[middle + index] = slots[middle - 1];
            middle -= 1;
        }
        slots[middle + index] = change;
    }
    2 * (whole - middle) + 4 * count
}
