//! Finding an integer inside the keys that ascends with their order.
//!
//! A comparator does not say what it compares. But most compare a number in the element, and a few pairs
//! of keys show which. That is a guess, which only speed may rest on.

use core::array;

use super::bits::word;
use super::bytes_of;
use crate::prelude::*;

const PAIRS: usize = 24;
/// Fewer pairs may agree with a field by chance.
const LEAST_TOLD_APART: usize = 7;
/// Fields that start further into an element are not tried.
const MOST_OFFSET: usize = 64;

/// Some bits of the word at `offset`, with those of `flip` inverted.
#[derive(Clone, Copy)]
pub(super) struct Field {
    offset: usize,
    mask: u64,
    flip: u64,
}

impl Field {
    /// The field of four or eight bytes that contradicts none of the pairs tried, and tells the most
    /// apart, if that is enough of them. It may be signed, or descend, and so fits floats of one sign too. Of floats
    /// of both signs it is the sign alone.
    pub fn guess<T: Element>(keys: &[T], mut compare: impl FnMut(&T, &T) -> Ordering) -> Option<Self> {
        let step = keys.len() / PAIRS;
        let pair = |index: usize| [&keys[index * step], &keys[index * 7 % PAIRS * step + step / 2]];
        let orders: [_; PAIRS] = array::from_fn(|index| compare(pair(index)[0], pair(index)[1]));
        let told_apart = |field: Self| {
            (0..PAIRS).try_fold(0, |count, index| {
                let order = field.rank(pair(index)[0]).cmp(&field.rank(pair(index)[1]));
                (order.is_eq() || order == orders[index]).then_some(count + usize::from(order.is_ne()))
            })
        };
        let whole = u64::MAX >> (8 * 8usize.saturating_sub(size_of::<T>())).min(63);
        let mut best = (LEAST_TOLD_APART - 1, None);
        for offset in (0..=size_of::<T>().saturating_sub(8).min(MOST_OFFSET)).step_by(4) {
            for mask in
                [whole, whole & 0xffff_ffff, whole & !0xffff_ffff].into_iter().filter(|&mask| mask != 0)
            {
                let sign = 1 << mask.ilog2();
                let fields =
                    [(mask, 0), (mask, sign), (mask, mask), (mask, mask ^ sign), (sign, sign), (sign, 0)];
                for field in fields.map(|(mask, flip)| Self { offset, mask, flip }) {
                    let count = told_apart(field).unwrap_or(0);
                    if count > best.0 {
                        best = (count, Some(field));
                    }
                }
            }
        }
        best.1
    }

    /// So many low bits are zero in every rank.
    pub fn unused_bits(self) -> u32 {
        self.mask.trailing_zeros()
    }

    #[inline(always)]
    pub fn rank<T: Element>(self, key: &T) -> u64 {
        let width = size_of::<T>().min(8);
        let offset = self.offset.min(size_of::<T>() - width);
        word(&bytes_of(key)[offset..offset + width]) & self.mask ^ self.flip
    }
}
