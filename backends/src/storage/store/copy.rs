//! A new file with the structures of another, and no free pages: a backup, a compaction or a salvage.

use std::hash::{BuildHasher, RandomState};
use std::io;

use std::sync::Arc;

use super::committed::Committed;
use super::journal::Journal;
use super::steps::Record;
use crate::storage::file::Locked;

pub type File = Arc<Locked>;

/// A closed store of `structures`, in a `file` that is empty.
pub fn store_in<'a>(
    file: Locked,
    structures: impl IntoIterator<Item = (&'a String, &'a Record, &'a Committed<File>)>,
) -> io::Result<Journal<File>> {
    let mut journal = Journal::create(Arc::new(file), RandomState::new().hash_one(()))?;
    journal.commit(|draft| {
        structures.into_iter().try_for_each(|(name, record, state)| draft.copy(name, record, state))
    })?;
    journal.close()?;
    Ok(journal)
}

pub fn structures_of(state: &Committed<File>) -> impl Iterator<Item = (&String, &Record, &Committed<File>)> {
    state.catalog.iter().map(move |(name, record)| (name, record, state))
}
