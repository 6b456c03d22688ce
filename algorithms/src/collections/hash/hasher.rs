//! The default hash function. Stored tables depend on its every bit, so it must never change.

use core::hash::{BuildHasherDefault, Hasher};

/// The first three words of the fractional part of π, made odd.
const SEED: u64 = 0x243f_6a88_85a3_08d3;
const ABSORB: u64 = 0x1319_8a2e_0370_7345;
const FINISH: u64 = 0xa409_3822_299f_31d1;

pub(super) type Stable = BuildHasherDefault<StableHasher>;

/// A fast hasher that is the same in every run and release, so that counts repeat and stored tables
/// reopen. It makes one wide multiplication for each word, and one more to finish.
///
/// Having no secret, it does not resist keys that are chosen to collide: for those, use std's
/// `RandomState`.
#[derive(Clone, Copy, Debug, Default)]
pub struct StableHasher(u64);

/// Both halves of the product, so that every bit of `value` bears on every bit of the result.
#[inline(always)]
fn fold(value: u64, factor: u64) -> u64 {
    let product = u128::from(value) * u128::from(factor);
    product as u64 ^ (product >> 64) as u64
}

macro_rules! widens {
    ($($method:ident: $integer:ty),*) => {$(
        fn $method(&mut self, value: $integer) {
            self.write_u64(value as u64);
        }
    )*};
}

impl Hasher for StableHasher {
    fn write_u64(&mut self, value: u64) {
        self.0 = fold(self.0 ^ value ^ SEED, ABSORB);
    }

    widens!(write_u8: u8, write_u16: u16, write_u32: u32, write_usize: usize);

    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        words.iter().for_each(|&word| self.write_u64(u64::from_le_bytes(word)));
        if !rest.is_empty() {
            // The leading 1 tells the length.
            self.write_u64(rest.iter().fold(1, |word, &byte| word << 8 | u64::from(byte)));
        }
    }

    fn finish(&self) -> u64 {
        fold(self.0, FINISH)
    }
}
