//! Checks from outside that an algorithm uses no memory that the model does not see.
//!
//! On `Mmap` large arrays are not on the heap, so the heap holds small memory and nothing else
//! that grows.

#![allow(unsafe_code)]

use std::{
    alloc::{GlobalAlloc, Layout, System},
    cell::Cell,
};

use aram::{Mmap, Model, WORD_BYTES};

/// What the heap may hold beyond 8·M bytes: array headers, a path, an error message.
pub const HEAP_SLACK_BYTES: usize = 4096;
/// Too little for recursion as deep as an input is long.
const STACK_BYTES: usize = 256 << 10;

thread_local! {
    static HELD: Cell<isize> = const { Cell::new(0) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
}

struct CountingAllocator;

// SAFETY: both methods pass their arguments to `System` unchanged.
unsafe impl GlobalAlloc for CountingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HELD.set(HELD.get().wrapping_add(layout.size() as isize));
        PEAK.set(PEAK.get().max(HELD.get()));
        // SAFETY: as the caller promises.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.set(HELD.get().wrapping_sub(layout.size() as isize));
        // SAFETY: as the caller promises.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: CountingAllocator = CountingAllocator;

/// Runs `work`, and returns the most heap bytes that this thread held beyond what it had before.
pub fn peak_heap<R>(work: impl FnOnce() -> R) -> (R, usize) {
    let before = HELD.get();
    PEAK.set(before);
    let result = work();
    (result, (PEAK.get() - before) as usize)
}

/// Runs `algorithm` on the inputs that `prepare` makes for `size` and for ten times `size`, on a
/// short stack, and asserts that its peak heap stays within 8·M bytes plus [`HEAP_SLACK_BYTES`].
pub fn assert_no_uncounted_memory<Input, Output>(
    model: Model,
    size: usize,
    prepare: impl Fn(&Mmap, usize) -> Input + Sync,
    algorithm: impl Fn(&mut Input) -> Result<Output, aram::Error> + Sync,
) {
    let limit = model.small_words() * WORD_BYTES + HEAP_SLACK_BYTES;
    for size in [size, 10 * size] {
        let run = || {
            let mut input = prepare(&Mmap::temporary(model).unwrap(), size);
            peak_heap(|| drop(algorithm(&mut input).unwrap())).1
        };
        let peak = std::thread::scope(|scope| {
            std::thread::Builder::new()
                .stack_size(STACK_BYTES)
                .spawn_scoped(scope, run)
                .unwrap()
                .join()
                .unwrap()
        });
        assert!(peak <= limit, "at size {size} the heap grew by {peak} bytes, but {limit} are allowed");
    }
}
