//! Vectors of real numbers: portable ones, and those of AVX2.
//!
//! Nothing here fuses a multiplication with an addition, so both kinds give the same bits.

#![allow(unsafe_code)]

use core::ops::{Add, Mul, Sub};

use num_complex::Complex;

/// What a butterfly needs of a real number, or of a vector of them.
pub trait Arithmetic: Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    fn rounded(value: f64) -> Self;
}

/// Seals `Float`.
pub trait Real: Arithmetic {
    /// Only [`vectorised`] may name it, having checked that the processor has the instructions.
    #[cfg(target_arch = "x86_64")]
    type Avx2: Vector<Self>;
}

pub trait Vector<T>: Arithmetic {
    /// 2, 4 or 8.
    const WIDTH: usize;
    /// The vector of `f64` in the same instruction set.
    type Double: Vector<f64>;

    fn splat(value: T) -> Self;

    /// Reads the first `WIDTH` numbers.
    fn load(numbers: &[T]) -> Self;

    fn store(self, numbers: &mut [T]);

    /// The real and the imaginary parts of the first `WIDTH` values.
    fn load_parts(values: &[Complex<T>]) -> [Self; 2];

    fn store_parts(parts: [Self; 2], values: &mut [Complex<T>]);

    /// Transposes the first `WIDTH` vectors.
    fn transpose(square: &mut [Self; 8]);
}

/// Calls `function::<T, V, ..>(..)` with the best vector `V` that `simd` has. The function, and all that
/// it calls with `V`, must be `#[inline(always)]`.
macro_rules! vectorised {
    ($simd:expr, $function:ident::<$real:ty, _ $(, $more:tt)*>($($argument:expr),* $(,)?)) => {
        match $simd.level() {
            #[cfg(target_arch = "x86_64")]
            $crate::simd::Level::Avx2 | $crate::simd::Level::Avx512 => $simd.run_avx2(
                #[inline(always)]
                || $function::<$real, <$real as $crate::fft::vector::Real>::Avx2 $(, $more)*>($($argument),*),
            ),
            _ => $crate::simd::apart(
                #[inline(always)]
                || $function::<$real, $crate::fft::vector::Pair<$real> $(, $more)*>($($argument),*),
            ),
        }
    };
}

pub(super) use vectorised;

macro_rules! reals {
    ($($real:ident in $avx2:ident),*) => {$(
        impl Arithmetic for $real {
            #[inline(always)]
            fn rounded(value: f64) -> Self {
                value as Self
            }
        }

        impl Real for $real {
            #[cfg(target_arch = "x86_64")]
            type Avx2 = avx2::$avx2;
        }
    )*};
}

reals!(f32 in Singles, f64 in Doubles);

/// The portable vector.
#[derive(Clone, Copy, Debug)]
pub struct Pair<T>(T, T);

macro_rules! pairwise {
    ($($trait:ident::$method:ident),*) => {$(
        impl<T: Arithmetic> $trait for Pair<T> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1.$method(other.1))
            }
        }
    )*};
}

pairwise!(Add::add, Sub::sub, Mul::mul);

impl<T: Arithmetic> Arithmetic for Pair<T> {
    #[inline(always)]
    fn rounded(value: f64) -> Self {
        Self::splat(T::rounded(value))
    }
}

impl<T: Arithmetic> Vector<T> for Pair<T> {
    const WIDTH: usize = 2;
    type Double = Pair<f64>;

    #[inline(always)]
    fn splat(value: T) -> Self {
        Self(value, value)
    }

    #[inline(always)]
    fn load(numbers: &[T]) -> Self {
        Self(numbers[0], numbers[1])
    }

    #[inline(always)]
    fn store(self, numbers: &mut [T]) {
        (numbers[0], numbers[1]) = (self.0, self.1);
    }

    #[inline(always)]
    fn load_parts(values: &[Complex<T>]) -> [Self; 2] {
        [Self(values[0].re, values[1].re), Self(values[0].im, values[1].im)]
    }

    #[inline(always)]
    fn store_parts([re, im]: [Self; 2], values: &mut [Complex<T>]) {
        (values[0], values[1]) = (Complex::new(re.0, im.0), Complex::new(re.1, im.1));
    }

    #[inline(always)]
    fn transpose(square: &mut [Self; 8]) {
        (square[0].1, square[1].0) = (square[1].0, square[0].1);
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use core::arch::x86_64::*;

    use super::{Add, Arithmetic, Complex, Mul, Sub, Vector};

    macro_rules! intrinsics {
        ($(fn $name:ident($($parameters:tt)*) -> $result:ty $body:block)*) => {$(
            #[inline(always)]
            fn $name($($parameters)*) -> $result {
                // SAFETY: only `vectorised` names these types, and only if the processor has AVX2. Every
                // pointer is to a slice of the whole length that is accessed.
                unsafe { $body }
            }
        )*};
    }

    macro_rules! vector {
        ($name:ident($inner:ty) of $real:ty: $($trait:ident::$method:ident = $intrinsic:ident),*) => {
            #[derive(Clone, Copy, Debug)]
            pub struct $name($inner);

            impl Arithmetic for $name {
                #[inline(always)]
                fn rounded(value: f64) -> Self {
                    Self::splat(value as $real)
                }
            }

            $(impl $trait for $name {
                type Output = Self;

                intrinsics!(fn $method(self, other: Self) -> Self { Self($intrinsic(self.0, other.0)) });
            })*
        };
    }

    vector!(Doubles(__m256d) of f64: Add::add = _mm256_add_pd, Sub::sub = _mm256_sub_pd, Mul::mul = _mm256_mul_pd);
    vector!(Singles(__m256) of f32: Add::add = _mm256_add_ps, Sub::sub = _mm256_sub_ps, Mul::mul = _mm256_mul_ps);

    impl Vector<f64> for Doubles {
        const WIDTH: usize = 4;
        type Double = Self;

        intrinsics! {
            fn splat(value: f64) -> Self {
                Self(_mm256_set1_pd(value))
            }

            fn load(numbers: &[f64]) -> Self {
                Self(_mm256_loadu_pd(numbers[..4].as_ptr()))
            }

            fn store(self, numbers: &mut [f64]) -> () {
                _mm256_storeu_pd(numbers[..4].as_mut_ptr(), self.0)
            }

            fn load_parts(values: &[Complex<f64>]) -> [Self; 2] {
                let at = values[..4].as_ptr().cast::<f64>();
                let (even, odd) = (_mm256_loadu2_m128d(at.add(4), at), _mm256_loadu2_m128d(at.add(6), at.add(2)));
                [Self(_mm256_unpacklo_pd(even, odd)), Self(_mm256_unpackhi_pd(even, odd))]
            }

            fn store_parts(parts: [Self; 2], values: &mut [Complex<f64>]) -> () {
                let (at, [Self(re), Self(im)]) = (values[..4].as_mut_ptr().cast::<f64>(), parts);
                _mm256_storeu2_m128d(at.add(4), at, _mm256_unpacklo_pd(re, im));
                _mm256_storeu2_m128d(at.add(6), at.add(2), _mm256_unpackhi_pd(re, im));
            }

            fn transpose(square: &mut [Self; 8]) -> () {
                let [Self(a), Self(b), Self(c), Self(d), ..] = square;
                let (low, high) = (_mm256_permute2f128_pd::<0x20>(*a, *c), _mm256_permute2f128_pd::<0x31>(*a, *c));
                let (next, last) = (_mm256_permute2f128_pd::<0x20>(*b, *d), _mm256_permute2f128_pd::<0x31>(*b, *d));
                (*a, *b) = (_mm256_unpacklo_pd(low, next), _mm256_unpackhi_pd(low, next));
                (*c, *d) = (_mm256_unpacklo_pd(high, last), _mm256_unpackhi_pd(high, last));
            }
        }
    }

    impl Vector<f32> for Singles {
        const WIDTH: usize = 8;
        type Double = Doubles;

        intrinsics! {
            fn splat(value: f32) -> Self {
                Self(_mm256_set1_ps(value))
            }

            fn load(numbers: &[f32]) -> Self {
                Self(_mm256_loadu_ps(numbers[..8].as_ptr()))
            }

            fn store(self, numbers: &mut [f32]) -> () {
                _mm256_storeu_ps(numbers[..8].as_mut_ptr(), self.0)
            }

            fn load_parts(values: &[Complex<f32>]) -> [Self; 2] {
                let at = values[..8].as_ptr().cast::<f32>();
                let (a, b) = (_mm256_loadu2_m128(at.add(8), at), _mm256_loadu2_m128(at.add(12), at.add(4)));
                [Self(_mm256_shuffle_ps::<0b10_00_10_00>(a, b)), Self(_mm256_shuffle_ps::<0b11_01_11_01>(a, b))]
            }

            fn store_parts(parts: [Self; 2], values: &mut [Complex<f32>]) -> () {
                let (at, [Self(re), Self(im)]) = (values[..8].as_mut_ptr().cast::<f32>(), parts);
                _mm256_storeu2_m128(at.add(8), at, _mm256_unpacklo_ps(re, im));
                _mm256_storeu2_m128(at.add(12), at.add(4), _mm256_unpackhi_ps(re, im));
            }

            fn transpose(square: &mut [Self; 8]) -> () {
                // Three perfect shuffles.
                for _ in 0..3 {
                    let before = *square;
                    for row in 0..4 {
                        let (a, b) = (before[row].0, before[row + 4].0);
                        let (low, high) = (_mm256_unpacklo_ps(a, b), _mm256_unpackhi_ps(a, b));
                        square[2 * row] = Self(_mm256_permute2f128_ps::<0x20>(low, high));
                        square[2 * row + 1] = Self(_mm256_permute2f128_ps::<0x31>(low, high));
                    }
                }
            }
        }
    }
}
