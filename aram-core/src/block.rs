//! The bytes behind an array.

#![allow(unsafe_code)]

use alloc::{boxed::Box, vec::Vec};
use core::{alloc::Layout, mem::ManuallyDrop, num::NonZero, ptr::NonNull};

use crate::{Element, Error};

/// A line of the processor's caches.
pub(crate) const LINE_BYTES: usize = 64;
/// Blocks of this size or more start on a line, which vector kernels gain from.
const LEAST_LINE_ALIGNED: usize = 4096;
/// glibc keeps freed blocks of up to this size ready for `malloc`, but not for `calloc`.
const MOST_CLEARED_BY_HAND: usize = 1024;

/// An allocation that grows is cleared so many bytes at a time, so that they are still cached when they are written.
const CLEARED_AT_ONCE: usize = 16 << 10;

/// # Safety
/// The size is not zero.
unsafe fn allocate_zeroed(layout: Layout) -> *mut u8 {
    // SAFETY: the size is not zero, and only a fresh allocation of that size is written.
    unsafe {
        // Zeroes are free in the model, so hooks must not see std clear what is too aligned for `calloc`.
        let std_would_be_seen = aram_hooks::ARE_PRESENT && layout.align() > align_of::<u128>();
        if layout.size() > MOST_CLEARED_BY_HAND && !std_would_be_seen {
            return alloc::alloc::alloc_zeroed(layout);
        }
        // Hidden from the optimiser, which would make a `calloc` of the two steps.
        let start = core::hint::black_box(alloc::alloc::alloc(layout));
        if !start.is_null() {
            aram_hooks::paused(|| start.write_bytes(0, layout.size()));
        }
        start
    }
}

/// Owned bytes that a [`Memory`](crate::Memory) hands to an array.
///
/// The array asks for their address once, so where they come from has no bearing on its speed.
pub struct Block {
    bytes: NonNull<[u8]>,
    owner: Owner,
    /// Whether the bytes are still to be zeroed.
    is_stale: bool,
}

enum Owner {
    None,
    /// An allocation that contains `bytes`.
    Heap(NonNull<u8>, Layout),
    /// A leaked box: moving a live one would invalidate `bytes` if they lie inside it.
    Boxed(NonNull<dyn Send>),
}

// SAFETY: a block owns its bytes, and their owner is `Send`.
unsafe impl Send for Block {}
// SAFETY: a shared block gives access to nothing but an address.
unsafe impl Sync for Block {}

impl Block {
    /// Zeroed bytes from the global allocator.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the allocator refuses.
    #[inline]
    pub fn heap(layout: Layout) -> Result<Self, Error> {
        let len = layout.size();
        if len == 0 {
            return Self::exact(layout);
        }
        // Aligned by hand, because the system would zero an aligned allocation by writing all of it.
        let alignment = layout.align().max(if len < LEAST_LINE_ALIGNED { 1 } else { LINE_BYTES });
        let refused = || Error::OutOfMemory { bytes: len as u128 };
        let padded = Layout::array::<u8>(len + (alignment - 1)).map_err(|_| refused())?;
        // SAFETY: the size is not zero.
        let base = NonNull::new(unsafe { allocate_zeroed(padded) }).ok_or_else(refused)?;
        // SAFETY: the offset is less than the alignment, and so within the padding.
        let start = unsafe { base.add(base.addr().get().wrapping_neg() % alignment) };
        Ok(Self {
            bytes: NonNull::slice_from_raw_parts(start, len),
            owner: Owner::Heap(base, padded),
            is_stale: false,
        })
    }

    /// Zeroed bytes in an allocation of exactly this layout, which a `Vec` can take over.
    pub(crate) fn exact(layout: Layout) -> Result<Self, Error> {
        let (start, owner) = if layout.size() == 0 {
            (
                NonNull::without_provenance(NonZero::new(layout.align()).unwrap_or(NonZero::<usize>::MIN)),
                Owner::None,
            )
        } else {
            // SAFETY: the size is not zero.
            let start = NonNull::new(unsafe { allocate_zeroed(layout) });
            let start = start.ok_or(Error::OutOfMemory { bytes: layout.size() as u128 })?;
            (start, Owner::Heap(start, layout))
        };
        Ok(Self { bytes: NonNull::slice_from_raw_parts(start, layout.size()), owner, is_stale: false })
    }

    /// The elements of `values`, in their own allocation.
    pub(crate) fn from_vec<T: Element>(values: Vec<T>) -> Self {
        let mut values = ManuallyDrop::new(values);
        let layout = Layout::array::<T>(values.capacity()).expect("the `Vec` has this layout");
        let start = NonNull::new(values.as_mut_ptr().cast()).expect("a `Vec`'s pointer is never null");
        let owner = if layout.size() == 0 { Owner::None } else { Owner::Heap(start, layout) };
        Self {
            bytes: NonNull::slice_from_raw_parts(start, values.len() * size_of::<T>()),
            owner,
            is_stale: false,
        }
    }

    /// Gives the allocation up to a `Vec` of the first `len` elements, if it has the layout of one.
    pub(crate) fn take_vec<T: Element>(&mut self, len: usize) -> Option<Vec<T>> {
        let Owner::Heap(start, layout) = self.owner else { return None };
        let capacity = layout.size().checked_div(size_of::<T>())?;
        if start != self.bytes.cast()
            || Layout::array::<T>(capacity) != Ok(layout)
            || len > self.bytes.len() / size_of::<T>()
        {
            return None;
        }
        (self.owner, self.bytes) = (Owner::None, NonNull::slice_from_raw_parts(NonNull::dangling(), 0));
        // SAFETY: the global allocator made it with the layout of this capacity, the first `len` elements are
        // initialised, and the block has just let go of it.
        Some(unsafe { Vec::from_raw_parts(start.cast().as_ptr(), len, capacity) })
    }

    /// Lengthens a block that is [`exact`](Self::exact) to at least `least`, and says whether it could. The bytes may
    /// move. It declines to more than double, since a fresh allocation need not be cleared.
    pub(crate) fn lengthen(&mut self, least: Layout) -> bool {
        let (&Owner::Heap(mut start, mut layout), len) = (&self.owner, self.bytes.len()) else {
            return false;
        };
        if start != self.bytes.cast() || layout.align() != least.align() || least.size() < len {
            return false;
        }
        if layout.size() < least.size() {
            let doubled = Layout::from_size_align(2 * layout.size(), layout.align()).ok();
            let Some(doubled) = doubled.filter(|doubled| doubled.size() >= least.size()) else {
                return false;
            };
            // SAFETY: the global allocator made it with `layout`, and the new size is valid and not zero.
            let moved = unsafe { alloc::alloc::realloc(start.as_ptr(), layout, doubled.size()) };
            let Some(moved) = NonNull::new(moved) else { return false };
            (start, layout, self.owner) = (moved, doubled, Owner::Heap(moved, doubled));
        }
        let end = layout.size().min(least.size().max(len + CLEARED_AT_ONCE));
        // SAFETY: `len..end` lies within the allocation.
        aram_hooks::paused(|| unsafe { start.add(len).write_bytes(0, end - len) });
        self.bytes = NonNull::slice_from_raw_parts(start, end);
        true
    }

    /// The bytes of `values`, which the block does not own.
    ///
    /// # Safety
    /// They must outlive the block's use, and it may write only if they are borrowed mutably.
    pub(crate) unsafe fn borrowed<T: Element>(values: NonNull<[T]>) -> Self {
        let bytes = NonNull::slice_from_raw_parts(values.cast(), values.len() * size_of::<T>());
        Self { bytes, owner: Owner::None, is_stale: false }
    }

    /// The bytes of `owner`, which is dropped when the array is. They must have the alignment that
    /// was asked for, which a `Vec<u8>` does not promise.
    pub fn new(owner: impl AsMut<[u8]> + Send + 'static) -> Self {
        let mut owner = NonNull::from(Box::leak(Box::new(owner)));
        // SAFETY: the box was just leaked, and nothing touches it again until `drop`.
        let bytes = NonNull::from(unsafe { owner.as_mut() }.as_mut());
        Self { bytes, owner: Owner::Boxed(owner), is_stale: false }
    }

    /// `bytes`, which `owner` keeps alive. Unlike [`new`](Self::new), it can take a part of a mapping.
    ///
    /// # Safety
    /// They must be initialised, and used by nothing else for as long as `owner` lives. They may be read-only
    /// if the block and its array are never borrowed mutably.
    pub unsafe fn from_raw(bytes: NonNull<[u8]>, owner: impl Send + 'static) -> Self {
        Self { bytes, owner: Owner::Boxed(NonNull::from(Box::leak(Box::new(owner)))), is_stale: false }
    }

    /// Says that the bytes are not zero. The array that takes them then clears them, and reports those writes.
    #[must_use]
    pub fn to_be_cleared(mut self) -> Self {
        self.is_stale = true;
        self
    }

    /// Whether the bytes are still to be zeroed, which the caller takes on.
    pub(crate) fn take_staleness(&mut self) -> bool {
        core::mem::take(&mut self.is_stale)
    }

    pub(crate) fn bytes(&self) -> NonNull<[u8]> {
        self.bytes
    }
}

impl AsMut<[u8]> for Block {
    fn as_mut(&mut self) -> &mut [u8] {
        // SAFETY: the block owns these initialised bytes. An array that takes it lends it to no one.
        let bytes = unsafe { self.bytes.as_mut() };
        if self.take_staleness() {
            bytes.fill(0);
        }
        bytes
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        match self.owner {
            Owner::None => {}
            // SAFETY: the global allocator made this allocation with this layout.
            Owner::Heap(base, layout) => unsafe { alloc::alloc::dealloc(base.as_ptr(), layout) },
            // SAFETY: this box was leaked for the block, and the bytes are no longer in use.
            Owner::Boxed(owner) => drop(unsafe { Box::from_raw(owner.as_ptr()) }),
        }
    }
}

crate::__summarised!([] Block, |it| len: it.bytes.len());
