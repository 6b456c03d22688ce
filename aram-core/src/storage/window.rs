//! The pointer to a run of elements, and the reporting of accesses through it.

use core::{
    ops::{Index, Range},
    panic::Location,
    ptr::NonNull,
    slice,
};

use crate::{Access, Block, Element, Event, Memory, element::bytes_of};

/// What an array and all of its views share.
pub(super) struct Home<M> {
    pub memory: M,
    pub array: u64,
    /// The logical address of a byte, less its physical one.
    pub address_shift: u64,
    pub _block: Block,
}

impl<M> Home<M> {
    /// Describes an access to the values at `target`, which lies in this array.
    #[inline(always)]
    pub fn access<'a, V: Element>(
        &self,
        target: *const V,
        before: &'a [V],
        after: &'a [V],
        location: &'static Location<'static>,
    ) -> Access<'a> {
        Access {
            array: self.array,
            address: self.address_shift.wrapping_add(target.addr() as u64),
            physical_address: target.addr(),
            value_bytes: size_of::<V>(),
            values: after.len(),
            before: bytes_of(before),
            after: bytes_of(after),
            location,
        }
    }
}

/// A run of elements. The compiler prints this name when it rejects a write that cannot be
/// counted, so the name is the advice.
///
/// Invariants:
/// - `start` points to `len` valid elements inside the block of `home`.
/// - Whoever holds a window keeps `home` alive, and may write only if no other window on those
///   elements is usable.
/// - Outside this module windows are reachable only with the unsized default `Tail`, so safe code
///   cannot move one from holder to holder with `mem::swap`.
pub struct WriteElementsByAssignmentUnderAram<T, M, Tail: ?Sized = [()]> {
    start: NonNull<T>,
    len: usize,
    home: NonNull<Home<M>>,
    _tail: Tail,
}

pub(super) use WriteElementsByAssignmentUnderAram as Window;

/// The `Tail` of a window held by value. A reference to it coerces to the unsized form.
pub(super) type Held = [(); 0];

// SAFETY: elements are plain data. The memory is shared with other windows and may be dropped
// on the receiving thread, hence both bounds.
unsafe impl<T: Element, M: Send + Sync, Tail: ?Sized> Send for Window<T, M, Tail> {}
// SAFETY: a shared window only reads elements and shares the memory.
unsafe impl<T: Element, M: Sync, Tail: ?Sized> Sync for Window<T, M, Tail> {}

impl<T, M> Window<T, M, Held> {
    /// # Safety
    /// The caller upholds the invariants of [`Window`].
    pub(super) unsafe fn new(start: NonNull<T>, len: usize, home: NonNull<Home<M>>) -> Self {
        Self { start, len, home, _tail: [] }
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }
}

impl<T, M, Tail: ?Sized> Window<T, M, Tail> {
    #[inline(always)]
    pub(super) fn start(&self) -> NonNull<T> {
        self.start
    }

    #[inline(always)]
    pub(super) fn home_pointer(&self) -> NonNull<Home<M>> {
        self.home
    }

    #[inline(always)]
    pub(super) fn home(&self) -> &Home<M> {
        // SAFETY: the holder keeps `home` alive, and nothing mutates it.
        unsafe { self.home.as_ref() }
    }

    /// The elements, with no access reported.
    #[inline(always)]
    pub(super) fn uncounted(&self) -> &[T] {
        // SAFETY: the elements are valid, and no other window writes while this one is usable.
        unsafe { slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }

    /// The elements for writing, with no access reported.
    #[inline(always)]
    pub(super) fn uncounted_mut(&mut self) -> (&mut [T], &Home<M>) {
        // SAFETY: only holders that may write lend their window mutably.
        (unsafe { slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }, self.home())
    }

    /// A window on part of this one. Panics if `range` is out of bounds.
    ///
    /// # Safety
    /// The result's holder must borrow this window, mutably if it is to write.
    #[inline(always)]
    #[track_caller]
    pub(super) unsafe fn part(&self, range: Range<usize>) -> Window<T, M, Held> {
        let len = self.uncounted()[range.start..range.end].len();
        // SAFETY: the line above checked the bounds, and the caller borrows the parent.
        unsafe { Window::new(self.start.add(range.start), len, self.home) }
    }
}

impl<M: Memory> Home<M> {
    #[inline(always)]
    pub fn report_read<V: Element>(&self, values: &[V], location: &'static Location<'static>) {
        self.memory.observe(Event::Read(self.access(values.as_ptr(), values, values, location)));
    }

    /// Reports the write, and makes it.
    #[inline(always)]
    pub fn write<V: Element>(&self, target: &mut [V], values: &[V], location: &'static Location<'static>) {
        self.memory.observe(Event::Write(self.access(target.as_ptr(), target, values, location)));
        target.copy_from_slice(values);
    }
}

impl<T: Element, M: Memory> Index<usize> for Window<T, M> {
    type Output = T;

    #[inline(always)]
    #[track_caller]
    fn index(&self, index: usize) -> &T {
        let element = &self.uncounted()[index];
        self.home().report_read(slice::from_ref(element), Location::caller());
        element
    }
}
