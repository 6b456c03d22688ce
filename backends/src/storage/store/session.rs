//! A store that is open for writing: which names are in use, and what a commit must hold.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use aram_core::{Context, Error};

use super::committed::Committed;
use super::copy::{self, File};
use super::damage::refusal;
use super::disk::PAGE_BYTES;
use super::format::Extent;
use super::journal::Journal;
use super::named::{Structure, Ticket};
use super::opened::Opened;
use super::recovery;
use super::saver::{Saver, visit_arrays};
use super::snapshot::Source;
use super::steps::Record;
use super::tracker::Tracker;
use crate::storage::draft::Draft;
use crate::storage::file;

#[derive(Debug)]
pub struct Session {
    pub source: Source,
    /// The file itself, whatever links lead to it, and wherever the working directory goes.
    place: PathBuf,
    pub journal: Journal<File>,
    pub most_uncommitted_bytes: u64,
    pub opened: Opened,
    /// Extents that are free once they are not mapped.
    unheld: Vec<Extent>,
    tickets: BTreeMap<String, Rc<Ticket>>,
    removed: BTreeSet<String>,
}

impl Session {
    pub fn create(path: &Path) -> Result<Self, Error> {
        let source = Source(path.to_owned());
        source.create(None, []).map(|journal| Self::new(source, journal))
    }

    pub fn open(path: &Path) -> Result<Self, Error> {
        let source = Source(path.to_owned());
        source.recover(true).map(|recovered| Self::new(source, Journal::new(recovered)))
    }

    fn new(source: Source, journal: Journal<File>) -> Self {
        let (opened, unheld, tickets, removed) = Default::default();
        let place = source.0.canonicalize().unwrap_or_else(|_| source.0.clone());
        Self { source, place, journal, most_uncommitted_bytes: 1 << 30, opened, unheld, tickets, removed }
    }

    /// The last commit, unless this is a forked child, whose idea of it may be out of date.
    pub fn state(&self) -> Result<&Committed<File>, Error> {
        match self.journal.state.disk.is_inherited() {
            true => Err(Error::invalid_input("a forked process cannot use its parent's store")),
            false => Ok(&self.journal.state),
        }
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

    pub fn require_present(&self, name: &str) -> Result<(), Error> {
        let mut arrays = self.record(name).into_iter().flat_map(|record| &record.arrays);
        if self.removed.contains(name) {
            Err(Error::invalid_input(format!("{name:?} has been removed")))
        } else if self.is_open(name) || arrays.any(|array| self.opened.mapping(&array.extent).is_some()) {
            Err(open_error(name))
        } else {
            self.state().map(drop)
        }
    }

    pub fn remove(&mut self, name: &str) -> Result<(), Error> {
        if self.is_open(name) {
            return Err(open_error(name));
        }
        if self.tickets.remove(name).is_none() && self.record(name).is_none() {
            return Err(Error::invalid_input(format!("the store holds nothing called {name:?}")));
        }
        self.removed.insert(name.to_owned());
        Ok(())
    }

    pub fn commit(
        &mut self,
        context: &Context,
        tracker: &RefCell<Tracker>,
        structures: &[&dyn Structure],
    ) -> Result<(), Error> {
        self.state()?;
        self.require_complete(tracker, structures)?;
        self.release_unmapped();
        let mut saver = Saver { context, tracker, opened: &mut self.opened, settled: BTreeMap::new() };
        let committed = self.journal.commit(|draft| {
            let mut records: BTreeMap<_, _> = self.removed.iter().map(|name| (name, None)).collect();
            for structure in structures {
                records.insert(&structure.ticket().name, Some(saver.save(draft, *structure)?));
            }
            require_holders(draft.state, &saver, &records)?;
            require_whole(draft.state, &saver, &records, &self.removed)?;
            records.iter().for_each(|(name, record)| draft.name(name, record.as_ref()));
            Ok(())
        });
        let unheld = committed.map_err(|cause| match cause.kind() {
            io::ErrorKind::InvalidInput => Error::invalid_input(cause.to_string()),
            _ => self.source.failed("commit to", cause),
        })?;
        let settled = saver.settled;
        settled.iter().for_each(|(&address, &extent)| tracker.borrow_mut().settle(address, extent));
        unheld.iter().for_each(|&extent| tracker.borrow_mut().unsettle(extent));
        self.unheld.extend(unheld);
        self.removed.clear();
        self.journal.placed.drain(..).for_each(|page| self.opened.note_copy(page));
        for structure in structures {
            structure.ticket().is_changed.set(false);
            visit_arrays(*structure, &mut |part| {
                if let Some(extent) = settled.get(&part.address) {
                    self.opened.give_back(extent, part.bytes, &self.journal.state);
                }
            });
        }
        Ok(())
    }

    pub fn verify(&self) -> Result<(), Error> {
        let (source, state) = (&self.source, self.state()?);
        let found = recovery::recover(state.disk.clone()).map_err(|fault| source.error_of(fault))?.state;
        if found.sequence < state.sequence {
            return Err(source.invalid("its last commit is damaged".into()));
        }
        source.verify(&found)
    }

    pub fn backup(&self, path: &Path) -> Result<(), Error> {
        let state = self.state()?;
        Source(path.to_owned()).create(Some(&state.disk), copy::structures_of(state)).map(drop)
    }

    /// Puts a copy of the last commit with no free pages in the place of the file.
    pub fn compact(&mut self, tracker: &RefCell<Tracker>) -> Result<(), Error> {
        if let Some(name) = self.tickets.keys().find(|name| self.is_open(name)) {
            return Err(open_error(name));
        }
        if self.opened.is_any_mapped() {
            return Err(Error::invalid_input(
                "an array that was moved out of its structure is open: drop it first",
            ));
        }
        let state = self.state()?;
        let replace = || -> io::Result<_> {
            let (file, mut draft) = Draft::create_for(&state.disk, &self.place)?;
            let journal = copy::store_in(file, copy::structures_of(state))?;
            draft.replace(&state.disk, &journal.state.disk)?;
            Ok(journal)
        };
        let mut journal = replace().map_err(|cause| self.source.failed("compact", cause))?;
        state.held.values().for_each(|(array, _)| tracker.borrow_mut().unsettle(array.extent));
        journal.limits = self.journal.limits;
        (self.journal, self.opened, self.unheld) = (journal, Opened::default(), Vec::new());
        // Until the new name is durable, a commit could be lost with it.
        file::sync_name(&self.place, &self.journal.state.disk).map_err(|cause| {
            self.journal.has_failed = true;
            self.source.failed("compact", cause)
        })
    }

    fn require_complete(
        &self,
        tracker: &RefCell<Tracker>,
        structures: &[&dyn Structure],
    ) -> Result<(), Error> {
        let listed: BTreeSet<_> = structures.iter().map(|structure| Rc::as_ptr(structure.ticket())).collect();
        let is_listed = |ticket| listed.contains(&Rc::as_ptr(ticket));
        let is_ours =
            |ticket: &Rc<Ticket>| self.tickets.get(&ticket.name).is_some_and(|ours| Rc::ptr_eq(ours, ticket));
        let pages: usize = tracker.borrow_mut().changed().map(|array| array.written.len()).sum();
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
        for extent in std::mem::take(&mut self.unheld) {
            if self.opened.mapping(&extent).is_some() {
                self.unheld.push(extent);
            } else {
                self.opened.remove(&extent);
                self.journal.space.release(extent.pages());
            }
        }
    }

    fn record(&self, name: &str) -> Option<&Record> {
        self.journal.state.catalog.get(name).filter(|_| !self.removed.contains(name))
    }

    fn is_open(&self, name: &str) -> bool {
        self.tickets.get(name).is_some_and(|ticket| Rc::strong_count(ticket) > 1)
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        if self.state().is_ok() {
            self.release_unmapped();
            // Every commit is durable without this.
            let _ = self.journal.close();
        }
    }
}

fn open_error(name: &str) -> Error {
    Error::invalid_input(format!("{name:?} is open: drop it first"))
}

/// What each name in a commit will stand for.
type Records<'a> = BTreeMap<&'a String, Option<Record>>;

/// Refuses a commit that leaves out a name whose array was written, or is saved under another.
fn require_holders(state: &Committed<File>, saver: &Saver<'_>, records: &Records<'_>) -> io::Result<()> {
    let tracker = &mut *saver.tracker.borrow_mut();
    let touched = tracker.changed().filter_map(|array| array.extent).chain(saver.settled.values().copied());
    match touched.filter_map(|extent| state.holder_of(&extent)).find(|(_, name)| !records.contains_key(name))
    {
        Some((_, name)) => Err(io::Error::new(
            io::ErrorKind::InvalidInput,
            format!("an array of {name:?} has changed or moved, so it must be part of the commit"),
        )),
        None => Ok(()),
    }
}

/// Checks the arrays that were read and that a commit lets go of, as when a structure grows. Their elements may
/// live on in new arrays, whose checksums must not vouch for damage.
fn require_whole(
    state: &Committed<File>,
    saver: &Saver<'_>,
    records: &Records<'_>,
    removed: &BTreeSet<String>,
) -> io::Result<()> {
    let kept: BTreeSet<u64> = saver.settled.values().map(|extent| extent.first).collect();
    for (name, record) in records.keys().filter_map(|&name| state.catalog.get_key_value(name)) {
        for array in record.arrays.iter().filter(|array| !kept.contains(&array.extent.first)) {
            let is_given_up = removed.contains(name) && saver.opened.mapping(&array.extent).is_none();
            if saver.opened.was_read(&array.extent)
                && !is_given_up
                && let Some(damage) = state.damage_in_array(array)?
            {
                return Err(refusal(format!("{name:?} is damaged{damage}")));
            }
        }
    }
    Ok(())
}
