//! Turns the records of a program with hooks into the events of a memory.

use alloc::{vec, vec::Vec};
use core::panic::Location;

use aram_hooks::{Kind, MemoryId, PIECE_BYTES, Record};

use crate::{Access, Event, Memory, Site, WORD_BYTES, context::Placement, site::HookedSite};

const MOST_ACCESS_BYTES: usize = PIECE_BYTES + WORD_BYTES;

/// Tells a memory what one process does to its heap.
#[expect(missing_debug_implementations, reason = "no part of the API")]
pub struct Feed<'a, M: Memory> {
    memory: &'a M,
    describe: fn(u32) -> &'static str,
    location: &'static Location<'static>,
    /// By the process's own numbers. One of no bytes is not in use.
    arrays: Vec<Placement>,
    /// Zeroes and then ones. A record has no bytes to show, so an access shows zeroes before it, and after it as many
    /// words of ones as it changed.
    pattern: Vec<u8>,
}

impl<'a, M: Memory> Feed<'a, M> {
    /// `describe` gives the text of a site, and `location` stands in where only a `Location` will do.
    pub fn new(
        memory: &'a M,
        describe: fn(u32) -> &'static str,
        location: &'static Location<'static>,
    ) -> Self {
        let mut pattern = vec![0; 2 * MOST_ACCESS_BYTES];
        pattern[MOST_ACCESS_BYTES..].fill(u8::MAX);
        Self { memory, describe, location, arrays: Vec::new(), pattern }
    }

    /// What the hooks know the memory by.
    pub fn memory_id(&self) -> MemoryId {
        self.memory.context().id()
    }

    /// Passes the next records on.
    #[inline]
    pub fn feed(&mut self, mut records: impl Iterator<Item = Record>) {
        while let Some(record) = self.feed_accesses(&mut records) {
            match record.kind {
                Kind::Allocated => self.allocate(&record),
                Kind::Freed => self.free(record.array as usize, false),
                _ => self.add_words(&record),
            }
        }
    }

    /// Passes records on up to one that is no access, and returns that.
    #[inline(always)]
    fn feed_accesses(&self, records: impl Iterator<Item = Record>) -> Option<Record> {
        // In a program with hooks each load of ours calls one too, so these are loaded once.
        let (memory, arrays, location, describe) =
            (self.memory, &self.arrays[..], self.location, self.describe);
        let pattern = &self.pattern[..2 * MOST_ACCESS_BYTES];
        for record in records {
            let access = |unchanged_bytes: usize| {
                let (array, bytes) = (&arrays[record.array as usize], record.bytes as usize);
                Access {
                    array: array.array,
                    address: array.address + record.offset,
                    physical_address: (array.address + record.offset) as usize,
                    value_bytes: bytes,
                    values: 1,
                    before: &pattern[..bytes],
                    after: &pattern[MOST_ACCESS_BYTES - unchanged_bytes.min(MOST_ACCESS_BYTES)..][..bytes],
                    site: Site { location, hooked: Some(HookedSite { number: record.site, describe }) },
                }
            };
            match record.kind {
                Kind::Read => memory.observe(Event::Read(access(MOST_ACCESS_BYTES))),
                Kind::Write => {
                    memory.observe(Event::Write(access(usize::from(record.unchanged_words) * WORD_BYTES)))
                }
                _ => return Some(record),
            }
        }
        None
    }

    /// Passes a total on as bulk accesses of no array, which is all the same to a memory that only adds.
    #[inline(never)]
    fn add_words(&self, total: &Record) {
        const MOST_WORDS: usize = PIECE_BYTES / WORD_BYTES;
        for done in (0..total.offset).step_by(MOST_WORDS) {
            let values = (total.offset - done).min(MOST_WORDS as u64) as usize;
            let (bytes, site) = (&self.pattern[..values * WORD_BYTES], Site::at(self.location));
            let (array, address, physical_address) = (u64::MAX, 0, 0);
            let access = Access {
                array,
                address,
                physical_address,
                value_bytes: WORD_BYTES,
                values,
                before: bytes,
                after: bytes,
                site,
            };
            self.memory.observe(if total.kind == Kind::WordsRead {
                Event::Read(access)
            } else {
                Event::Write(access)
            });
        }
    }

    #[inline(never)]
    fn allocate(&mut self, record: &Record) {
        let placement @ Placement { array, address, bytes, .. } =
            self.memory.context().place(record.offset as usize, false);
        self.arrays.resize(self.arrays.len().max(record.array as usize + 1), Placement::default());
        self.arrays[record.array as usize] = placement;
        self.memory.observe(Event::Allocated { array, address, bytes });
        let name = HookedSite { number: record.site, describe: self.describe }.place();
        self.memory.observe(Event::Named { array, name });
    }

    #[inline(never)]
    fn free(&mut self, number: usize, kept: bool) {
        if let Placement { array, address, bytes: bytes @ 1.., .. } =
            core::mem::take(&mut self.arrays[number])
        {
            self.memory.observe(Event::Freed { array, address, bytes, kept });
        }
    }

    /// Ends the arrays that are still in use. Their contents are kept, so a cache writes them back.
    pub fn finish(mut self) {
        (0..self.arrays.len()).for_each(|number| self.free(number, true));
    }
}
