//! Named structures in one file, changed all together or not at all.

mod committed;
mod copy;
mod damage;
mod disk;
mod draft;
mod format;
mod journal;
mod log;
mod named;
mod opened;
mod recovery;
mod salvage;
mod saver;
mod session;
mod snapshot;
mod space;
mod steps;
#[cfg(test)]
mod tests;
mod tracker;
mod version1;

use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use aram_core::{Error, Event, Memory, Persistent};

use super::file;
use crate::forward_storage;
pub(super) use format::MAGIC;
use journal::Limits;
pub use named::{Committable, Named};
use session::Session;
use snapshot::Source;
pub use snapshot::{Listing, Snapshot};
use tracker::Tracker;

/// A file of named arrays and structures. After a kill or a power cut it holds exactly the last
/// [`commit`](Self::commit) that returned, or the one under way.
///
/// It is a [`Memory`] that wraps another. New arrays and scratch space lie in that one, and reach the file
/// only when they are committed under a name; those that are opened are mapped from the file.
///
/// ```
/// use aram::{collections::{OrderedMap, Vector}, prelude::*, store::Store};
///
/// # let directory = tempfile::tempdir().unwrap();
/// # let path = directory.path().join("bank.aram");
/// let store = Store::create(Ram::default(), &path)?;
/// let mut balances = store.add("balances", OrderedMap::new(&store)?)?;
/// let mut history = store.add("history", Vector::new(&store)?)?;
/// balances.insert(7u64, 250i64)?;
/// history.push(7u64)?;
/// store.commit(&[&balances, &history])?;
/// drop((balances, history, store));
///
/// let store = Store::open(Ram::default(), &path)?;
/// let balances = store.get::<OrderedMap<u64, i64, _>>("balances")?;
/// assert_eq!(balances.get(&7), Some(250));
/// # Ok::<(), aram::Error>(())
/// ```
///
/// The file stays locked until the store and all of its arrays are dropped.
#[derive(Clone, Debug)]
pub struct Store<M> {
    inner: M,
    tracker: Rc<RefCell<Tracker>>,
    session: Rc<RefCell<Session>>,
}

impl<M: Memory> Store<M> {
    /// Creates an empty store. The file appears whole, or not at all.
    ///
    /// # Errors
    /// [`Error::Storage`] if the file exists already, or cannot be written.
    pub fn create(inner: M, path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::new(inner, Session::create(path.as_ref())?))
    }

    /// Opens a store for writing. It writes nothing before the first commit, even after a crash. That commit
    /// also brings a store of an older version up to date.
    ///
    /// # Errors
    /// As for [`Snapshot::open`], but a reader is an obstacle too: there is one writer at a time.
    pub fn open(inner: M, path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::new(inner, Session::open(path.as_ref())?))
    }

    fn new(inner: M, session: Session) -> Self {
        Self { inner, tracker: Rc::default(), session: Rc::new(RefCell::new(session)) }
    }

    /// The wrapped backend.
    pub fn inner(&self) -> &M {
        &self.inner
    }

    /// What the last commit holds, in order of name.
    pub fn list(&self) -> Vec<Listing> {
        snapshot::list(&self.session.borrow().journal.state)
    }

    /// Gives `value`, which was made in this store, a name from the next commit on.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if the name is taken.
    pub fn add<T: Persistent<Self>>(&self, name: &str, value: T) -> Result<Named<T>, Error> {
        Ok(Named { value, ticket: self.session.borrow_mut().admit(name)? })
    }

    /// The structure called `name`, as it was last committed. Nothing is copied or written.
    ///
    /// # Errors
    /// As for [`Snapshot::load`], and [`Error::InvalidInput`] if it is open already.
    pub fn get<T: Persistent<Self>>(&self, name: &str) -> Result<Named<T>, Error> {
        let session = &mut *self.session.borrow_mut();
        session.require_present(name)?;
        // An array that was committed here and has been moved out of its structure loses the place.
        let mut on_load = |address, extent, mapping| {
            self.tracker.borrow_mut().settle(address, extent);
            session.opened.insert(extent, mapping);
        };
        let value = session.source.load(&session.journal.state, self, name, Some(&mut on_load))?;
        Ok(Named { value, ticket: session.issue(name, false) })
    }

    /// Removes `name` with the next commit. Its pages are used again.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if there is no such name, or it is open.
    pub fn remove(&self, name: &str) -> Result<(), Error> {
        self.session.borrow_mut().remove(name)
    }

    /// Makes `structures` durable as they are now, all together, and waits for the device.
    ///
    /// For p changed pages it writes at most 2.2p + 16, and far fewer if little of each page changed. A new
    /// array's pages are written once, unless they are zero. What was passed as a `&mut [T]` to a function under
    /// `#[aram(slices)]` is compared with the file, and so takes time even if it has not changed.
    ///
    /// # Errors
    /// After any error, the last commit stands or this one does.
    /// - [`Error::InvalidInput`] if a changed structure is left out, or was dropped: [`get`](Self::get) it
    ///   again to give up its changes. Likewise if an array is not of this store, or more than the
    ///   [limit](Self::limit_uncommitted) has changed.
    /// - [`Error::Storage`] if the disk is full, and then the last commit stands and this one can be tried
    ///   again; if it would carry damage over; or if the device fails, and then the store must be opened again.
    pub fn commit(&self, structures: &[&dyn Committable<Self>]) -> Result<(), Error> {
        let structures: Vec<_> =
            structures.iter().map(|structure| structure as &dyn named::Structure).collect();
        self.session.borrow_mut().commit(self.context(), &self.tracker, &structures)
    }

    /// Sets how many bytes of pages may change between commits; at first 1 GiB. They wait in RAM, and a commit
    /// needs up to twice as much again. New arrays do not count.
    pub fn limit_uncommitted(&self, bytes: u64) {
        self.session.borrow_mut().most_uncommitted_bytes = bytes;
    }

    /// Sets how many bytes of committed pages may wait in RAM to be written in place; at first 64 MiB. They are
    /// written once the log is twice as large as they are. A higher limit saves writes.
    pub fn limit_resident(&self, bytes: u64) {
        self.session.borrow_mut().journal.limits = Limits::of_resident(bytes);
    }

    /// Checks the last commit as the file holds it: see [`Snapshot::verify`].
    ///
    /// # Errors
    /// As for `Snapshot::verify`.
    pub fn verify(&self) -> Result<(), Error> {
        self.session.borrow().verify()
    }

    /// Copies the last commit to a new store at `path`, which appears whole or not at all, with the same owner and
    /// permissions as far as the system allows. Structures may be
    /// open, and what they have not committed is left out.
    ///
    /// # Errors
    /// [`Error::Storage`] if `path` exists or cannot be written, or if a structure is damaged.
    pub fn backup(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.session.borrow().backup(path.as_ref())
    }

    /// Makes the file as small as its structures allow. It writes a copy beside the file, and puts that in its
    /// place, so it needs that much room on the disk.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if a structure is open, and otherwise as for [`backup`](Self::backup). The store is
    /// then as it was.
    pub fn compact(&self) -> Result<(), Error> {
        self.session.borrow_mut().compact(&self.tracker)
    }
}

impl Store<aram_core::Ram> {
    /// Copies each structure that is whole in the store at `damaged` to a new store at `path`, and returns the
    /// names of those that are not. Each is as some commit left it, but they need not be of the same commit.
    ///
    /// # Errors
    /// [`Error::InvalidFile`] if the damage may have held names that are now unknown. The new store is made even then,
    /// with what could be rescued. Otherwise as for [`Snapshot::open`] if both copies of the header are lost, and as for
    /// [`backup`](Self::backup).
    pub fn salvage(damaged: impl AsRef<Path>, path: impl AsRef<Path>) -> Result<Vec<String>, Error> {
        let source = Source(damaged.as_ref().to_owned());
        let file = Arc::new(file::open(&source.0, false).map_err(|cause| source.failed("open", cause))?);
        let remains = salvage::remains(file.clone()).map_err(|fault| source.error_of(fault))?;
        let (mut whole, mut lost) = (Vec::new(), Vec::new());
        for name in &remains.names {
            let mut versions =
                remains.states.iter().filter_map(|state| Some((name, state.catalog.get(name)?, state)));
            match versions.find(|(name, record, state)| matches!(state.damage_in(name, record), Ok(None))) {
                Some(version) => whole.push(version),
                None => lost.push(name.clone()),
            }
        }
        let rescued = whole.len();
        Source(path.as_ref().to_owned()).create(Some(&file), whole)?;
        if remains.may_lack_names {
            return Err(source.invalid(format!(
                "its list of names is damaged, so it may have held more than the {rescued} that are now in {}, and \
                 the damaged ones, {lost:?}",
                path.as_ref().display()
            )));
        }
        Ok(lost)
    }
}

impl<M: Memory> Memory for Store<M> {
    forward_storage!();

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        if matches!(
            event,
            Event::Write(_) | Event::Exposed { .. } | Event::Allocated { .. } | Event::Freed { .. }
        ) {
            self.tracker.borrow_mut().observe(&event);
        }
        self.inner.observe(event);
    }
}
