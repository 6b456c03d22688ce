//! What a backend is told.

use core::panic::Location;

use crate::{Memory, Site, WORD_BYTES};

/// Something that happened in a memory. See [`Memory::observe`](crate::Memory::observe).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// Large memory was read.
    Read(Access<'a>),
    /// Large memory was written.
    Write(Access<'a>),
    /// This many words of small memory were read or written.
    Small(u64),
    /// A large array was created.
    #[non_exhaustive]
    Allocated {
        /// The array's number: they count up from 0 in each memory.
        array: u64,
        /// Its logical address.
        address: u64,
        /// Its size.
        bytes: u64,
    },
    /// A large array was given a name.
    #[non_exhaustive]
    Named {
        /// The array's number.
        array: u64,
        /// Its name from now on.
        name: &'a str,
    },
    /// A large array is about to be dropped.
    #[non_exhaustive]
    Freed {
        /// The array's number.
        array: u64,
        /// Its logical address.
        address: u64,
        /// Its size when it was created.
        bytes: u64,
        /// Whether its contents outlive it, as those of a stored array or a lent slice do. If not,
        /// a cache need not write them back.
        kept: bool,
    },
    /// Small memory was drawn on, so less of it is free.
    #[non_exhaustive]
    SmallAllocated {
        /// The size of the small array that is about to be made, or 0 for a [`Share`](crate::Share).
        bytes: usize,
    },
    /// A sector of flash was erased.
    Erased,
    /// A named phase began. Phases nest.
    PhaseStarted(&'a str),
    /// The innermost phase ended.
    PhaseEnded,
    /// A long computation advanced.
    #[non_exhaustive]
    Progress {
        /// Steps finished.
        done: u64,
        /// Steps in all.
        total: u64,
    },
    /// Part of a large array has gone as a `&mut [T]` to a function under `#[aram(slices)]`. That reports its writes,
    /// but a backend whose data would be lost with a report should take all of this part to have changed.
    #[non_exhaustive]
    Exposed {
        /// The logical address of the first byte.
        address: u64,
        /// The size of the part.
        bytes: u64,
    },
}

impl Event<'_> {
    /// Tells `memory`. In a program with hooks, what the backend then does is not taken for the program's own work.
    #[inline(always)]
    pub(crate) fn tell<M: Memory>(self, memory: &M) {
        // A pause would keep the optimiser from making of `Ram` what it makes of a slice.
        if !aram_hooks::ARE_PRESENT
            || !M::OBSERVES && matches!(self, Self::Read(_) | Self::Write(_) | Self::Small(_))
        {
            memory.observe(self);
        } else {
            aram_hooks::paused(|| memory.observe(self));
        }
    }
}

/// A read or write of one value, or of consecutive values in a bulk operation.
#[derive(Clone, Copy, Debug)]
pub struct Access<'a> {
    pub(crate) array: u64,
    pub(crate) address: u64,
    pub(crate) physical_address: usize,
    pub(crate) value_bytes: usize,
    pub(crate) values: usize,
    pub(crate) before: &'a [u8],
    pub(crate) after: &'a [u8],
    pub(crate) site: Site,
}

impl<'a> Access<'a> {
    #[inline(always)]
    pub(crate) fn as_one_value(self) -> Self {
        Self { value_bytes: self.after.len(), values: 1, ..self }
    }

    /// The cost in the model: each value's size in words, rounded up.
    #[inline(always)]
    pub fn words(&self) -> u64 {
        (self.values * self.value_bytes.div_ceil(WORD_BYTES)) as u64
    }

    /// The number of the array touched.
    #[inline(always)]
    pub fn array(&self) -> u64 {
        self.array
    }

    /// The logical address of the first byte, which is the same in every run and on every backend.
    #[inline(always)]
    pub fn address(&self) -> u64 {
        self.address
    }

    /// Where the first byte lies in this process.
    #[inline(always)]
    pub fn physical_address(&self) -> usize {
        self.physical_address
    }

    /// The size of each value: an element, or the field that was touched.
    #[inline(always)]
    pub fn value_bytes(&self) -> usize {
        self.value_bytes
    }

    /// The number of values: 1, except in a bulk operation.
    #[inline(always)]
    pub fn values(&self) -> usize {
        self.values
    }

    /// The touched bytes as they were before the access.
    #[inline(always)]
    pub fn before(&self) -> &'a [u8] {
        self.before
    }

    /// The touched bytes as the access leaves them.
    #[inline(always)]
    pub fn after(&self) -> &'a [u8] {
        self.after
    }

    /// The source line that made the access, or that called `instrument` if the hooks saw it.
    #[inline(always)]
    pub fn location(&self) -> &'static Location<'static> {
        self.site.location
    }

    /// The source line that made the access, whichever way it was seen.
    #[inline(always)]
    pub fn site(&self) -> Site {
        self.site
    }
}
