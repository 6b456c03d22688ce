//! An allocator that sees the memory which the model does not.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use scopeguard::defer;

/// The system's allocator, watched. A test program that installs it can limit its
/// [`uncounted_heap`](crate::testing::Budget::uncounted_heap).
///
/// ```should_panic
/// use aram::{prelude::*, testing::{Budget, HeapAudit}};
///
/// #[global_allocator]
/// static ALLOCATOR: HeapAudit = HeapAudit;
///
/// let memory = Profiling::new(Ram::default());
/// let values = memory.zeroed::<u64>(10_000).unwrap();
/// // Panics: over budget: uncounted heap = 80000, but at most 4096 allowed
/// Budget::new().uncounted_heap(4096).assert(&memory, || values.to_vec().len());
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct HeapAudit;

static AUDITS: AtomicUsize = AtomicUsize::new(0);

#[derive(Clone, Copy)]
struct Audit {
    /// Audits are numbered from 1. An allocation carries the number of the one that counted it.
    number: usize,
    held: usize,
    peak: usize,
}

const NONE: Audit = Audit { number: 0, held: 0, peak: 0 };

thread_local! {
    static AUDIT: Cell<Audit> = const { Cell::new(NONE) };
    /// Whether what this thread allocates now is a backend's.
    static EXEMPT: Cell<bool> = const { Cell::new(false) };
    /// The size of the small array that is about to be allocated.
    static SMALL_BYTES: Cell<Option<usize>> = const { Cell::new(None) };
}

impl HeapAudit {
    /// Runs `work`, and also returns the most heap bytes that it held at once on this thread. What a
    /// [`Profiling`](crate::Profiling) memory allocates, small arrays included, is left out.
    ///
    /// # Panics
    /// If this is not the global allocator.
    #[track_caller]
    pub fn peak_during<R>(work: impl FnOnce() -> R) -> (R, usize) {
        let outer = AUDIT.replace(Audit { number: AUDITS.fetch_add(1, Relaxed) + 1, ..NONE });
        defer!(AUDIT.set(outer));
        SMALL_BYTES.set(None);
        drop(std::hint::black_box(Box::new(0u8)));
        assert!(
            AUDIT.get().peak > 0,
            "to audit the heap, add `#[global_allocator] static ALLOCATOR: HeapAudit = HeapAudit;` to the test"
        );
        AUDIT.set(Audit { peak: 0, ..AUDIT.get() });
        (work(), AUDIT.get().peak)
    }

    /// The layout with room for a tag in front, and the offset of the caller's bytes in it.
    fn tagged(layout: Layout) -> Option<(Layout, usize)> {
        Layout::new::<usize>().extend(layout).ok()
    }

    /// Allocates by `allocate`, which acts as [`GlobalAlloc::alloc`] does.
    fn count(layout: Layout, allocate: impl FnOnce(Layout) -> *mut u8) -> *mut u8 {
        let Some((whole, offset)) = Self::tagged(layout) else { return std::ptr::null_mut() };
        let (start, mut audit) = (allocate(whole), AUDIT.get());
        if start.is_null() {
            return start;
        }
        let is_small_array = SMALL_BYTES.take().is_some_and(|bytes| bytes <= layout.size());
        let tag = if EXEMPT.get() || is_small_array { 0 } else { audit.number };
        if tag != 0 {
            audit.held += layout.size();
            AUDIT.set(Audit { peak: audit.peak.max(audit.held), ..audit });
        }
        // SAFETY: the allocation starts with room for the tag, and the offset lies within it.
        unsafe {
            start.cast::<usize>().write(tag);
            start.add(offset)
        }
    }
}

// SAFETY: each allocation is the system's, with a tag in front that keeps the caller's alignment.
unsafe impl GlobalAlloc for HeapAudit {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: a tagged layout is never empty.
        Self::count(layout, |whole| unsafe { System.alloc(whole) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        Self::count(layout, |whole| unsafe { System.alloc_zeroed(whole) })
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        let (Some((whole, offset)), audit) = (Self::tagged(layout), AUDIT.get()) else { return };
        // SAFETY: `count` made this pointer from this layout, and wrote the tag.
        let tag = unsafe {
            let start = pointer.sub(offset);
            let tag = start.cast::<usize>().read();
            System.dealloc(start, whole);
            tag
        };
        if tag != 0 && tag == audit.number {
            AUDIT.set(Audit { held: audit.held - layout.size(), ..audit });
        }
    }
}

/// Runs a backend's own `work`, whose allocations no audit counts.
#[inline(always)]
pub fn exempt<R>(work: impl FnOnce() -> R) -> R {
    let outer = EXEMPT.replace(true);
    defer!(EXEMPT.set(outer));
    work()
}

/// Says that the next allocation is a small array of this size, which the budget counts.
pub fn expect_small_array(bytes: usize) {
    SMALL_BYTES.set(Some(bytes).filter(|&bytes| bytes > 0));
}
