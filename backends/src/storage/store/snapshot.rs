//! A store opened for reading, and the loading of structures from any store.

use std::{
    io,
    path::{Path, PathBuf},
    slice,
    sync::{Arc, Weak},
};

use aram_core::{Array, Element, Error, Memory, Persistent, SavedParts};

use super::{
    committed::{Committed, Fault},
    disk::{PAGE_BYTES, offset_of},
    format::{ArrayRecord, Extent},
};
use crate::storage::{
    file::{self, Locked},
    mmap::{Mapped, Mapping},
};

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
    /// [`Error::InvalidFile`] if it is no store, is of a newer version, or its header or catalog is damaged.
    /// [`Error::Storage`] if it cannot be read; while a writer has it, the cause is an [`io::Error`] of the
    /// kind `ResourceBusy`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let source = Source(path.as_ref().to_owned());
        Ok(Self { state: source.recover(false)?, source })
    }

    /// What the store holds, in order of name.
    pub fn list(&self) -> Vec<Listing> {
        list(&self.state)
    }

    /// The structure called `name`, mapped into `memory`. Changes to it do not reach the file.
    ///
    /// # Errors
    /// [`Error::InvalidFile`] if there is none, or it has another type, or is damaged in a way that shows at once.
    pub fn load<T: Persistent<M>, M: Memory>(&self, memory: &M, name: &str) -> Result<T, Error> {
        self.source.load(&self.state, memory, name, &mut |_, _, _| {})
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
pub type OnLoad<'a> = &'a mut dyn FnMut(u64, Extent, Weak<Mapped>);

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

    pub fn recover(&self, writable: bool) -> Result<Committed<Arc<Locked>>, Error> {
        let file = file::open(&self.0, writable).map_err(|cause| self.failed("open", cause))?;
        if writable {
            file::prepare_for_small_writes(&file).map_err(|cause| self.failed("open", cause))?;
        }
        Committed::recover(Arc::new(file)).map_err(|fault| match fault {
            Fault::Invalid(reason) => self.invalid(reason),
            Fault::Io(cause) => self.failed("read", cause),
        })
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

impl<M: Memory> SavedParts<M> for Loader<'_, '_, M> {
    fn memory(&self) -> &M {
        self.memory
    }

    fn number(&mut self) -> Result<u64, Error> {
        self.numbers.next().copied().ok_or_else(|| Error::invalid_input("a number is missing"))
    }

    fn array<T: Element>(&mut self) -> Result<Array<T, M>, Error> {
        let &ArrayRecord { extent, len, capacity } =
            self.arrays.next().ok_or_else(|| Error::invalid_input("an array is missing"))?;
        if capacity.checked_mul(size_of::<T>() as u64) != Some(extent.bytes) || len > capacity {
            return Err(Error::invalid_input("an array has the wrong size"));
        }
        let too_large = |_| Error::OutOfMemory { bytes: extent.bytes.into() };
        let (bytes, capacity) =
            (extent.bytes.try_into().map_err(too_large)?, capacity.try_into().map_err(too_large)?);
        let mapped = Mapping::private(&self.state.disk, offset_of(extent.first), bytes);
        let (mut block, mapping) = mapped.map_err(|cause| self.source.failed("map", cause))?;
        for (page, image) in self.state.pending.range(extent.first..extent.first + extent.data_pages()) {
            let target = block
                .as_mut()
                .chunks_mut(PAGE_BYTES)
                .nth((page - extent.first) as usize)
                .expect("the page is the array's");
            target.copy_from_slice(&image[..target.len()]);
        }
        let mut array = Array::from_block(self.memory, block, capacity)?.named(self.name);
        (self.on_load)(array.address(), extent, mapping);
        array.set_len(len as usize);
        Ok(array)
    }
}
