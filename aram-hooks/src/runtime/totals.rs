//! A shortcut for a listener that only adds accesses up. It needs no place, no site and no lock, only to know that an
//! address is large memory. That is sure in any page that has never held anything else.

use core::{
    ops::Range,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use crate::{shadow::PAGE_BYTES, thread::Thread, unchanged::WORD_BYTES};

/// Pages that are 4 GiB apart share a flag, which only sends some accesses the long way.
const FLAGS: usize = 1 << 20;

static NEEDS_LOOKUP: [AtomicBool; FLAGS] = [const { AtomicBool::new(false) }; _];

/// Says that these addresses are small memory, or may report their own accesses.
pub fn exclude(addresses: Range<usize>) {
    let pages = addresses.start / PAGE_BYTES..addresses.end.div_ceil(PAGE_BYTES);
    pages.take(FLAGS).for_each(|page| NEEDS_LOOKUP[page % FLAGS].store(true, Relaxed));
}

/// Adds an access to the thread's totals, if that is all that it needs.
#[inline(always)]
pub fn try_add(thread: &Thread, address: usize, len: usize, is_write: bool) -> bool {
    let suffices = thread.only_adds.get() && !NEEDS_LOOKUP[address / PAGE_BYTES % FLAGS].load(Relaxed);
    if suffices {
        thread.words[usize::from(is_write)].update(|words| words + len.div_ceil(WORD_BYTES) as u64);
    }
    suffices
}
