//! A program with a global allocator of its own, which never calls `malloc`.

#![allow(unsafe_code)]

use std::{
    alloc::{GlobalAlloc, Layout},
    hint::black_box,
    sync::atomic::{AtomicUsize, Ordering::Relaxed},
};

const STATIC_BYTES: usize = 1 << 20;
const LEAST_MAPPED_BYTES: usize = 1 << 16;

unsafe extern "C" {
    fn mmap(at: usize, len: usize, access: i32, flags: i32, file: i32, offset: i64) -> *mut u8;
    fn munmap(at: *mut u8, len: usize) -> i32;
}

/// Maps large blocks, and cuts the others from a static.
struct Arena(AtomicUsize);

#[global_allocator]
static ALLOCATOR: Arena = Arena(AtomicUsize::new(0));
static mut BYTES: [u128; STATIC_BYTES / 16] = [0; _];

// SAFETY: no bytes are given out twice, and this program asks for no alignment above 16.
unsafe impl GlobalAlloc for Arena {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.size() >= LEAST_MAPPED_BYTES {
            // SAFETY: a new private and anonymous mapping, for reading and writing.
            return unsafe { mmap(0, layout.size(), 3, 0x22, -1, 0) };
        }
        let start = self.0.fetch_add(layout.size().next_multiple_of(16), Relaxed);
        if start + layout.size() > STATIC_BYTES {
            std::ptr::null_mut()
        } else {
            (&raw mut BYTES).cast::<u8>().wrapping_add(start)
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if layout.size() >= LEAST_MAPPED_BYTES {
            // SAFETY: `alloc` mapped it.
            unsafe { munmap(block, layout.size()) };
        }
    }
}

fn main() {
    let (mut small, mut large) = black_box((vec![0u64; 1000], vec![0u64; 100_000]));
    black_box(&mut small[..]).fill(0); // 0 1000
    black_box(large.clone()); // 100000 100000
    large.iter_mut().for_each(|value| *black_box(value) = 1); // 0 100000
    drop(large);
    black_box(small.clone()); // 1000 1000
}
