//! Words side by side in vector registers. Left to itself, the compiler splits the lanes unevenly
//! and shuffles them at every step, so the registers are spelled out here.

#![allow(unsafe_code)]

use core::ops::{Add, BitAnd, BitOr, BitXor, Not, Shl, Shr};

use crate::simd::{Level, Simd};

/// Two AVX-512 registers: enough independent work to hide the latency of the carries.
pub(super) const WIDE: usize = 16;

/// A register of 64-bit lanes.
pub(super) trait Register: Copy {
    const LANES: usize;

    fn load(words: &[u64]) -> Self;
    fn store(self, words: &mut [u64]);
    fn all(word: u64) -> Self;
    fn add(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    fn shl(self, bits: Self) -> Self;
    fn shr(self, bits: Self) -> Self;
    /// Moves each lane up by one, and takes the last lane of `previous` as the first.
    fn after(self, previous: Self) -> Self;
}

/// Work that can be done in registers of any kind.
pub(super) trait Kernel {
    fn run<R: Register, const N: usize>(self) -> u64;
}

/// Runs `kernel` on `lanes` lanes, which is 1 or [`WIDE`], in the best registers that `simd` has.
pub(super) fn run(simd: Simd, lanes: usize, kernel: impl Kernel) -> u64 {
    match simd.level() {
        _ if lanes == 1 => kernel.run::<u64, 1>(),
        #[cfg(target_arch = "x86_64")]
        Level::Avx512 => simd.run(
            #[inline(always)]
            || kernel.run::<x86::Avx512, { WIDE / 8 }>(),
        ),
        #[cfg(target_arch = "x86_64")]
        Level::Avx2 => simd.run(
            #[inline(always)]
            || kernel.run::<x86::Avx2, { WIDE / 4 }>(),
        ),
        _ => kernel.run::<u64, WIDE>(),
    }
}

/// Where in a vector the word of `lane` is. Neighbouring lanes lie in neighbouring registers, so that
/// moving every lane on by one shuffles just one register.
pub(super) fn slot(simd: Simd, lanes: usize, lane: usize) -> usize {
    let in_register = match simd.level() {
        Level::Avx512 if lanes == WIDE => 8,
        Level::Avx2 if lanes == WIDE => 4,
        _ => 1,
    };
    let registers = lanes / in_register;
    lane % registers * in_register + lane / registers
}

/// A bit for each index below `N` that `is_equal`. `N` is 16, 32, 48 or 64, and the comparisons
/// become a few vector instructions.
#[inline(always)]
pub(super) fn equal_among<const N: usize>(is_equal: impl Fn(usize) -> bool) -> u64 {
    let mut flags = [0u8; N];
    for (index, flag) in flags.iter_mut().enumerate() {
        *flag = if is_equal(index) { !0 } else { 0 };
    }
    #[cfg(target_arch = "x86_64")]
    let top_bits = |flags: &[u8; 16]| {
        use core::arch::x86_64::{_mm_loadu_si128, _mm_movemask_epi8};
        // SAFETY: every x86-64 processor has SSE2, and these are 16 bytes.
        unsafe { _mm_movemask_epi8(_mm_loadu_si128(flags.as_ptr().cast())) as u64 }
    };
    #[cfg(not(target_arch = "x86_64"))]
    let top_bits = |flags: &[u8; 16]| flags.iter().rfold(0, |bits, &flag| bits << 1 | u64::from(flag >> 7));
    flags.as_chunks().0.iter().rfold(0, |bits, flags| bits << 16 | top_bits(flags))
}

/// `N` registers as one, with the usual operators on each lane.
#[derive(Clone, Copy)]
pub(super) struct Lanes<R, const N: usize>([R; N]);

impl<R: Register, const N: usize> Lanes<R, N> {
    #[inline(always)]
    pub fn all(word: u64) -> Self {
        Self([R::all(word); N])
    }

    /// The vector at `index` among those that `words` holds.
    #[inline(always)]
    pub fn load(words: &[u64], index: usize) -> Self {
        let (mut lanes, words) = (Self::all(0), &words[index * N * R::LANES..][..N * R::LANES]);
        for register in 0..N {
            lanes.0[register] = R::load(&words[register * R::LANES..]);
        }
        lanes
    }

    /// Moves each lane up by one, and takes `word` as the first.
    #[inline(always)]
    pub fn after(self, word: u64) -> Self {
        let mut moved = Self([self.0[N - 1].after(R::all(word)); N]);
        moved.0[1..].copy_from_slice(&self.0[..N - 1]);
        moved
    }

    #[inline(always)]
    pub fn last(self) -> u64 {
        let mut words = [0; WIDE];
        self.0[N - 1].store(&mut words);
        words[R::LANES - 1]
    }

    #[inline(always)]
    pub fn store(self, words: &mut [u64], index: usize) {
        let words = &mut words[index * N * R::LANES..][..N * R::LANES];
        for register in 0..N {
            self.0[register].store(&mut words[register * R::LANES..]);
        }
    }
}

macro_rules! operators {
    ($($name:ident::$method:ident($right:ty, $lanes:expr) = $operation:ident;)*) => {$(
        impl<R: Register, const N: usize> $name<$right> for Lanes<R, N> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, right: $right) -> Self {
                for register in 0..N {
                    self.0[register] = self.0[register].$operation($lanes(right).0[register]);
                }
                self
            }
        }
    )*};
}

operators! {
    Add::add(Self, Self::from) = add;
    BitAnd::bitand(Self, Self::from) = and;
    BitOr::bitor(Self, Self::from) = or;
    BitXor::bitxor(Self, Self::from) = xor;
    Shl::shl(u64, Self::all) = shl;
    Shr::shr(u64, Self::all) = shr;
}

impl<R: Register, const N: usize> Not for Lanes<R, N> {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::all(!0)
    }
}

macro_rules! word_operations {
    ($($method:ident = $operation:path),*) => {$(
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            $operation(self, other)
        }
    )*};
}

impl Register for u64 {
    const LANES: usize = 1;

    #[inline(always)]
    fn load(words: &[u64]) -> Self {
        words[0]
    }

    #[inline(always)]
    fn store(self, words: &mut [u64]) {
        words[0] = self;
    }

    #[inline(always)]
    fn all(word: u64) -> Self {
        word
    }

    #[inline(always)]
    fn after(self, previous: Self) -> Self {
        previous
    }

    word_operations!(
        add = u64::wrapping_add,
        and = BitAnd::bitand,
        or = BitOr::bitor,
        xor = BitXor::bitxor,
        shl = Shl::shl,
        shr = Shr::shr
    );
}

/// Only [`run`] names these types, and only once it has seen that the processor has their level.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use core::arch::x86_64::*;

    #[inline]
    #[target_feature(enable = "avx2")]
    fn after_avx2(lanes: __m256i, previous: __m256i) -> __m256i {
        _mm256_alignr_epi8::<8>(lanes, _mm256_permute2x128_si256::<0x21>(previous, lanes))
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn after_avx512(lanes: __m512i, previous: __m512i) -> __m512i {
        _mm512_alignr_epi64::<7>(lanes, previous)
    }

    macro_rules! register {
        ($name:ident($vector:ty): $load:ident, $store:ident, $all:ident, $($method:ident = $intrinsic:ident),*) => {
            #[derive(Clone, Copy)]
            pub(super) struct $name($vector);

            impl super::Register for $name {
                const LANES: usize = size_of::<$vector>() / 8;

                #[inline(always)]
                fn load(words: &[u64]) -> Self {
                    // SAFETY: `run` checked the level, and the indexing checks the length.
                    Self(unsafe { $load(words[..Self::LANES].as_ptr().cast()) })
                }

                #[inline(always)]
                fn store(self, words: &mut [u64]) {
                    // SAFETY: `run` checked the level, and the indexing checks the length.
                    unsafe { $store(words[..Self::LANES].as_mut_ptr().cast(), self.0) }
                }

                #[inline(always)]
                fn all(word: u64) -> Self {
                    // SAFETY: `run` checked the level.
                    Self(unsafe { $all(word.cast_signed()) })
                }

                $(
                    #[inline(always)]
                    fn $method(self, other: Self) -> Self {
                        // SAFETY: `run` checked the level.
                        Self(unsafe { $intrinsic(self.0, other.0) })
                    }
                )*
            }
        };
    }

    register!(
        Avx2(__m256i): _mm256_loadu_si256, _mm256_storeu_si256, _mm256_set1_epi64x,
        add = _mm256_add_epi64, and = _mm256_and_si256, or = _mm256_or_si256, xor = _mm256_xor_si256,
        shl = _mm256_sllv_epi64, shr = _mm256_srlv_epi64, after = after_avx2
    );
    register!(
        Avx512(__m512i): _mm512_loadu_si512, _mm512_storeu_si512, _mm512_set1_epi64,
        add = _mm512_add_epi64, and = _mm512_and_si512, or = _mm512_or_si512, xor = _mm512_xor_si512,
        shl = _mm512_sllv_epi64, shr = _mm512_srlv_epi64, after = after_avx512
    );
}
