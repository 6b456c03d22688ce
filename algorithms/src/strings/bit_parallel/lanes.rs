//! Words side by side in vector registers. Left to itself, the compiler splits the lanes unevenly
//! and shuffles them at every step, so the registers are spelled out here.

use core::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

use fearless_simd::{i8x16, u64x8};

use crate::simd::{Simd, SimdBase, SimdMask, baseline};

/// Two AVX-512 registers: enough independent work to hide the latency of the carries.
pub(super) const WIDE: usize = 16;

/// One word or [`WIDE`] of them, with the usual operators on each.
pub(super) trait Lanes:
    Copy
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const LEN: usize;

    /// The vector at `index` among those that `words` holds. It has the instructions of `like`.
    fn load(like: Self, words: &[u64], index: usize) -> Self;
    fn store(self, words: &mut [u64], index: usize);
    fn wrapping_add(self, other: Self) -> Self;
    /// Moves each lane up by one, and takes `word` as the first.
    fn after(self, word: u64) -> Self;
    fn last(self) -> u64;
}

impl Lanes for u64 {
    const LEN: usize = 1;

    fn load(_: Self, words: &[u64], index: usize) -> Self {
        words[index]
    }

    fn store(self, words: &mut [u64], index: usize) {
        words[index] = self;
    }

    fn wrapping_add(self, other: Self) -> Self {
        self.wrapping_add(other)
    }

    fn after(self, word: u64) -> Self {
        word
    }

    fn last(self) -> u64 {
        self
    }
}

/// The even lanes and the odd ones. Moving every lane on by one then shuffles just half of them.
#[derive(Clone, Copy)]
pub(super) struct Wide<S: Simd>(u64x8<S>, u64x8<S>);

/// Where in a vector of so many `lanes` the word of `lane` is.
pub(super) fn slot(lanes: usize, lane: usize) -> usize {
    lane % 2 * (lanes / 2) + lane / 2
}

impl<S: Simd> Wide<S> {
    #[inline(always)]
    pub fn all(simd: S, word: u64) -> Self {
        Self(u64x8::splat(simd, word), u64x8::splat(simd, word))
    }
}

impl<S: Simd> Lanes for Wide<S> {
    const LEN: usize = WIDE;

    #[inline(always)]
    fn load(like: Self, words: &[u64], index: usize) -> Self {
        let (even, odd) = words[index * WIDE..][..WIDE].split_at(WIDE / 2);
        Self(u64x8::from_slice(like.0.simd, even), u64x8::from_slice(like.0.simd, odd))
    }

    #[inline(always)]
    fn store(self, words: &mut [u64], index: usize) {
        let (even, odd) = words[index * WIDE..][..WIDE].split_at_mut(WIDE / 2);
        self.0.store_slice(even);
        self.1.store_slice(odd);
    }

    #[inline(always)]
    fn wrapping_add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }

    #[inline(always)]
    fn after(self, word: u64) -> Self {
        Self(self.1.shift_elements_right::<1>(word), self.0)
    }

    #[inline(always)]
    fn last(self) -> u64 {
        self.1[WIDE / 2 - 1]
    }
}

macro_rules! operators {
    ($($name:ident::$method:ident($($right:ident: $type:ty => $even:expr, $odd:expr)?);)*) => {$(
        impl<S: Simd> $name$(<$type>)? for Wide<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self $(, $right: $type)?) -> Self {
                Self(self.0.$method($($even)?), self.1.$method($($odd)?))
            }
        }
    )*};
}

operators! {
    BitAnd::bitand(other: Self => other.0, other.1);
    BitOr::bitor(other: Self => other.0, other.1);
    BitXor::bitxor(other: Self => other.0, other.1);
    Shl::shl(bits: u32 => bits, bits);
    Shr::shr(bits: u32 => bits, bits);
    Not::not();
}

/// A bit for each index below `N` that `is_equal`. `N` is 16, 32, 48 or 64, and the comparisons
/// become a few vector instructions.
#[inline(always)]
pub(super) fn equal_among<const N: usize>(is_equal: impl Fn(usize) -> bool) -> u64 {
    let mut flags = [0i8; N];
    for (index, flag) in flags.iter_mut().enumerate() {
        *flag = if is_equal(index) { !0 } else { 0 };
    }
    let top_bits = |flags| i8x16::load_array_ref(baseline(), flags).simd_lt(0).to_bitmask();
    flags.as_chunks().0.iter().rfold(0, |bits, flags| bits << 16 | top_bits(flags))
}
