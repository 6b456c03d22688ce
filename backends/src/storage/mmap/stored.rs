//! Arrays in named files, which outlive the process.

use std::{
    fs::{self, File, TryLockError},
    io::{self, Seek, Write},
    ops::{Deref, DerefMut},
    path::{Path, PathBuf},
};

use aram_core::{Array, Element, Error, Memory, Slice};

use super::{
    header::Header,
    mapping::{self, Mapping},
};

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
    /// Last, so that the lock outlasts the array.
    file: Locked,
}

/// A [`Stored`] array opened for reading. Any number of readers may share a file, but no writer.
#[derive(Debug)]
pub struct ReadOnly<T: Element, M: Memory>(Stored<T, M>);

#[derive(Debug)]
struct Locked(File);

impl Drop for Locked {
    fn drop(&mut self) {
        // Closing would not release the lock while a forked child still had the descriptor.
        let _ = self.0.unlock();
    }
}

impl<T: Element, M: Memory> Stored<T, M> {
    /// Creates a file of `len` zeroes, with its disk space reserved.
    ///
    /// # Errors
    /// [`Error::Storage`] if the file exists already, or there is no room for it.
    pub fn create(memory: &M, path: impl AsRef<Path>, len: usize) -> Result<Self, Error> {
        let (path, header) = (path.as_ref(), Header::new::<T>(len));
        let failed = |cause| Error::storage(format!("create {}", path.display()), cause);
        let bytes = i64::try_from(header.file_bytes())
            .map_err(|_| Error::OutOfMemory { bytes: header.file_bytes() })?;
        let file = Locked(File::create_new(path).map_err(failed)?);
        let mapping = (file.0.lock())
            .and_then(|()| mapping::reserve(&file.0, bytes as u64))
            .and_then(|()| write_header(&file.0, &header))
            .and_then(|()| Mapping::shared(&file.0));
        let created =
            mapping.map_err(failed).and_then(|mapping| Self::assemble(memory, path, file, header, mapping));
        created.inspect_err(|_| drop(fs::remove_file(path)))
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
        self.array.set(index, value);
    }

    /// See [`Slice::swap`].
    #[inline(always)]
    #[track_caller]
    pub fn swap(&mut self, i: usize, j: usize) {
        self.array.swap(i, j);
    }

    /// Makes the present contents durable, and waits for the device.
    ///
    /// # Errors
    /// [`Error::Storage`] if the device fails.
    pub fn flush(&mut self) -> Result<(), Error> {
        self.try_flush().map_err(|cause| Error::storage(format!("flush {}", self.path.display()), cause))
    }

    fn try_flush(&mut self) -> io::Result<()> {
        self.mapping.raw().flush()?;
        self.file.0.sync_all()?;
        // The header vouches for the data, so it follows it.
        if !self.header.flushed {
            write_header(&self.file.0, &Header { flushed: true, ..self.header.clone() })?;
            self.file.0.sync_all()?;
            #[cfg(unix)]
            File::open(self.path.parent().unwrap_or(&self.path))?.sync_all()?;
            self.header.flushed = true;
        }
        Ok(())
    }

    fn open_as(memory: &M, path: &Path, writable: bool) -> Result<Self, Error> {
        let failed = |cause| Error::storage(format!("open {}", path.display()), cause);
        let invalid = |reason| Error::InvalidFile { file: path.display().to_string(), reason };
        let file = File::options().read(true).write(writable).open(path).map_err(failed)?;
        match if writable { file.try_lock() } else { file.try_lock_shared() } {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                let reason = "it is in use, and a writer must have it alone";
                return Err(failed(io::Error::new(io::ErrorKind::ResourceBusy, reason)));
            }
            Err(TryLockError::Error(cause)) => return Err(failed(cause)),
        }
        let file = Locked(file);
        let bytes = file.0.metadata().map_err(failed)?.len();
        let header = Header::decode(&file.0).map_err(invalid)?;
        header.check::<T>(bytes).map_err(invalid)?;
        let mapping = match writable {
            // A copy of the file may be sparse.
            true => mapping::reserve(&file.0, bytes).and_then(|()| Mapping::shared(&file.0)),
            false => Mapping::private(&file.0),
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
        let block = mapping.cut(len * size_of::<T>(), 1).ok_or_else(too_large)?;
        let array = Array::from_block(memory, block, len)?
            .named(&path.file_name().unwrap_or_default().to_string_lossy());
        let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        Ok(Self { array, mapping, header, path, file })
    }
}

fn write_header(mut file: &File, header: &Header) -> io::Result<()> {
    file.rewind()?;
    file.write_all(&header.encode())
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
