//! The bytes behind an array.

#![allow(unsafe_code)]

use alloc::boxed::Box;
use core::{alloc::Layout, fmt, ptr::NonNull};

use crate::{Error, context::Lease};

/// Owned bytes that a [`Memory`](crate::Memory) hands to an array.
///
/// The array asks for their address once, so where they come from has no bearing on its speed.
pub struct Block {
    bytes: NonNull<[u8]>,
    owner: Owner,
    lease: Option<Lease>,
}

enum Owner {
    Heap(Layout),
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
        let start = if layout.size() == 0 {
            core::ptr::without_provenance_mut(layout.align())
        } else {
            // SAFETY: the size is not zero.
            unsafe { alloc::alloc::alloc_zeroed(layout) }
        };
        let start = NonNull::new(start).ok_or(Error::OutOfMemory { bytes: layout.size() as u128 })?;
        let bytes = NonNull::slice_from_raw_parts(start, layout.size());
        Ok(Self { bytes, owner: Owner::Heap(layout), lease: None })
    }

    /// The bytes of `owner`, which is dropped when the array is.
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
            Owner::Heap(layout) if layout.size() == 0 => {}
            // SAFETY: `heap` allocated these bytes with this layout.
            Owner::Heap(layout) => unsafe { alloc::alloc::dealloc(self.bytes.as_ptr().cast(), layout) },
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
