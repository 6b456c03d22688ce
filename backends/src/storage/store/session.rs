//! A store that is open for writing: which names are in use, and what a commit must hold.

use std::{
    cell::{Cell, RefCell},
    collections::{BTreeMap, BTreeSet},
    io,
    rc::Rc,
    sync::{Arc, Weak},
};

use aram_core::{__private::ArrayPart, Context, Error, Parts};

use super::{
    disk::PAGE_BYTES,
    format::{ArrayRecord, Extent, Record},
    journal::{Draft, Journal},
    named::{Committable, Ticket},
    snapshot::Source,
    tracker::{Tracked, Tracker},
};
use crate::storage::{file::Locked, mmap::Mapped};

#[derive(Debug)]
pub struct Session {
    pub source: Source,
    pub journal: Journal<Arc<Locked>>,
    pub most_uncommitted_bytes: u64,
    /// The file must not change under a mapping but where the mapping has a copy of its own. So a mapped
    /// extent is neither mapped twice nor used again.
    pub mappings: Vec<(Extent, Weak<Mapped>)>,
    unheld: Vec<Extent>,
    tickets: BTreeMap<String, Rc<Ticket>>,
    removed: BTreeSet<String>,
}

impl Session {
    pub fn new(source: Source, journal: Journal<Arc<Locked>>) -> Self {
        let (mappings, unheld, tickets, removed) = Default::default();
        Self { source, journal, most_uncommitted_bytes: 1 << 30, mappings, unheld, tickets, removed }
    }

    pub fn issue(&mut self, name: &str, is_changed: bool) -> Rc<Ticket> {
        let ticket = Rc::new(Ticket { name: name.to_owned(), is_changed: Cell::new(is_changed) });
        self.tickets.insert(name.to_owned(), ticket.clone());
        ticket
    }

    pub fn admit(&mut self, name: &str) -> Result<Rc<Ticket>, Error> {
        if self.is_open(name) || self.record(name).is_some() {
            return Err(Error::invalid_input(format!("the store holds {name:?} already")));
        }
        Ok(self.issue(name, true))
    }

    fn require_closed(&self, name: &str) -> Result<(), Error> {
        let mut arrays = self.record(name).into_iter().flat_map(|record| &record.arrays);
        if self.is_open(name) || arrays.any(|array| self.is_mapped(array.extent)) {
            return Err(Error::invalid_input(format!("{name:?} is open: drop it first")));
        }
        Ok(())
    }

    pub fn require_present(&self, name: &str) -> Result<(), Error> {
        match self.removed.contains(name) {
            true => Err(Error::invalid_input(format!("{name:?} has been removed"))),
            false => self.require_closed(name),
        }
    }

    pub fn remove(&mut self, name: &str) -> Result<(), Error> {
        self.require_closed(name)?;
        if self.tickets.remove(name).is_none() && self.record(name).is_none() {
            return Err(Error::invalid_input(format!("the store holds nothing called {name:?}")));
        }
        self.removed.insert(name.to_owned());
        Ok(())
    }

    pub fn commit<M>(
        &mut self,
        context: &Context,
        tracker: &RefCell<Tracker>,
        structures: &[&dyn Committable<M>],
    ) -> Result<(), Error> {
        self.require_complete(tracker, structures)?;
        self.release_unmapped();
        let mut saver = Saver { context, tracker, settled: BTreeMap::new() };
        let committed = self.journal.commit(|journal, draft| {
            let mut records: BTreeMap<_, _> = self.removed.iter().map(|name| (name, None)).collect();
            for structure in structures {
                records.insert(&structure.ticket().name, Some(saver.save(journal, draft, *structure)?));
            }
            for (name, record) in journal.state.catalog.iter().filter(|(name, _)| !records.contains_key(name))
            {
                if record.arrays.iter().any(|array| saver.has_touched(array.extent)) {
                    let reason = format!(
                        "an array of {name:?} has changed or moved, so it must be part of the commit"
                    );
                    return Err(io::Error::new(io::ErrorKind::InvalidInput, reason));
                }
            }
            records.into_iter().for_each(|(name, record)| journal.name(draft, name, record));
            Ok(())
        });
        let unheld = committed.map_err(|cause| match cause.kind() {
            io::ErrorKind::InvalidInput => Error::invalid_input(cause.to_string()),
            _ => self.source.failed("commit to", cause),
        })?;
        let mut tracker = tracker.borrow_mut();
        saver.settled.into_iter().for_each(|(address, extent)| tracker.settle(address, extent));
        unheld.iter().for_each(|&extent| tracker.unsettle(extent));
        self.unheld.extend(unheld);
        self.removed.clear();
        structures.iter().for_each(|structure| structure.ticket().is_changed.set(false));
        Ok(())
    }

    fn require_complete<M>(
        &self,
        tracker: &RefCell<Tracker>,
        structures: &[&dyn Committable<M>],
    ) -> Result<(), Error> {
        let is_listed = |ticket| structures.iter().any(|structure| Rc::ptr_eq(structure.ticket(), ticket));
        let is_ours =
            |ticket: &Rc<Ticket>| self.tickets.get(&ticket.name).is_some_and(|ours| Rc::ptr_eq(ours, ticket));
        let pages: usize = tracker.borrow().arrays.values().map(|array| array.written.len()).sum();
        let (bytes, most) = (pages as u64 * PAGE_BYTES as u64, self.most_uncommitted_bytes);
        let reason = if let Some(foreign) = structures.iter().find(|structure| !is_ours(structure.ticket())) {
            format!("{:?} belongs to another store", foreign.ticket().name)
        } else if let Some(Ticket { name, .. }) =
            self.tickets.values().find(|it| it.is_changed.get() && !is_listed(it)).map(|it| &**it)
        {
            match self.is_open(name) {
                true => format!("{name:?} has changed, so it must be part of the commit"),
                false => format!(
                    "{name:?} was changed and dropped: to give its changes up, get it again or remove it"
                ),
            }
        } else if bytes > most {
            format!(
                "{bytes} bytes of pages have changed, but the limit is {most}: commit more often, or call `limit_uncommitted`"
            )
        } else {
            return Ok(());
        };
        Err(Error::invalid_input(reason))
    }

    fn release_unmapped(&mut self) {
        self.mappings.retain(|(_, mapping)| mapping.strong_count() > 0);
        for extent in std::mem::take(&mut self.unheld) {
            match self.is_mapped(extent) {
                true => self.unheld.push(extent),
                false => self.journal.state.space.release(extent.pages()),
            }
        }
    }

    fn record(&self, name: &str) -> Option<&Record> {
        self.journal.state.catalog.get(name).filter(|_| !self.removed.contains(name))
    }

    fn is_open(&self, name: &str) -> bool {
        self.tickets.get(name).is_some_and(|ticket| Rc::strong_count(ticket) > 1)
    }

    fn is_mapped(&self, extent: Extent) -> bool {
        self.mappings.iter().any(|(mapped, mapping)| *mapped == extent && mapping.strong_count() > 0)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        // Every commit is durable without this.
        let _ = self.journal.close();
    }
}

/// Turns structures into records, and their arrays into new extents or changes.
struct Saver<'a> {
    context: &'a Context,
    tracker: &'a RefCell<Tracker>,
    /// The extent of each array saved so far, by its address.
    settled: BTreeMap<u64, Extent>,
}

impl Saver<'_> {
    /// Whether the array in `extent` was written, or saved in this commit.
    fn has_touched(&self, extent: Extent) -> bool {
        let is_written = |array: &Tracked| array.extent == Some(extent) && !array.written.is_empty();
        self.settled.values().any(|&saved| saved == extent)
            || self.tracker.borrow().arrays.values().any(is_written)
    }

    fn save<M>(
        &mut self,
        journal: &mut Journal<Arc<Locked>>,
        draft: &mut Draft,
        structure: &dyn Committable<M>,
    ) -> io::Result<Record> {
        let (mut layout, mut numbers, mut arrays) = (String::new(), Vec::new(), Vec::new());
        let mut visit = |part: ArrayPart<'_>| {
            let (len, capacity) = (part.len as u64, part.capacity as u64);
            arrays.push(self.save_array(journal, draft, part).map(|extent| ArrayRecord {
                extent,
                len,
                capacity,
            }));
        };
        structure.save(&mut layout, &mut Parts::__new(&mut numbers, &mut visit));
        Ok(Record { layout, numbers, arrays: arrays.into_iter().collect::<io::Result<_>>()? })
    }

    fn save_array(
        &mut self,
        journal: &mut Journal<Arc<Locked>>,
        draft: &mut Draft,
        part: ArrayPart<'_>,
    ) -> io::Result<Extent> {
        if part.bytes.is_empty() {
            return Ok(Extent { first: 0, bytes: 0, born: 0 });
        }
        let tracker = self.tracker.borrow();
        let tracked = tracker
            .arrays
            .get(&part.address)
            .filter(|_| part.is_large_in(self.context) && !self.settled.contains_key(&part.address));
        let reason = "an array is listed twice, or was not made in this store";
        let tracked = tracked.ok_or_else(|| io::Error::new(io::ErrorKind::InvalidInput, reason))?;
        let extent = match tracked.extent {
            None => journal.add_array(draft, part.bytes)?,
            Some(extent) => {
                let mut pages: Vec<u64> = tracked.written.iter().copied().collect();
                pages.sort_unstable();
                journal.change_array(draft, &extent, part.bytes, &pages).map(|()| extent)?
            }
        };
        self.settled.insert(part.address, extent);
        Ok(extent)
    }
}
