//! Run-time choice of vector instructions for the small-memory kernels. The vectors are those of `fearless_simd`.

pub(crate) use aram_core::__private::prefetch;
use fearless_simd::Level;
pub(crate) use fearless_simd::prelude::*;

/// The best instructions that the processor offers.
#[inline]
pub(crate) fn level() -> Level {
    #[cfg(test)]
    if let Some(level) = tests::FORCED.get() {
        return level;
    }
    let level = Level::try_detect().unwrap_or(Level::baseline());
    // The variable is for one build, such as a benchmark's. The feature binds every crate that shares the build.
    #[cfg(target_arch = "x86_64")]
    if cfg!(feature = "no-avx512") || option_env!("ARAM_NO_AVX512").is_some() {
        return level.as_avx2().map_or(level, Simd::level);
    }
    level
}

/// The instructions that every processor of the target has.
#[inline(always)]
pub(crate) fn baseline() -> impl Simd {
    cfg_select! {
        target_feature = "sse2" => Level::baseline().as_sse2().unwrap(),
        all(target_arch = "aarch64", target_feature = "neon") => Level::baseline().as_neon().unwrap(),
        all(target_arch = "wasm32", target_feature = "simd128") => Level::baseline().as_wasm_simd128().unwrap(),
        _ => fearless_simd::Fallback::new(),
    }
}

/// Evaluates `|simd| kernel`, compiled for AVX2 if the processor has it, and else for the [`baseline`]. A kernel that
/// gains from AVX-512 is marked `wide`. All that it calls with vectors must be `#[inline(always)]`.
macro_rules! vectorised {
    (|$simd:pat_param| $kernel:expr) => { vectorised!([as_avx2] |$simd| $kernel) };
    (wide |$simd:pat_param| $kernel:expr) => { vectorised!([as_avx512 as_avx2] |$simd| $kernel) };
    ([$($as_level:ident)*] |$simd:pat_param| $kernel:expr) => {
        match $crate::simd::level() {
            $(#[cfg(target_arch = "x86_64")]
            level if let Some(simd) = level.$as_level() => fearless_simd::Simd::vectorize(
                simd,
                #[inline(always)]
                || match simd { $simd => $kernel },
            ),)*
            _ => $crate::simd::apart(
                #[inline(always)]
                || match $crate::simd::baseline() { $simd => $kernel },
            ),
        }
    };
}
pub(crate) use vectorised;

/// Runs `kernel` in a stack frame of its own, which callers that do not run it are spared.
#[inline(never)]
pub(crate) fn apart<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

#[cfg(test)]
pub(crate) mod tests {
    use std::cell::Cell;

    use super::*;

    thread_local!(pub(super) static FORCED: Cell<Option<Level>> = const { Cell::new(None) });

    /// Runs `test` with each level that the processor offers, from the baseline up.
    pub fn on_every_level(mut test: impl FnMut(Level)) {
        let mut levels = vec![Level::baseline()];
        #[cfg(target_arch = "x86_64")]
        levels.extend(level().as_avx2().map(Simd::level));
        levels.push(level());
        for level in levels {
            FORCED.set(Some(level));
            test(level);
        }
        FORCED.set(None);
    }
}
