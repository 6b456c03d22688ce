//! Words side by side in vector registers. Left to itself, the compiler splits the lanes unevenly
//! and shuffles them at every step, so the registers are spelled out here.

#![allow(unsafe_code)]

use core::ops::{Add, BitAnd, BitOr, BitXor, Not, Shl, Shr};

use crate::simd::Simd;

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
}

/// Work that can be done in registers of any kind.
pub(super) trait Kernel {
    fn run<R: Register, const N: usize>(self);
}

/// Runs `kernel` on `lanes` lanes, which is 1 or [`WIDE`], in the best registers that `simd` has.
pub(super) fn run(simd: Simd, lanes: usize, kernel: impl Kernel) {
    match simd.level() {
        _ if lanes == 1 => kernel.run::<u64, 1>(),
        #[cfg(target_arch = "x86_64")]
        crate::simd::Level::Avx512 => simd.run(
            #[inline(always)]
            || kernel.run::<x86::Avx512, { WIDE / 8 }>(),
        ),
        #[cfg(target_arch = "x86_64")]
        crate::simd::Level::Avx2 => simd.run(
            #[inline(always)]
            || kernel.run::<x86::Avx2, { WIDE / 4 }>(),
        ),
        _ => kernel.run::<u64, WIDE>(),
    }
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
        shl = _mm256_sllv_epi64, shr = _mm256_srlv_epi64
    );
    register!(
        Avx512(__m512i): _mm512_loadu_si512, _mm512_storeu_si512, _mm512_set1_epi64,
        add = _mm512_add_epi64, and = _mm512_and_si512, or = _mm512_or_si512, xor = _mm512_xor_si512,
        shl = _mm512_sllv_epi64, shr = _mm512_srlv_epi64
    );
}
