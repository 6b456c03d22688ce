//! Arrays in named files, which outlive the process.

use std::fs::{self, File};
use std::io;
use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};

use aram_core::{Array, Element, Error, Memory, Slice};

use super::header::Header;
use super::mapping::Mapping;
use crate::storage::draft::Draft;
use crate::storage::file::{self, Locked};

/// An array in a named, mapped file. It is used as a [`Slice`], and its accesses are seen by the
/// memory it was opened in: `Mmap`, or any stack on top of that.
///
/// # What survives a crash
///
/// Once [`flush`](Self::flush) has returned, the file opens, and every element that was not
/// written again holds its flushed value, whether the process is killed or the power fails. Later
/// writes are not atomic: any of them may or may not have reached the file, in any order, and an
/// element may be torn. Dropping does not flush. An array that was never flushed does not open.
///
/// The file is locked against other users of aram. A process that ignores the lock and truncates
/// the file can kill this one with SIGBUS.
///
/// ```
/// use aram::{Stored, prelude::*};
///
/// # let directory = tempfile::tempdir().unwrap();
/// # let path = directory.path().join("balances.aram");
/// let memory = Mmap::temporary(Model::default())?;
/// let mut balances = Stored::<u64, _>::create(&memory, &path, 1000)?;
/// balances.set(7, 250);
/// balances.flush()?;
/// drop(balances);
///
/// assert_eq!(Stored::<u64, _>::open_read_only(&memory, &path)?[7], 250);
/// assert!(Stored::<f64, _>::open(&memory, &path).is_err());
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Debug)]
pub struct Stored<T: Element, M: Memory> {
    array: Array<T, M>,
    mapping: Mapping,
    header: Header,
    path: PathBuf,
    /// Whether it has been lent mutably. Until then the system may read ahead.
    is_writing: bool,
    /// Last, so that the lock outlasts the array.
    file: Locked,
}

/// A [`Stored`] array opened for reading. Any number of readers may share a file, but no writer.
#[derive(Debug)]
pub struct ReadOnly<T: Element, M: Memory>(Stored<T, M>);

/// What the header of a [`Stored`] array's file says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StoredInfo {
    /// The layout of an element, such as `{id:u64,tags:[u8;8]}`.
    pub layout: String,
    /// The number of elements.
    pub len: u64,
    /// The size of an element.
    pub element_bytes: u64,
}

impl StoredInfo {
    /// Reads the header, and checks it and the size of the file. The elements have no checksums.
    ///
    /// # Errors
    /// As for [`Stored::open_read_only`], whatever the type.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (_, Header { layout, len, element_bytes, .. }) = open_checked(path.as_ref(), false, |_| Ok(()))?;
        Ok(Self { layout, len, element_bytes })
    }
}

fn open_checked(
    path: &Path,
    writable: bool,
    check: fn(&Header) -> Result<(), String>,
) -> Result<(Locked, Header), Error> {
    let failed = |cause| Error::storage(format!("open {}", path.display()), cause);
    let invalid = |reason| Error::InvalidFile { file: path.display().to_string(), reason };
    let file = file::open(path, writable).map_err(failed)?;
    let (bytes, header) = (file.metadata().map_err(failed)?.len(), Header::decode(&*file).map_err(invalid)?);
    header
        .check_flushed()
        .and_then(|()| check(&header))
        .and_then(|()| header.check_size(bytes))
        .map_err(invalid)?;
    Ok((file, header))
}

impl<T: Element, M: Memory> Stored<T, M> {
    /// Creates a file of `len` zeroes, with its disk space reserved.
    ///
    /// # Errors
    /// [`Error::Storage`] if the file exists already, or there is no room for it.
    pub fn create(memory: &M, path: impl AsRef<Path>, len: usize) -> Result<Self, Error> {
        let path = path.as_ref();
        let failed = |cause| Error::storage(format!("create {}", path.display()), cause);
        let file = File::create_new(path).map_err(failed)?;
        let created =
            Locked::new(file).map_err(failed).and_then(|file| Self::create_in(memory, path, file, len));
        created.inspect_err(|_| drop(fs::remove_file(path)))
    }

    fn create_in(memory: &M, path: &Path, file: Locked, len: usize) -> Result<Self, Error> {
        let header = Header::new::<T>(len);
        let bytes = i64::try_from(header.file_bytes())
            .map_err(|_| Error::OutOfMemory { bytes: header.file_bytes() })?;
        let prepare = || {
            file::reserve(&file, 0..bytes as u64)?;
            file::write_at(&file, 0, &header.encode())?;
            Mapping::shared(&file)
        };
        let mapping =
            prepare().map_err(|cause| Error::storage(format!("create {}", path.display()), cause))?;
        Self::assemble(memory, path, file, header, mapping)
    }

    /// Opens a file for reading and writing.
    ///
    /// # Errors
    /// [`Error::InvalidFile`] if it holds another type, is of a newer version, is truncated, or was
    /// never flushed. [`Error::Storage`] if it cannot be mapped; while it is open elsewhere, the cause
    /// is an [`io::Error`] of the kind `ResourceBusy`.
    pub fn open(memory: &M, path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_as(memory, path.as_ref(), true)
    }

    /// Opens a file for reading.
    ///
    /// # Errors
    /// As for [`open`](Self::open), but other readers are no obstacle.
    pub fn open_read_only(memory: &M, path: impl AsRef<Path>) -> Result<ReadOnly<T, M>, Error> {
        Self::open_as(memory, path.as_ref(), false).map(ReadOnly)
    }

    /// See [`Slice::set`].
    #[inline(always)]
    #[track_caller]
    pub fn set(&mut self, index: usize, value: T) {
        Slice::set(self, index, value);
    }

    /// See [`Slice::swap`].
    #[inline(always)]
    #[track_caller]
    pub fn swap(&mut self, i: usize, j: usize) {
        Slice::swap(self, i, j);
    }

    /// Makes the present contents durable, and waits for the device.
    ///
    /// # Errors
    /// [`Error::Storage`] if the device fails.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.try_flush().map_err(|cause| Error::storage(format!("flush {}", self.path.display()), cause))
    }

    /// Replaces the file, all at once and durably, by one of `len` elements that `fill` writes, given the old
    /// ones. The lock is held throughout. It writes the whole array: for small changes, use a
    /// [`Store`](crate::store::Store).
    ///
    /// The new file gets the owner and the permissions of the old one, as in a [`Replacement`](crate::Replacement).
    ///
    /// # Errors
    /// Any error of `fill`, and [`Error::Storage`]. The file is then as it was, unless the last sync failed.
    pub fn replace(
        &mut self,
        len: usize,
        fill: impl FnOnce(&Slice<T, M>, &mut Slice<T, M>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let shown = self.path.display().to_string();
        let failed = |cause| Error::storage(format!("replace {shown}"), cause);
        // Through a symbolic link, not over it.
        let path = fs::canonicalize(&self.path).map_err(failed)?;
        // Version 0.2 made its draft under this name, and a kill may have left it.
        let _ = fs::remove_file(path.with_added_extension("draft"));
        let (file, mut draft) = Draft::create_for(&self.file, &path).map_err(failed)?;
        let mut new = Self::create_in(self.memory(), &path, file, len)?;
        fill(self, &mut new).and_then(|()| new.flush())?;
        draft.replace(&self.file, &new.file).map_err(failed)?;
        *self = new;
        file::sync_name(&self.path, &self.file).map_err(failed)
    }

    /// Trades read-ahead for writes of single pages. A failure costs only speed or wear.
    #[cold]
    fn start_writing(&mut self) {
        self.is_writing = true;
        let _ = self.mapping.advise_random().and_then(|()| self.mapping.release_pages());
        let _ = file::prepare_for_small_writes(&self.file);
    }

    fn try_flush(&mut self) -> io::Result<()> {
        self.mapping.mapped().map.flush()?;
        self.file.sync_all()?;
        // The header vouches for the data, so it follows it.
        if !self.header.flushed {
            file::write_at(&self.file, 0, &Header { flushed: true, ..self.header.clone() }.encode())?;
            self.file.sync_all()?;
            file::sync_name(&self.path, &self.file)?;
            self.header.flushed = true;
        }
        Ok(())
    }

    fn open_as(memory: &M, path: &Path, writable: bool) -> Result<Self, Error> {
        let failed = |cause| Error::storage(format!("open {}", path.display()), cause);
        let (file, header) = open_checked(path, writable, Header::check_type::<T>)?;
        let mapping = match writable {
            // A copy of the file may be sparse.
            true => file::reserve(&file, 0..header.file_bytes() as u64).and_then(|()| Mapping::shared(&file)),
            false => Mapping::read_only(&file),
        };
        Self::assemble(memory, path, file, header, mapping.map_err(failed)?)
    }

    fn assemble(
        memory: &M,
        path: &Path,
        file: Locked,
        header: Header,
        mut mapping: Mapping,
    ) -> Result<Self, Error> {
        let too_large = || Error::OutOfMemory { bytes: header.file_bytes() };
        let len = usize::try_from(header.len).map_err(|_| too_large())?;
        mapping.skip(header.data_offset());
        let block = mapping.cut(len * size_of::<T>(), 1, None).ok_or_else(too_large)?;
        let array = Array::from_block(memory, block, len)?
            .named(&path.file_name().unwrap_or_default().to_string_lossy());
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        Ok(Self { array, mapping, header, path, is_writing: false, file })
    }
}

impl<T: Element, M: Memory> Deref for Stored<T, M> {
    type Target = Slice<T, M>;

    #[inline(always)]
    fn deref(&self) -> &Slice<T, M> {
        &self.array
    }
}

impl<T: Element, M: Memory> DerefMut for Stored<T, M> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Slice<T, M> {
        if !self.is_writing {
            self.start_writing();
        }
        &mut self.array
    }
}

impl<T: Element, M: Memory> Deref for ReadOnly<T, M> {
    type Target = Slice<T, M>;

    #[inline(always)]
    fn deref(&self) -> &Slice<T, M> {
        &self.0
    }
}

aram_core::__argument_by_deref!(mut [T: Element, M: Memory] Stored<T, M> => Slice<T, M>);
aram_core::__argument_by_deref!([T: Element, M: Memory] ReadOnly<T, M> => Slice<T, M>);
