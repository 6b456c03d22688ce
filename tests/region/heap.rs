//! A heap that can be made to run out, as a microcontroller's does.

#![allow(unsafe_code)]

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
    ptr,
};

thread_local! {
    static FREE_BYTES: Cell<usize> = const { Cell::new(usize::MAX) };
}

struct Limited;

#[global_allocator]
static HEAP: Limited = Limited;

// SAFETY: it is the system's allocator, except that it may refuse.
unsafe impl GlobalAlloc for Limited {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let Some(free) = FREE_BYTES.get().checked_sub(layout.size()) else { return ptr::null_mut() };
        FREE_BYTES.set(free);
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        FREE_BYTES.set(FREE_BYTES.get().saturating_add(layout.size()));
        // SAFETY: as above.
        unsafe { System.dealloc(start, layout) }
    }
}

/// Runs `work` with only so many bytes of heap for this thread.
pub fn with_free_bytes<R>(bytes: usize, work: impl FnOnce() -> R) -> R {
    FREE_BYTES.set(bytes);
    let result = work();
    FREE_BYTES.set(usize::MAX);
    result
}
