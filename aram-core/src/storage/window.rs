//! The pointer to a run of elements, and the reporting of accesses through it.

use core::{
    ops::Range,
    panic::Location,
    ptr::{self, NonNull},
};

use super::Slice;
use crate::{Access, Block, Element, Event, Memory, Site, context::Placement, element::bytes_of};

/// What an array and all of its views share.
#[expect(missing_debug_implementations, reason = "no part of the API")]
pub struct Home<M> {
    pub(crate) memory: M,
    pub(crate) placement: Placement,
    /// The logical address of a byte, less its physical one.
    pub(crate) address_shift: u64,
    /// The elements that the block holds.
    pub(crate) capacity: usize,
    pub(crate) block: Block,
}

impl<M> Home<M> {
    /// The home of `capacity` elements from `start` on.
    #[inline]
    pub(super) fn new<T>(
        memory: M,
        block: Block,
        start: NonNull<T>,
        capacity: usize,
        placement: Placement,
    ) -> Self {
        let address_shift = placement.address.wrapping_sub(start.addr().get() as u64);
        Self { memory, placement, address_shift, capacity, block }
    }

    /// Describes an access to the values at `target`, which lies in this array.
    #[inline(always)]
    pub(crate) fn access<'a, V: Element>(
        &self,
        target: *const V,
        before: &'a [V],
        after: &'a [V],
        location: &'static Location<'static>,
    ) -> Access<'a> {
        Access {
            array: self.placement.array,
            address: self.address_shift.wrapping_add(target.addr() as u64),
            physical_address: target.addr(),
            value_bytes: size_of::<V>(),
            values: after.len(),
            before: bytes_of(before),
            after: bytes_of(after),
            site: Site::at(location),
        }
    }
}

/// A run of elements. The compiler prints this name when it rejects a write that cannot be
/// counted, so the name is the advice.
///
/// Invariants:
/// - `start` points to `len` valid elements, which lie inside the block of `home` if there are any.
/// - The length of the tail is the [`Trim`] of the reference, which lies within `len`. A window held
///   by value has none.
/// - Whoever holds a window keeps `home` alive, and may write only if no other window on those
///   elements is usable.
/// - Outside this module windows are reachable only with the unsized default `Tail`, so safe code
///   cannot move one from holder to holder with `mem::swap`.
#[expect(missing_debug_implementations, reason = "no part of the API")]
pub struct ElementsChangeOnlyByAssignmentUnderAram<T, M, Tail: ?Sized = [()]> {
    start: NonNull<T>,
    len: usize,
    home: NonNull<Home<M>>,
    tail: Tail,
}

pub(super) use ElementsChangeOnlyByAssignmentUnderAram as Window;

/// The `Tail` of a window held by value. A reference to it coerces to the unsized form.
pub(super) type Held = [(); 0];

/// What `a[i..j]` leaves out of its window. It travels as the length in a wide reference, which is how a
/// sub-range can be an ordinary `&Slice` with nothing to own it.
#[derive(Clone, Copy)]
struct Trim {
    /// Elements left out at the front.
    front: usize,
    /// Elements left out in all.
    total: usize,
}

impl Trim {
    const BITS: u32 = usize::BITS / 2;
    const MOST: usize = (1 << Self::BITS) - 1;

    #[inline(always)]
    fn unpack(packed: usize) -> Self {
        Self { front: packed >> Self::BITS, total: packed & Self::MOST }
    }

    #[inline(always)]
    #[track_caller]
    fn pack(self) -> usize {
        #[cold]
        #[track_caller]
        fn too_many() -> ! {
            panic!(
                "`a[i..j]` can leave out at most {} elements: write `a.view(i..j)` or `a.view_mut(i..j)`",
                Trim::MOST
            )
        }
        if self.total > Self::MOST {
            too_many()
        }
        self.front << Self::BITS | self.total
    }
}

// SAFETY: elements are plain data. The memory is shared with other windows and may be dropped
// on the receiving thread, hence both bounds.
unsafe impl<T: Element, M: Send + Sync, Tail: ?Sized> Send for Window<T, M, Tail> {}
// SAFETY: a shared window only reads elements and shares the memory.
unsafe impl<T: Element, M: Sync, Tail: ?Sized> Sync for Window<T, M, Tail> {}

impl<T, M> Window<T, M, Held> {
    /// # Safety
    /// The caller upholds the invariants of [`Window`].
    pub(super) unsafe fn new(start: NonNull<T>, len: usize, home: NonNull<Home<M>>) -> Self {
        Self { start, len, home, tail: [] }
    }

    pub(super) fn start(&self) -> NonNull<T> {
        self.start
    }

    /// # Safety
    /// The block has `len` elements from `start` on.
    #[inline(always)]
    pub(super) unsafe fn set_len(&mut self, len: usize) {
        self.len = len;
    }
}

impl<T, M, Tail: AsRef<[()]> + ?Sized> Window<T, M, Tail> {
    #[inline(always)]
    fn trim(&self) -> Trim {
        Trim::unpack(self.tail.as_ref().len())
    }

    #[inline(always)]
    fn elements(&self) -> NonNull<[T]> {
        let Trim { front, total } = self.trim();
        // The mask changes no length. It keeps the optimiser from taking the difference apart, after which it
        // could not see that a loop stays in bounds.
        let mask = const {
            if size_of::<T>() == 0 { usize::MAX } else { usize::MAX >> (1 + size_of::<T>().ilog2()) }
        };
        // SAFETY: the trim lies within the elements.
        unsafe { NonNull::slice_from_raw_parts(self.start.add(front), self.len.unchecked_sub(total) & mask) }
    }

    #[inline(always)]
    pub(super) fn home_pointer(&self) -> NonNull<Home<M>> {
        self.home
    }

    #[inline(always)]
    pub(crate) fn home(&self) -> &Home<M> {
        // SAFETY: the holder keeps `home` alive, and nothing mutates it.
        unsafe { self.home.as_ref() }
    }

    /// The elements, with no access reported.
    #[inline(always)]
    pub(crate) fn uncounted(&self) -> &[T] {
        // SAFETY: the elements are valid, and no other window writes while this one is usable.
        unsafe { self.elements().as_ref() }
    }

    /// The elements for writing, with no access reported.
    #[inline(always)]
    pub(crate) fn uncounted_mut(&mut self) -> (&mut [T], &Home<M>) {
        // SAFETY: only holders that may write lend their window mutably.
        (unsafe { self.elements().as_mut() }, self.home())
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
        unsafe { Window::new(self.elements().cast().add(range.start), len, self.home) }
    }
}

impl<T, M> Window<T, M> {
    /// The packed trim that leaves `range` of this window. Panics if `range` is out of bounds.
    #[inline(always)]
    #[track_caller]
    fn trim_to(&self, range: Range<usize>) -> usize {
        let len = self.uncounted()[range.start..range.end].len();
        Trim { front: self.trim().front + range.start, total: self.len - len }.pack()
    }

    /// The elements in `range`.
    #[inline(always)]
    #[track_caller]
    pub(super) fn trimmed(&self, range: Range<usize>) -> &Slice<T, M> {
        // SAFETY: `trim_to` checked the bounds.
        unsafe { &*Self::with_trim(ptr::from_ref(self).cast_mut(), self.trim_to(range)) }
    }

    /// The elements in `range`, for writing.
    #[inline(always)]
    #[track_caller]
    pub(super) fn trimmed_mut(&mut self, range: Range<usize>) -> &mut Slice<T, M> {
        let trim = self.trim_to(range);
        // SAFETY: `trim_to` checked the bounds.
        unsafe { &mut *Self::with_trim(self, trim) }
    }

    #[inline(always)]
    pub(super) fn as_slice_of_array(&self) -> &Slice<T, M> {
        // SAFETY: the trim is the same.
        unsafe { &*Self::with_trim(ptr::from_ref(self).cast_mut(), self.tail.len()) }
    }

    #[inline(always)]
    pub(super) fn as_mut_slice_of_array(&mut self) -> &mut Slice<T, M> {
        let trim = self.tail.len();
        // SAFETY: the trim is the same.
        unsafe { &mut *Self::with_trim(self, trim) }
    }

    /// The same bytes as `window`, since `Slice` is transparent and a tail of any length has none.
    #[inline(always)]
    fn with_trim(window: *mut Self, trim: usize) -> *mut Slice<T, M> {
        ptr::slice_from_raw_parts_mut(window.cast::<()>(), trim) as *mut Slice<T, M>
    }
}

impl<M: Memory> Home<M> {
    #[inline(always)]
    pub(crate) fn report_read<V: Element>(&self, values: &[V], location: &'static Location<'static>) {
        Event::Read(self.access(values.as_ptr(), values, values, location)).tell(&self.memory);
    }

    /// Reports the read of one value, given as bytes since a packed field may be misaligned.
    #[inline(always)]
    pub(crate) fn report_part_read(&self, bytes: &[u8], location: &'static Location<'static>) {
        Event::Read(self.access(bytes.as_ptr(), bytes, bytes, location).as_one_value()).tell(&self.memory);
    }

    /// Reports that one value, whose bytes were `before`, has been written in place.
    #[inline(always)]
    pub(crate) fn report_part_written(
        &self,
        before: &[u8],
        after: &[u8],
        location: &'static Location<'static>,
    ) {
        Event::Write(self.access(after.as_ptr(), before, after, location).as_one_value()).tell(&self.memory);
    }

    /// Reports that `values` may be written with no further report.
    #[inline(always)]
    pub(crate) fn report_exposed<V>(&self, values: &[V]) {
        if M::OBSERVES {
            let address = self.address_shift.wrapping_add(values.as_ptr().addr() as u64);
            Event::Exposed { address, bytes: size_of_val(values) as u64 }.tell(&self.memory);
        }
    }

    /// Reports the write, and makes it.
    #[inline(always)]
    pub(crate) fn write<V: Element>(
        &self,
        target: &mut [V],
        values: &[V],
        location: &'static Location<'static>,
    ) {
        Event::Write(self.access(target.as_ptr(), target, values, location)).tell(&self.memory);
        target.copy_from_slice(values);
    }
}
