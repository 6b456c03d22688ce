//! Checks from outside that an algorithm uses no memory that the model does not see.
//!
//! On `Mmap` large arrays are not on the heap, so the heap holds small memory and nothing else
//! that grows.

use aram::{Mmap, Model, WORD_BYTES, testing::HeapAudit};

use super::memory::TestMemory;

/// What the heap may hold beyond 8·M bytes: array headers, a path, an error message.
pub const HEAP_SLACK_BYTES: usize = 4096;
/// Too little for recursion as deep as an input is long.
const STACK_BYTES: usize = 256 << 10;

#[global_allocator]
static ALLOCATOR: HeapAudit = HeapAudit;

/// Runs `work`, and returns the most heap bytes that it held at once on this thread.
pub fn peak_heap<R>(work: impl FnOnce() -> R) -> (R, usize) {
    HeapAudit::peak_during(work)
}

/// Runs `algorithm` on the inputs that `prepare` makes for `size` and for ten times `size`, on a
/// short stack, and asserts that its peak heap stays within 8·M bytes plus [`HEAP_SLACK_BYTES`].
pub fn assert_no_uncounted_memory<Input, Output>(
    model: Model,
    size: usize,
    prepare: impl Fn(&TestMemory, usize) -> Input + Sync,
    algorithm: impl Fn(&mut Input) -> Result<Output, aram::Error> + Sync,
) {
    let limit = model.small_words() * WORD_BYTES + HEAP_SLACK_BYTES;
    for size in [size, 10 * size] {
        let run = || {
            let mut input = prepare(&TestMemory::new(Mmap::temporary(model).unwrap()), size);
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
