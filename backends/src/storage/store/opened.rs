//! The extents that a writer has mapped.
//!
//! The file must not change under a mapping, but where the mapping has a copy of its own. So a mapped extent is
//! not mapped twice, is not used again, and is changed only to what that very mapping holds.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Weak};

use super::committed::Committed;
use super::disk::{Disk, PAGE_BYTES};
use super::format::Extent;
use crate::storage::mmap::Mapped;

/// By first page. An entry outlives its mapping, to tell that the array was read.
#[derive(Debug, Default)]
pub struct Opened(BTreeMap<u64, Entry>);

#[derive(Debug)]
struct Entry {
    extent: Extent,
    mapping: Weak<Mapped>,
    /// Pages of the array of which the mapping has a copy, that it may no longer need.
    copied: BTreeSet<u64>,
}

impl Opened {
    pub fn insert(&mut self, extent: Extent, mapping: Weak<Mapped>) {
        if extent.bytes > 0 {
            self.0.insert(extent.first, Entry { extent, mapping, copied: BTreeSet::new() });
        }
    }

    pub fn remove(&mut self, extent: &Extent) {
        self.0.remove(&extent.first);
    }

    pub fn was_read(&self, extent: &Extent) -> bool {
        self.0.get(&extent.first).is_some_and(|entry| entry.extent == *extent)
    }

    pub fn mapping(&self, extent: &Extent) -> Option<Arc<Mapped>> {
        self.0.get(&extent.first).filter(|entry| entry.extent == *extent)?.mapping.upgrade()
    }

    pub fn is_any_mapped(&self) -> bool {
        self.0.values().any(|entry| entry.mapping.strong_count() > 0)
    }

    /// Notes that `page` of the file may now be as its mapping has it.
    pub fn note_copy(&mut self, page: u64) {
        if let Some((first, entry)) = self.0.range_mut(..=page).next_back()
            && page - first < entry.extent.data_pages()
            && entry.mapping.strong_count() > 0
        {
            entry.copied.insert(page - first);
        }
    }

    /// Gives the system back the copies that equal the file, among `bytes`, which are the array in `extent`.
    pub fn give_back(&mut self, extent: &Extent, bytes: &[u8], state: &Committed<impl Disk>) {
        let is_whole =
            |mapped: &Arc<Mapped>| mapped.map.as_ptr() == bytes.as_ptr() && mapped.map.len() == bytes.len();
        let Some(mapped) = self.mapping(extent).filter(is_whole) else { return };
        let copied = self.0.get_mut(&extent.first).map(|entry| std::mem::take(&mut entry.copied));
        let is_in_place = |&index: &u64| {
            let (page, copy) = (extent.first + index, bytes.chunks(PAGE_BYTES).nth(index as usize));
            !state.pending.contains_key(&page)
                && copy
                    .zip(state.disk.read_page(page).ok())
                    .is_some_and(|(copy, stored)| stored.starts_with(copy))
        };
        let pages: Vec<u64> = copied.into_iter().flatten().filter(is_in_place).collect();
        for run in pages.chunk_by(|a, b| a + 1 == *b) {
            let start = run[0] as usize * PAGE_BYTES;
            #[allow(unsafe_code)]
            // SAFETY: these pages were just found equal to the file's, and the borrow keeps them so.
            unsafe {
                mapped.drop_copies(&bytes[start..bytes.len().min(start + run.len() * PAGE_BYTES)]);
            }
        }
    }
}
