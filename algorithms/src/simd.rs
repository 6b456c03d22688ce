//! Run-time choice of vector instructions for the small-memory kernels.

#![allow(unsafe_code)]

/// The variable is for one build, such as a benchmark's. The feature binds every crate that shares the build.
#[cfg(all(target_arch = "x86_64", not(target_os = "none")))]
const AVX2_ALONE: bool = cfg!(feature = "no-avx512") || option_env!("ARAM_NO_AVX512").is_some();

/// An instruction set that this processor has. Only [`Simd::detect`] and its kin make one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Simd(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    Portable,
    /// With FMA, BMI1, BMI2, LZCNT and POPCNT.
    #[cfg_attr(any(not(target_arch = "x86_64"), target_os = "none"), allow(dead_code))]
    Avx2,
    /// F, BW, DQ and VL, on top of the above.
    Avx512,
}

impl Simd {
    /// The best that the processor offers.
    #[inline]
    pub fn detect() -> Self {
        #[cfg(all(target_arch = "x86_64", not(target_os = "none")))]
        {
            use std::arch::is_x86_feature_detected as has;
            if has!("avx2") && has!("fma") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt")
            {
                let wide = has!("avx512f") && has!("avx512bw") && has!("avx512dq") && has!("avx512vl");
                return Self(if wide && !AVX2_ALONE { Level::Avx512 } else { Level::Avx2 });
            }
        }
        Self(Level::Portable)
    }

    /// Every level that the processor offers, so that tests cover the portable path too.
    #[cfg(test)]
    pub fn available() -> impl Iterator<Item = Self> {
        [Level::Portable, Level::Avx2, Level::Avx512]
            .into_iter()
            .filter(|&level| level <= Self::detect().0)
            .map(Self)
    }

    #[inline(always)]
    pub fn level(self) -> Level {
        self.0
    }

    /// Runs `kernel` compiled for this instruction set. Mark the closure, and all that it calls,
    /// `#[inline(always)]`.
    #[inline(always)]
    pub fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        match self.0 {
            // SAFETY: `detect` found these features.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { with_avx512(kernel) },
            // SAFETY: `detect` found these features.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { with_avx2(kernel) },
            _ => kernel(),
        }
    }

    /// The same for a kernel that gains nothing from AVX-512, and so need not be compiled for it.
    #[inline(always)]
    pub fn run_narrow<R>(self, kernel: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if self.0 >= Level::Avx2 {
            return self.run_avx2(kernel);
        }
        kernel()
    }

    /// The same for a kernel that is written for AVX2.
    ///
    /// # Panics
    /// If the processor lacks AVX2.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub fn run_avx2<R>(self, kernel: impl FnOnce() -> R) -> R {
        assert!(self.0 >= Level::Avx2);
        // SAFETY: `detect` found these features.
        unsafe { with_avx2(kernel) }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
pub(crate) fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512dq,avx512vl")]
pub(crate) fn with_avx512<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

/// Runs a portable `kernel` in a stack frame of its own, which callers that do not run it are spared.
#[inline(never)]
pub(crate) fn apart<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

/// Asks for a line of a kernel's plain slice to be moved to the first-level cache.
#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch of any address changes nothing.
    unsafe {
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
