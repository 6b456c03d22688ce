//! The caller's own values of any `Copy` type, for functions under `#[aram(slices)]`.

use alloc::vec;
use core::ops::Range;

use aram_slices::{
    __private::{Observer, Origin, PlainAccess},
    AsMutSlice, AsSlice,
};

use super::argument::event_of;
use crate::{Event, Memory, context::Placement};

/// A slice `S` whose accesses under `#[aram(slices)]` are counted, from [`Memory::lend_any`] or
/// [`Memory::lend_any_mut`].
pub struct LentAny<S, M: Memory> {
    values: S,
    record: Record<M>,
}

/// What the memory knows of the values.
#[expect(missing_debug_implementations, reason = "no part of the API")]
pub struct Record<M: Memory> {
    memory: M,
    placement: Placement,
    addresses: Range<usize>,
}

impl<S, M: Memory> LentAny<S, M> {
    pub(crate) fn new<T: Copy>(memory: &M, values: S) -> Self
    where
        S: AsRef<[T]>,
    {
        let Range { start, end } = values.as_ref().as_ptr_range();
        let addresses = start.addr()..end.addr();
        let placement = memory.context().place(addresses.len(), true);
        let record = Record { memory: memory.clone(), placement, addresses };
        placement.announce(memory, start.addr());
        Self { values, record }
    }

    /// Names the values in profiles and traces.
    #[must_use]
    pub fn named(self, name: &str) -> Self {
        Event::Named { array: self.record.placement.array, name }.tell(&self.record.memory);
        self
    }
}

impl<T, S: core::ops::Deref<Target = [T]>, M: Memory> AsSlice<T> for LentAny<S, M> {
    type Origin = Record<M>;

    #[inline(always)]
    fn __aram_open(&self) -> (&[T], &Record<M>) {
        (&self.values, &self.record)
    }
}

impl<T, M: Memory> AsMutSlice<T> for LentAny<&mut [T], M> {
    #[inline(always)]
    fn __aram_open_mut(&mut self) -> (&mut [T], &Record<M>) {
        (self.values, &self.record)
    }
}

impl<M: Memory> Origin for Record<M> {
    const IS_OBSERVED: bool = M::OBSERVES;

    #[inline(always)]
    fn observer(&self) -> Option<&dyn Observer> {
        Some(self)
    }
}

// SAFETY: it vouches for no bytes.
unsafe impl<M: Memory> Observer for Record<M> {
    fn addresses(&self) -> Range<usize> {
        self.addresses.clone()
    }

    fn has_bytes(&self) -> bool {
        false
    }

    fn on_access(&self, access: PlainAccess<'_>) {
        /// Enough for nearly every access, which then allocates nothing.
        const SHORT: usize = 256;
        let len = access.value_bytes * access.values;
        let long = (len > SHORT).then(|| aram_hooks::paused(|| (vec![0; len], vec![u8::MAX; len])));
        let (zeroes, ones): (&[u8], &[u8]) = match &long {
            Some((zeroes, ones)) => (zeroes, ones),
            None => (&[0; SHORT][..len], &[u8::MAX; SHORT][..len]),
        };
        let bytes = (zeroes, if access.is_write { ones } else { zeroes });
        let address_shift = self.placement.address.wrapping_sub(self.addresses.start as u64);
        event_of(access, bytes, self.placement.array, address_shift).tell(&self.memory);
    }
}

impl<M: Memory> Drop for Record<M> {
    fn drop(&mut self) {
        self.placement.retire(&self.memory, self.addresses.start);
    }
}

crate::__summarised!([S, M: Memory] LentAny<S, M>, |it| bytes: it.record.addresses.len());
