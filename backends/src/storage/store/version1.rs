//! The log of version 1, whose records each start a page and name the page of the next.

use std::io;
use std::ops::Range;

use super::committed::Committed;
use super::disk::{Disk, PAGE_BYTES, offset_of, pages_for};
use super::log::Entry;

const FRAME_BYTES: usize = 48;

/// The records that start at this `root`, and the pages that they take.
pub fn read_log(disk: &impl Disk, root: [u64; 3]) -> io::Result<(Vec<Entry>, Vec<Range<u64>>)> {
    let ([salt, mut place, mut expected], end) = (root, disk.pages()?);
    let (mut entries, mut pages) = (Vec::new(), Vec::new());
    while place < end {
        let page = disk.read_page(place)?;
        let [found, sequence, next, len, overflow, checksum] =
            std::array::from_fn(|i| u64::from_le_bytes(page.as_chunks().0[i]));
        let first = len.min((PAGE_BYTES - FRAME_BYTES) as u64);
        let overflow = overflow..overflow.saturating_add(pages_for(len - first));
        let is_expected = (found, sequence) == (salt, expected) && overflow.end <= end;
        let Some(len) = usize::try_from(len).ok().filter(|_| is_expected) else { break };
        let mut body = page[FRAME_BYTES..][..first as usize].to_vec();
        body.try_reserve_exact(len - body.len())?;
        body.resize(len, 0);
        disk.read(offset_of(overflow.start), &mut body[first as usize..])?;
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(&page[..FRAME_BYTES - 8]);
        hasher.update(&body);
        if checksum != u64::from(hasher.finalize()) {
            break;
        }
        entries.push(Entry { sequence, body, end: 0 });
        pages.extend([place..place + 1, overflow]);
        (place, expected) = (next, sequence.wrapping_add(1));
    }
    Ok((entries, pages))
}

/// The earliest whole record that comes after the one numbered `missing`, as a root for [`read_log`]. Nothing leads to
/// it, so every page that is no array's is looked at.
pub fn search(state: &Committed<impl Disk>, salt: u64, missing: u64) -> io::Result<Option<[u64; 3]>> {
    let (mut later, mut frame) = (Vec::new(), [[0; 8]; 2]);
    for page in (0..state.disk.pages()?).filter(|&page| !state.holds(page)) {
        state.disk.read(offset_of(page), frame.as_flattened_mut())?;
        let [found, sequence] = frame.map(u64::from_le_bytes);
        later.extend((found == salt && sequence > missing).then_some([salt, page, sequence]));
    }
    later.sort_by_key(|&[.., sequence]| sequence);
    for root in later {
        if !read_log(&state.disk, root)?.0.is_empty() {
            return Ok(Some(root));
        }
    }
    Ok(None)
}
