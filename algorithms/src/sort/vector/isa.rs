//! The vector operations that sorting needs, for AVX2 and AVX-512.

use core::arch::x86_64::*;

use crate::simd::{self, Level, Simd};

/// A proof that the processor has an instruction set, with its operations on 64-bit keys.
pub(super) trait Isa: Copy {
    type Vector: Copy;
    /// 4 or 8.
    const LANES: usize;

    /// Runs `kernel` compiled for this instruction set, as [`Simd::run`] does.
    fn run<R>(self, kernel: impl FnOnce() -> R) -> R;

    fn splat(self, key: i64) -> Self::Vector;

    /// Reads the first `LANES` keys.
    fn load(self, keys: &[i64]) -> Self::Vector;

    /// Overwrites the first `LANES` keys.
    fn store(self, keys: &mut [i64], vector: Self::Vector);

    /// A bit for each lane in which `a` is greater.
    fn greater(self, a: Self::Vector, b: Self::Vector) -> u8;

    /// Moves the lanes in `mask` to the top. The others keep their order.
    fn raise(self, vector: Self::Vector, mask: u8) -> Self::Vector;

    /// The lesser and the greater key of each lane. All must lie in [`NETWORK_KEYS`].
    fn order(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];

    /// Gives each lane i the key of lane i ^ `flip`.
    fn flip(self, vector: Self::Vector, flip: usize) -> Self::Vector;

    /// Takes lane i from the second vector if i has bit number `bit`, and else from the first.
    fn select(self, pair: [Self::Vector; 2], bit: u32) -> Self::Vector;

    /// The keys of `a` and `b` in turn.
    fn interleave(self, a: Self::Vector, b: Self::Vector) -> [Self::Vector; 2];
}

/// The bits of the positive normal floats, which have the same order as integers and as floats. AVX2
/// has a minimum and a maximum of 64-bit floats, but none of such integers.
pub(super) const NETWORK_KEYS: core::ops::RangeInclusive<i64> =
    f64::MIN_POSITIVE.to_bits() as i64..=f64::MAX.to_bits() as i64;

/// For each mask, a byte a lane: the lanes outside the mask, and then those in it.
static RAISED: [[u8; 8]; 256] = {
    let (mut orders, mut mask) = ([[0; 8]; 256], 0);
    while mask < 256 {
        let (mut next, mut lane) = ([0, 8 - (mask as u8).count_ones() as usize], 0);
        while lane < 8 {
            orders[mask][next[mask >> lane & 1]] = lane as u8;
            next[mask >> lane & 1] += 1;
            lane += 1;
        }
        mask += 1;
    }
    orders
};

/// The same for four lanes, which AVX2 moves as eight halves.
static RAISED_HALVES: [[u32; 8]; 16] = {
    let (mut orders, mut entry) = ([[0; 8]; 16], 0);
    while entry < 16 * 8 {
        let (mask, half) = (entry / 8, entry % 8);
        orders[mask][half] = 2 * RAISED[mask | 0xf0][half / 2] as u32 + half as u32 % 2;
        entry += 1;
    }
    orders
};

#[derive(Clone, Copy)]
pub(super) struct Avx2(());

#[derive(Clone, Copy)]
pub(super) struct Avx512(());

impl Avx2 {
    pub fn new(simd: Simd) -> Option<Self> {
        (simd.level() >= Level::Avx2).then_some(Self(()))
    }
}

impl Avx512 {
    pub fn new(simd: Simd) -> Option<Self> {
        (simd.level() >= Level::Avx512).then_some(Self(()))
    }
}

/// Implements methods of [`Isa`] with the intrinsics of its instruction set.
macro_rules! operations {
    ($with:path; $(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {
        #[inline(always)]
        fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
            // SAFETY: `self` proves that the processor has the instructions.
            unsafe { $with(kernel) }
        }

        $(#[inline(always)]
        fn $name(self, $($argument: $type),*) -> $result {
            // SAFETY: `self` proves that the processor has the instructions, and every pointer is
            // to a slice or array of the whole length that is accessed.
            unsafe { $body }
        })*
    };
}

impl Isa for Avx2 {
    type Vector = __m256d;
    const LANES: usize = 4;

    operations! {
        simd::with_avx2;

        fn splat(key: i64) -> __m256d {
            _mm256_castsi256_pd(_mm256_set1_epi64x(key))
        }

        fn load(keys: &[i64]) -> __m256d {
            _mm256_loadu_pd(keys[..4].as_ptr().cast())
        }

        fn store(keys: &mut [i64], vector: __m256d) -> () {
            _mm256_storeu_pd(keys[..4].as_mut_ptr().cast(), vector)
        }

        fn greater(a: __m256d, b: __m256d) -> u8 {
            let lanes = _mm256_cmpgt_epi64(_mm256_castpd_si256(a), _mm256_castpd_si256(b));
            _mm256_movemask_pd(_mm256_castsi256_pd(lanes)) as u8
        }

        fn raise(vector: __m256d, mask: u8) -> __m256d {
            let order = _mm256_loadu_si256(RAISED_HALVES[usize::from(mask) % 16].as_ptr().cast());
            _mm256_castps_pd(_mm256_permutevar8x32_ps(_mm256_castpd_ps(vector), order))
        }

        fn order(a: __m256d, b: __m256d) -> [__m256d; 2] {
            [_mm256_min_pd(a, b), _mm256_max_pd(a, b)]
        }

        fn flip(vector: __m256d, flip: usize) -> __m256d {
            let vector = if flip & 2 == 0 { vector } else { _mm256_permute2f128_pd::<1>(vector, vector) };
            if flip & 1 == 0 { vector } else { _mm256_permute_pd::<0b0101>(vector) }
        }

        fn select(pair: [__m256d; 2], bit: u32) -> __m256d {
            let [a, b] = pair;
            if bit == 0 { _mm256_blend_pd::<0b1010>(a, b) } else { _mm256_blend_pd::<0b1100>(a, b) }
        }

        fn interleave(a: __m256d, b: __m256d) -> [__m256d; 2] {
            let (even, odd) = (_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b));
            [_mm256_permute2f128_pd::<0x20>(even, odd), _mm256_permute2f128_pd::<0x31>(even, odd)]
        }
    }
}

impl Isa for Avx512 {
    type Vector = __m512i;
    const LANES: usize = 8;

    operations! {
        simd::with_avx512;

        fn splat(key: i64) -> __m512i {
            _mm512_set1_epi64(key)
        }

        fn load(keys: &[i64]) -> __m512i {
            _mm512_loadu_epi64(keys[..8].as_ptr())
        }

        fn store(keys: &mut [i64], vector: __m512i) -> () {
            _mm512_storeu_epi64(keys[..8].as_mut_ptr(), vector)
        }

        fn greater(a: __m512i, b: __m512i) -> u8 {
            _mm512_cmpgt_epi64_mask(a, b)
        }

        fn raise(vector: __m512i, mask: u8) -> __m512i {
            let order = _mm_cvtsi64_si128(i64::from_le_bytes(RAISED[usize::from(mask)]));
            _mm512_permutexvar_epi64(_mm512_cvtepu8_epi64(order), vector)
        }

        fn order(a: __m512i, b: __m512i) -> [__m512i; 2] {
            [_mm512_min_epi64(a, b), _mm512_max_epi64(a, b)]
        }

        fn flip(vector: __m512i, flip: usize) -> __m512i {
            let lanes = _mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7);
            _mm512_permutexvar_epi64(_mm512_xor_si512(lanes, _mm512_set1_epi64(flip as i64)), vector)
        }

        fn select(pair: [__m512i; 2], bit: u32) -> __m512i {
            _mm512_mask_blend_epi64([0b1010_1010, 0b1100_1100, 0b1111_0000][bit as usize], pair[0], pair[1])
        }

        fn interleave(a: __m512i, b: __m512i) -> [__m512i; 2] {
            let low = _mm512_permutex2var_epi64(a, _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11), b);
            [low, _mm512_permutex2var_epi64(a, _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15), b)]
        }
    }
}
