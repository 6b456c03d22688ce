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
                prefetch_line(start.wrapping_add(line * LINE_BYTES));
            }
        }
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
#[inline(always)]
fn prefetch_line(address: *const u8) {
    use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
    // SAFETY: the target has SSE, and a prefetch of any address changes nothing.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse")))]
fn prefetch_line(_: *const u8) {}
