//! Arrays in mapped files.

mod header;
mod mapping;
mod resident;
mod spool;
mod stored;

use std::alloc::Layout;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use aram_core::{Block, Context, Error, Event, Memory, Model, WORD_BYTES};

use super::file::{self, Process};
pub(super) use header::MAGIC;
use mapping::Segment;
pub(super) use mapping::{Mapped, Mapping};
pub use resident::Resident;
pub use spool::Spool;
pub use stored::{ReadOnly, Stored, StoredInfo};

/// Arrays up to this size share files: a process may hold only some 65,000 mappings.
const SHARED_ARRAY_BYTES: usize = 256 << 10;
const SHARED_FILE_BYTES: usize = 4 << 20;
/// A shared file's space is reserved, and given back, in segments of at least this size.
const SEGMENT_BYTES: usize = 64 << 10;

/// Arrays in temporary mapped files, with nothing observed.
///
/// The files have no names, so none is left behind however the process ends. Disk space is
/// reserved when an array is created: a full disk is an error then, never a signal later. For an array that
/// outlives the process, see [`Stored`].
#[derive(Clone, Debug)]
pub struct Mmap {
    context: Context,
    files: Arc<Files>,
}

#[derive(Debug)]
struct Files {
    directory: PathBuf,
    /// The file that small arrays are being cut from. Space is never reused, so it is still zero.
    shared: Mutex<Option<Shared>>,
    mapped: Mutex<Vec<Weak<Mapped>>>,
}

#[derive(Debug)]
struct Shared {
    file: File,
    mapping: Mapping,
    segment: Option<Arc<Segment>>,
    /// After a fork both processes map the file, so only this one may cut more from it.
    maker: Process,
}

impl Mmap {
    /// A memory on the device that holds `directory`, whose algorithms use `ram_bytes` of RAM as their small
    /// memory, and plan in the system's pages. It is the one to use on a real disk.
    ///
    /// ```
    /// use aram::{prelude::*, sort};
    ///
    /// let memory = Mmap::with_ram(std::env::temp_dir(), 1 << 20)?;
    /// let keys = memory.array_from_fn(300_000, |i| i as u64 * 7919 % 1000)?;
    /// let mut sorted = memory.zeroed(keys.len())?;
    /// sort::auto(&keys, &mut sorted)?;
    /// assert!(sorted.is_sorted());
    /// # Ok::<(), aram::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::InvalidModel`] if `ram_bytes` is less than a word, and as for [`temporary_in`](Self::temporary_in).
    pub fn with_ram(directory: impl AsRef<Path>, ram_bytes: usize) -> Result<Self, Error> {
        let model = Model::new(ram_bytes / WORD_BYTES, Model::default().omega())?;
        Self::temporary_in(model.with_page_bytes(Self::page_bytes())?, directory)
    }

    /// A memory in the system's temporary directory. A `model` without pages makes algorithms save words, which a
    /// disk does not notice: see [`with_ram`](Self::with_ram).
    ///
    /// # Errors
    /// [`Error::Storage`] if files cannot be created there.
    pub fn temporary(model: Model) -> Result<Self, Error> {
        Self::temporary_in(model, std::env::temp_dir())
    }

    /// A memory on the device that holds `directory`.
    ///
    /// # Errors
    /// [`Error::Storage`] if files cannot be created there.
    pub fn temporary_in(model: Model, directory: impl AsRef<Path>) -> Result<Self, Error> {
        let directory = directory.as_ref();
        let checked = tempfile::tempfile_in(directory).and_then(|_| std::path::absolute(directory));
        let directory = checked
            .map_err(|cause| Error::storage(format!("create files in {}", directory.display()), cause))?;
        Ok(Self {
            context: Context::new(model),
            files: Arc::new(Files { directory, shared: Mutex::default(), mapped: Mutex::default() }),
        })
    }

    /// Writes every dirty page of the temporary arrays to the device.
    ///
    /// # Errors
    /// [`Error::Storage`] if the device fails.
    pub fn flush(&self) -> Result<(), Error> {
        let mapped = self.files.mapped.lock().unwrap_or_else(PoisonError::into_inner);
        let flushed = mapped.iter().filter_map(Weak::upgrade).try_for_each(|mapped| mapped.map.flush());
        flushed.map_err(|cause| {
            Error::storage(format!("flush arrays in {}", self.files.directory.display()), cause)
        })
    }

    /// The size of the system's pages, for [`Model::with_page_bytes`].
    pub fn page_bytes() -> usize {
        mapping::page_bytes()
    }

    /// The bytes that this whole process has caused to be written to devices, as Linux counts
    /// them: a page each time it turns from clean to dirty. `None` on other systems.
    ///
    /// To measure a computation, [`flush`](Self::flush) first, and subtract two readings.
    pub fn device_write_bytes() -> Option<u64> {
        let counters = std::fs::read_to_string("/proc/self/io").ok()?;
        counters.lines().find_map(|line| line.strip_prefix("write_bytes:")?.trim().parse().ok())
    }
}

impl Shared {
    fn cut(&mut self, layout: Layout) -> Option<Block> {
        // On a line or a page, as their logical addresses are.
        let (bytes, page_bytes) = (layout.size(), mapping::page_bytes());
        let alignment = layout.align().max(if bytes < page_bytes { 64 } else { page_bytes });
        self.segment.as_ref().and_then(|segment| self.mapping.cut(bytes, alignment, Some(segment))).or_else(
            || {
                let segment =
                    self.mapping.segment(self.segment.as_deref(), bytes.max(SEGMENT_BYTES), alignment)?;
                file::reserve(&self.file, segment.bytes.start as u64..segment.bytes.end as u64).ok()?;
                self.mapping.cut(bytes, alignment, Some(self.segment.insert(Arc::new(segment))))
            },
        )
    }
}

impl Files {
    fn map(&self, file: &File) -> io::Result<Mapping> {
        let mapping = Mapping::shared(file)?;
        mapping.advise_random()?;
        let mut mapped = self.mapped.lock().unwrap_or_else(PoisonError::into_inner);
        if mapped.len() == mapped.capacity() {
            mapped.retain(|map| map.strong_count() > 0);
        }
        mapped.push(Arc::downgrade(mapping.mapped()));
        Ok(mapping)
    }

    fn new_shared(&self) -> io::Result<Shared> {
        let file = tempfile::tempfile_in(&self.directory)?;
        file::check_size_limit(SHARED_FILE_BYTES as u64)?;
        file.set_len(SHARED_FILE_BYTES as u64)?;
        Ok(Shared { mapping: self.map(&file)?, file, segment: None, maker: Process::current() })
    }

    fn cut_shared(&self, layout: Layout) -> Option<Block> {
        let mut shared = self.shared.lock().unwrap_or_else(PoisonError::into_inner);
        shared
            .as_mut()
            .filter(|shared| shared.maker.is_current())
            .and_then(|shared| shared.cut(layout))
            .or_else(|| shared.insert(self.new_shared().ok()?).cut(layout))
    }

    fn cut_own(&self, layout: Layout) -> io::Result<Block> {
        let file = tempfile::tempfile_in(&self.directory)?;
        file::reserve(&file, 0..(layout.size() + layout.align() - 1) as u64)?;
        self.map(&file)?
            .cut(layout.size(), layout.align(), None)
            .ok_or_else(|| io::Error::other("the file came out short"))
    }
}

impl Memory for Mmap {
    const OBSERVES: bool = false;

    fn context(&self) -> &Context {
        &self.context
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        if layout.size() == 0 {
            return Block::heap(layout);
        }
        // If there is no room for a shared file, there may still be room for the array alone.
        let shared = (layout.size() <= SHARED_ARRAY_BYTES).then(|| self.files.cut_shared(layout)).flatten();
        shared.map_or_else(|| self.files.cut_own(layout), Ok).map_err(|cause| {
            Error::storage(
                format!("map {} bytes in {}", layout.size(), self.files.directory.display()),
                cause,
            )
        })
    }

    #[inline(always)]
    fn observe(&self, _: Event<'_>) {}
}
