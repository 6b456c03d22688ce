//! Hints to the processor's caches.

use core::ops::RangeBounds;

use super::{Slice, view::resolve};
use crate::{Element, Memory, block::LINE_BYTES};

impl<T: Element, M: Memory> Slice<T, M> {
    /// Tells the processor that these elements will be used soon. A range out of bounds is ignored.
    ///
    /// It yields no value, so it costs nothing in the model: the accesses that follow are counted.
    #[inline(always)]
    pub fn prefetch(&self, range: impl RangeBounds<usize>) {
        if let Some(elements) = self.0.uncounted().get(resolve(range, self.len())) {
            let start = elements.as_ptr().cast::<u8>();
            for line in 0..size_of_val(elements).div_ceil(LINE_BYTES) {
                prefetch(start.wrapping_add(line * LINE_BYTES));
            }
        }
    }
}

/// Asks for the line at `address` to be moved to the first-level cache.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    cfg_select! {
        // SAFETY: the target has SSE, and a prefetch of any address changes nothing.
        all(target_arch = "x86_64", target_feature = "sse") => unsafe {
            core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(address.cast());
        },
        // SAFETY: a prefetch of any address changes nothing.
        all(target_arch = "aarch64", not(miri)) => unsafe {
            core::arch::asm!("prfm pldl1keep, [{}]", in(reg) address.addr(), options(nostack, nomem, preserves_flags));
        },
        _ => { let _ = address; }
    }
}
