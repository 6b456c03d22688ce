//! Counts the words of a write that stored what was there already.

use core::{mem, ptr};

use crate::{protocol::Record, thread::Thread};

pub const WORD_BYTES: usize = 8;
/// The widest vector. A wider store is taken to change every word.
pub const MOST_STORE_BYTES: usize = 64;

/// What a write leaves in memory.
#[derive(Clone, Copy)]
pub enum Written {
    /// The store that follows the hook will tell.
    Later,
    CopyOf(usize),
    Repeated(u8),
    /// It is taken to change every word.
    Unknown,
}

impl Written {
    /// The same for all but the first `bytes`.
    pub fn after(self, bytes: usize) -> Self {
        if let Self::CopyOf(source) = self { Self::CopyOf(source + bytes) } else { self }
    }
}

/// A hook runs before its store, so only the next one can tell whether the store changed anything.
#[derive(Default)]
pub struct PendingStore {
    /// Null if there is no such store. Nothing is appended before it is settled, so it stays where it is.
    record: *mut Record,
    thread: *const Thread,
    address: usize,
    before: [u64; MOST_STORE_BYTES / WORD_BYTES],
}

impl PendingStore {
    /// Completes the record of a write to `len` bytes at `address`, now or at the next [`settle`](Self::settle).
    ///
    /// # Safety
    /// The program is about to make that write. If it is known only later, the bytes stay readable until a hook runs.
    #[inline(always)]
    pub unsafe fn note(
        &mut self,
        thread: &Thread,
        record: *mut Record,
        address: usize,
        len: usize,
        written: Written,
    ) {
        // SAFETY: the bytes can be written, and those of a copy can be read.
        unsafe {
            match written {
                Written::Later if len <= MOST_STORE_BYTES => {
                    (self.record, self.thread, self.address) = (record, thread, address);
                    for index in 0..len.div_ceil(WORD_BYTES) {
                        self.before[index] = word(address, len, index);
                    }
                }
                Written::CopyOf(source) => count_equal(record, address, |index| word(source, len, index)),
                Written::Repeated(byte) => count_equal(record, address, |index| {
                    u64::from_ne_bytes([byte; _]) >> (64 - 8 * (len - index * WORD_BYTES).min(WORD_BYTES))
                }),
                Written::Later | Written::Unknown => {}
            }
        }
    }

    /// Completes the record of the last store. If another thread made it, it may not have happened yet.
    #[inline(always)]
    pub fn settle(&mut self, thread: &Thread) {
        #[inline(never)]
        unsafe fn compare_words(record: *mut Record, address: usize, before: &[u64]) {
            // SAFETY: as below.
            unsafe { count_equal(record, address, |index| before[index]) };
        }
        let record = mem::take(&mut self.record);
        if !record.is_null() && ptr::eq(self.thread, thread) {
            // SAFETY: no record has been appended since, and no block freed, as each of those comes here first.
            unsafe {
                match (*record).bytes as usize {
                    WORD_BYTES => {
                        (*record).unchanged_words =
                            (word(self.address, WORD_BYTES, 0) == self.before[0]).into()
                    }
                    _ => compare_words(record, self.address, &self.before),
                }
            }
        }
    }
}

/// Notes in the record how many of its words, which lie at `address`, equal those that `other` gives by index.
#[inline(always)]
unsafe fn count_equal(record: *mut Record, address: usize, other: impl Fn(usize) -> u64) {
    // SAFETY: the caller vouches for the record and its bytes.
    unsafe {
        let len = (*record).bytes as usize;
        let equal = (0..len.div_ceil(WORD_BYTES)).filter(|&index| word(address, len, index) == other(index));
        (*record).unchanged_words = equal.count() as u16;
    }
}

/// A word of the `len` bytes at `address`, of which the last may be short.
#[inline(always)]
unsafe fn word(address: usize, len: usize, index: usize) -> u64 {
    let start = (address + index * WORD_BYTES) as *const u8;
    // SAFETY: each read lies within the bytes, for which the caller vouches. Even padding has some value here, since
    // the program is optimised apart from this object.
    unsafe {
        match len - index * WORD_BYTES {
            WORD_BYTES.. => start.cast::<u64>().read_unaligned(),
            4 => start.cast::<u32>().read_unaligned().into(),
            rest => (0..rest).fold(0, |word, byte| word | u64::from(*start.add(byte)) << (8 * byte)),
        }
    }
}
