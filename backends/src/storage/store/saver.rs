//! Turns structures into records, and their arrays into new extents or changes.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io;

use aram_core::__private::ArrayPart;
use aram_core::{Context, Parts};

use super::disk::Disk;
use super::draft::{Draft, page_of};
use super::format::Extent;
use super::named::Structure;
use super::opened::Opened;
use super::steps::{ArrayRecord, Record};
use super::tracker::Tracker;

pub struct Saver<'a> {
    pub context: &'a Context,
    pub tracker: &'a RefCell<Tracker>,
    pub opened: &'a mut Opened,
    /// The extent of each array saved so far, by its address.
    pub settled: BTreeMap<u64, Extent>,
}

/// Shows `visit` the arrays of `structure`, and returns its layout and its numbers.
pub fn visit_arrays(structure: &dyn Structure, visit: &mut dyn FnMut(ArrayPart<'_>)) -> (String, Vec<u64>) {
    let (mut layout, mut numbers) = (String::new(), Vec::new());
    structure.save(&mut layout, &mut Parts::__new(&mut numbers, visit));
    (layout, numbers)
}

impl Saver<'_> {
    pub fn save(
        &mut self,
        draft: &mut Draft<'_, impl Disk>,
        structure: &dyn Structure,
    ) -> io::Result<Record> {
        let mut arrays = Vec::new();
        let (layout, numbers) = visit_arrays(structure, &mut |part| {
            let (len, capacity) = (part.len as u64, part.capacity as u64);
            arrays.push(self.save_array(draft, &part).map(|(extent, digest)| ArrayRecord {
                extent,
                len,
                capacity,
                digest,
            }));
        });
        Ok(Record { layout, numbers, arrays: arrays.into_iter().collect::<io::Result<_>>()? })
    }

    fn save_array(
        &mut self,
        draft: &mut Draft<'_, impl Disk>,
        part: &ArrayPart<'_>,
    ) -> io::Result<(Extent, u64)> {
        let add = |draft: &mut Draft<'_, _>| {
            draft.add_array(part.bytes.len() as u64, |index| Ok(page_of(part.bytes, index)))
        };
        if part.bytes.is_empty() {
            return add(draft);
        }
        // A custom `Memory` can claim any context and address, but not the place of a mapping.
        let is_itself = |extent: Extent| {
            extent.bytes == part.bytes.len() as u64
                && self
                    .opened
                    .mapping(&extent)
                    .is_none_or(|mapped| mapped.map.as_ptr() == part.bytes.as_ptr())
        };
        let tracker = self.tracker.borrow();
        let tracked = tracker.arrays.get(&part.address).filter(|tracked| {
            part.is_large_in(self.context)
                && !self.settled.contains_key(&part.address)
                && tracked.extent.is_none_or(is_itself)
        });
        let reason = "an array is listed twice, or was not made in this store";
        let tracked = tracked.ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, reason))?;
        let saved = match tracked.extent {
            None => add(draft)?,
            Some(extent) => {
                let mut pages: Vec<u64> = tracked.written.iter().copied().collect();
                // The attribute reports the writes that it sees, but a commit must not depend on its seeing all.
                for index in tracked.exposed().filter(|index| !tracked.written.contains(index)) {
                    pages.extend(
                        (draft.state.page(extent.first + index)? != page_of(part.bytes, index))
                            .then_some(index),
                    );
                }
                pages.sort_unstable();
                pages.iter().for_each(|index| self.opened.note_copy(extent.first + index));
                (extent, draft.change_array(&extent, part.bytes, &pages)?)
            }
        };
        self.settled.insert(part.address, saved.0);
        Ok(saved)
    }
}
