//! The bytes behind an array.

#![allow(unsafe_code)]

use alloc::boxed::Box;
use core::{alloc::Layout, fmt, num::NonZero, ptr::NonNull};

use crate::{Error, context::Lease};

/// A line of the processor's caches.
pub(crate) const LINE_BYTES: usize = 64;
/// Blocks of this size or more start on a line, which vector kernels gain from.
const LEAST_LINE_ALIGNED: usize = 4096;

/// Owned bytes that a [`Memory`](crate::Memory) hands to an array.
///
/// The array asks for their address once, so where they come from has no bearing on its speed.
pub struct Block {
    bytes: NonNull<[u8]>,
    owner: Owner,
    lease: Option<Lease>,
}

enum Owner {
    None,
    /// An allocation that contains `bytes`.
    Heap(NonNull<u8>, Layout),
    /// A leaked box: moving a live one would invalidate `bytes` if they lie inside it.
    Boxed(NonNull<dyn AsMut<[u8]> + Send>),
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
    pub fn heap(layout: Layout) -> Result<Self, Error> {
        let len = layout.size();
        if len == 0 {
            let start =
                NonNull::without_provenance(NonZero::new(layout.align()).unwrap_or(NonZero::<usize>::MIN));
            return Ok(Self {
                bytes: NonNull::slice_from_raw_parts(start, 0),
                owner: Owner::None,
                lease: None,
            });
        }
        // Aligned by hand, because the system would zero an aligned allocation by writing all of it.
        let alignment = layout.align().max(if len < LEAST_LINE_ALIGNED { 1 } else { LINE_BYTES });
        let refused = || Error::OutOfMemory { bytes: len as u128 };
        let padded = Layout::array::<u8>(len + (alignment - 1)).map_err(|_| refused())?;
        // SAFETY: the size is not zero.
        let base = NonNull::new(unsafe { alloc::alloc::alloc_zeroed(padded) }).ok_or_else(refused)?;
        // SAFETY: the offset is less than the alignment, and so within the padding.
        let start = unsafe { base.add(base.addr().get().wrapping_neg() % alignment) };
        Ok(Self {
            bytes: NonNull::slice_from_raw_parts(start, len),
            owner: Owner::Heap(base, padded),
            lease: None,
        })
    }

    /// The bytes of `owner`, which is dropped when the array is. They must have the alignment that
    /// was asked for, which a `Vec<u8>` does not promise.
    pub fn new(owner: impl AsMut<[u8]> + Send + 'static) -> Self {
        let mut owner = NonNull::from(Box::leak(Box::new(owner)));
        // SAFETY: the box was just leaked, and nothing touches it again until `drop`.
        let bytes = NonNull::from(unsafe { owner.as_mut() }.as_mut());
        Self { bytes, owner: Owner::Boxed(owner), lease: None }
    }

    pub(crate) fn holding(mut self, lease: Lease) -> Self {
        self.lease = Some(lease);
        self
    }

    pub(crate) fn bytes(&self) -> NonNull<[u8]> {
        self.bytes
    }
}

impl AsMut<[u8]> for Block {
    fn as_mut(&mut self) -> &mut [u8] {
        // SAFETY: the block owns these initialised bytes. An array that takes it lends it to no one.
        unsafe { self.bytes.as_mut() }
    }
}

impl Drop for Block {
    fn drop(&mut self) {
        match self.owner {
            Owner::None => {}
            // SAFETY: `heap` made this allocation with this layout.
            Owner::Heap(base, layout) => unsafe { alloc::alloc::dealloc(base.as_ptr(), layout) },
            // SAFETY: `new` leaked this box, and the bytes are no longer in use.
            Owner::Boxed(owner) => drop(unsafe { Box::from_raw(owner.as_ptr()) }),
        }
    }
}

impl fmt::Debug for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Block").field("len", &self.bytes.len()).finish_non_exhaustive()
    }
}
