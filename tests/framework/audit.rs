//! The audit that every algorithm passes must be able to fail.

use aram::prelude::*;

use crate::{
    panic_message,
    support::{audit::assert_no_uncounted_memory, memory::TestMemory, model},
};

#[test]
fn the_audit_allows_large_and_small_arrays() {
    let scratch = |input: &mut Array<u64, TestMemory>| {
        Ok((input.memory().zeroed::<u64>(input.len())?, input.memory().small::<u64>(64)?))
    };
    assert_no_uncounted_memory(model(64, 10), 10_000, |memory, n| memory.zeroed(n).unwrap(), scratch);
}

#[test]
fn the_audit_catches_a_vec() {
    let cheat = |input: &mut Array<u64, TestMemory>| Ok(std::hint::black_box(input.to_vec()));
    let message = panic_message(|| {
        assert_no_uncounted_memory(model(64, 10), 100, |memory, n| memory.zeroed(n).unwrap(), cheat)
    });
    assert!(message.contains("at size 1000 the heap grew by 8000 bytes"), "{message}");
}
