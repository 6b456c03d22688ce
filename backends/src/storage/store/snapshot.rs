//! A store opened for reading, and the loading of structures from any store.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};
use std::{io, slice};

use aram_core::{Array, Block, Element, Error, Memory, Persistent, SavedParts};

use super::committed::Committed;
use super::copy;
use super::disk::{PAGE_BYTES, offset_of};
use super::format::Extent;
use super::journal::Journal;
use super::recovery::{self, Fault, Recovered};
use super::steps::{ArrayRecord, Record};
use crate::storage::draft::{Draft, copy_access};
use crate::storage::file::{self, Locked};
use crate::storage::mmap::{Mapped, Mapping};

/// An array that is at most this part of `ulimit -d` is not worth a copy: a graph has up to eight.
const DATA_LIMIT_SHARE: u64 = 16;

/// The last commit of a [`Store`](super::Store), for reading. Any number of snapshots may share a file, but
/// no writer.
#[derive(Debug)]
pub struct Snapshot {
    source: Source,
    state: Committed<Arc<Locked>>,
}

/// A name in a store.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing {
    /// The name.
    pub name: String,
    /// What it holds, such as `vector<u64>`.
    pub layout: String,
    /// The length of each of its arrays.
    pub lens: Vec<u64>,
    /// The size of its arrays.
    pub bytes: u64,
}

impl Snapshot {
    /// Opens a store. It writes nothing, even after a crash.
    ///
    /// # Errors
    /// [`Error::InvalidFile`] if it is no store, is of a newer version, or its header, catalog or log is damaged.
    /// [`Error::Storage`] if it cannot be read; while a writer has it, the cause is an [`io::Error`] of the
    /// kind `ResourceBusy`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let source = Source(path.as_ref().to_owned());
        Ok(Self { state: source.recover(false)?.state, source })
    }

    /// What the store holds, in order of name.
    pub fn list(&self) -> Vec<Listing> {
        list(&self.state)
    }

    /// The structure called `name`, mapped into `memory`. Changes to it do not reach the file.
    ///
    /// The system counts such a mapping against `ulimit -d`. So under that limit a large array is mapped from a
    /// temporary copy, which writes its pages that are not zero.
    ///
    /// # Errors
    /// [`Error::InvalidFile`] if there is none, or it has another type, or is damaged in a way that shows at once.
    pub fn load<T: Persistent<M>, M: Memory>(&self, memory: &M, name: &str) -> Result<T, Error> {
        self.source.load(&self.state, memory, name, None)
    }

    /// Reads every page, and checks it against its checksum.
    ///
    /// # Errors
    /// [`Error::InvalidFile`], with the name and the place of the first damage.
    pub fn verify(&self) -> Result<(), Error> {
        self.source.verify(&self.state)
    }
}

pub fn list(state: &Committed<Arc<Locked>>) -> Vec<Listing> {
    let listings = state.catalog.iter().map(|(name, record)| Listing {
        name: name.clone(),
        layout: record.layout.clone(),
        lens: record.arrays.iter().map(|array| array.len).collect(),
        bytes: record.arrays.iter().map(|array| array.extent.bytes).sum(),
    });
    listings.collect()
}

/// Hears of each array that is loaded: its logical address, its extent, and its mapping.
/// Only a writer has one.
pub type OnLoad<'a> = Option<&'a mut dyn FnMut(u64, Extent, Weak<Mapped>)>;

/// The path of a store, for errors.
#[derive(Clone, Debug)]
pub struct Source(pub PathBuf);

impl Source {
    pub fn failed(&self, action: &str, cause: io::Error) -> Error {
        Error::storage(format!("{action} {}", self.0.display()), cause)
    }

    pub fn invalid(&self, reason: String) -> Error {
        Error::InvalidFile { file: self.0.display().to_string(), reason }
    }

    /// Makes a store of `structures` here. The file appears whole, or not at all, and if it is a copy of an `original`,
    /// with the owner and the permissions of that.
    pub fn create<'a>(
        &self,
        original: Option<&Locked>,
        structures: impl IntoIterator<Item = (&'a String, &'a Record, &'a Committed<Arc<Locked>>)>,
    ) -> Result<Journal<Arc<Locked>>, Error> {
        let create = || {
            // It is refused again at the end, but a copy may be long.
            if self.0.exists() {
                return Err(io::Error::new(io::ErrorKind::AlreadyExists, "the file exists already"));
            }
            let (file, draft) = Draft::create(&self.0, original.is_some())?;
            let journal = copy::store_in(file, structures)?;
            original.map_or(Ok(()), |original| copy_access(original, &journal.state.disk))?;
            draft.name(&journal.state.disk).map(|()| journal)
        };
        create().map_err(|cause| self.failed("create", cause))
    }

    pub fn recover(&self, writable: bool) -> Result<Recovered<Arc<Locked>>, Error> {
        let file = file::open(&self.0, writable).map_err(|cause| self.failed("open", cause))?;
        if writable {
            file::prepare_for_small_writes(&file).map_err(|cause| self.failed("open", cause))?;
        }
        recovery::recover(Arc::new(file)).map_err(|fault| self.error_of(fault))
    }

    pub fn error_of(&self, fault: Fault) -> Error {
        match fault {
            Fault::Invalid(reason) => self.invalid(reason),
            Fault::Io(cause) => self.failed("read", cause),
        }
    }

    pub fn verify(&self, state: &Committed<Arc<Locked>>) -> Result<(), Error> {
        let damage = state.find_damage().map_err(|cause| self.failed("read", cause))?;
        damage.map_or(Ok(()), |reason| Err(self.invalid(reason)))
    }

    pub fn load<T: Persistent<M>, M: Memory>(
        &self,
        state: &Committed<Arc<Locked>>,
        memory: &M,
        name: &str,
        on_load: OnLoad<'_>,
    ) -> Result<T, Error> {
        let record = state
            .catalog
            .get(name)
            .ok_or_else(|| self.invalid(format!("it holds nothing called {name:?}")))?;
        let mut wanted = String::new();
        T::describe(&mut wanted);
        if record.layout != wanted {
            return Err(self.invalid(format!("{name:?} is {:?}, not {wanted:?}", record.layout)));
        }
        let (numbers, arrays) = (record.numbers.iter(), record.arrays.iter());
        T::restore(&mut Loader { source: self, state, memory, name, numbers, arrays, on_load }).map_err(
            |error| match error {
                Error::InvalidInput { reason } => self.invalid(format!("{name:?} is damaged: {reason}")),
                other => other,
            },
        )
    }
}

struct Loader<'a, 'b, M> {
    source: &'a Source,
    state: &'a Committed<Arc<Locked>>,
    memory: &'a M,
    name: &'a str,
    numbers: slice::Iter<'a, u64>,
    arrays: slice::Iter<'a, ArrayRecord>,
    on_load: OnLoad<'b>,
}

/// Apart from `Loader`, which is compiled for each memory.
impl Committed<Arc<Locked>> {
    /// A block with the `len` bytes that were committed in `extent`.
    fn map(&self, extent: &Extent, len: usize, is_writer: bool) -> io::Result<(Block, Weak<Mapped>)> {
        let file = &self.disk;
        let bytes = offset_of(extent.first)..offset_of(extent.pages().end);
        if !is_writer && file::data_limit().is_some_and(|limit| extent.bytes > limit / DATA_LIMIT_SHARE) {
            return Ok((self.map_copy(extent, len)?, Weak::new()));
        }
        // A copy of the file may be sparse.
        if is_writer {
            file::fill_holes(file, bytes.clone())
        } else {
            file::check_holes(file, bytes.clone())
        }?;
        let (mut block, mapping) = Mapping::private(file, bytes.start, len, is_writer)?;
        for (&page, _) in self.pending.range(extent.first..extent.first + extent.data_pages()) {
            let target = block.as_mut().chunks_mut(PAGE_BYTES).nth((page - extent.first) as usize);
            let target = target.expect("the page is the array's");
            target.copy_from_slice(&self.page(page)?[..target.len()]);
        }
        Ok((block, mapping))
    }

    fn map_copy(&self, extent: &Extent, len: usize) -> io::Result<Block> {
        let copy = tempfile::tempfile()?;
        file::reserve(&copy, 0..offset_of(extent.data_pages()))?;
        for index in 0..extent.data_pages() {
            let page = self.page(extent.first + index)?;
            if *page != [0; PAGE_BYTES] {
                file::write_at(&copy, offset_of(index), &*page)?;
            }
        }
        Mapping::shared(&copy)?.cut(len, 1, None).ok_or_else(|| io::Error::other("the copy came out short"))
    }
}

impl<M: Memory> SavedParts<M> for Loader<'_, '_, M> {
    fn memory(&self) -> &M {
        self.memory
    }

    fn number(&mut self) -> Result<u64, Error> {
        self.numbers.next().copied().ok_or_else(|| Error::invalid_input("a number is missing"))
    }

    fn array<T: Element>(&mut self) -> Result<Array<T, M>, Error> {
        let &ArrayRecord { extent, len, capacity, .. } =
            self.arrays.next().ok_or_else(|| Error::invalid_input("an array is missing"))?;
        if capacity.checked_mul(size_of::<T>() as u64) != Some(extent.bytes) || len > capacity {
            return Err(Error::invalid_input("an array has the wrong size"));
        }
        let too_large = |_| Error::OutOfMemory { bytes: extent.bytes.into() };
        let (bytes, capacity) =
            (extent.bytes.try_into().map_err(too_large)?, capacity.try_into().map_err(too_large)?);
        let mapped = self.state.map(&extent, bytes, self.on_load.is_some());
        let (block, mapping) = mapped.map_err(|cause| self.source.failed("map", cause))?;
        let mut array = Array::from_block(self.memory, block, capacity)?.named(self.name);
        if let Some(on_load) = &mut self.on_load {
            on_load(array.address(), extent, mapping);
        }
        array.set_len(len as usize);
        Ok(array)
    }
}
