//! The memory that the sort runs in. Its large arrays are files with no names, which no kill leaves behind.

use std::alloc::Layout;
use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::Result;
use aram::{Block, Context, Error, Event, Memory, Mmap, WORD_BYTES};

use crate::{args, terminal};

#[derive(Clone)]
pub struct Scratch(Rc<State>);

struct State {
    context: Context,
    directories: Vec<PathBuf>,
    turn: Cell<usize>,
    allows_arrays: Cell<bool>,
    bytes_read: Cell<u64>,
    bytes_written: Cell<u64>,
    shows_progress: Cell<bool>,
}

impl Scratch {
    /// The directories are not looked at until a run is written, since most sorts write none.
    pub fn new(bytes: usize, omega: usize, directories: &[PathBuf]) -> Result<Self> {
        Ok(Self(Rc::new(State {
            context: Context::new(
                args::model(bytes / WORD_BYTES, omega)?.with_page_bytes(Mmap::page_bytes())?,
            ),
            directories: if directories.is_empty() {
                vec![std::env::temp_dir()]
            } else {
                directories.to_vec()
            },
            turn: Cell::new(0),
            allows_arrays: Cell::new(false),
            bytes_read: Cell::new(0),
            bytes_written: Cell::new(0),
            shows_progress: Cell::new(true),
        })))
    }

    /// The small memory that is free.
    pub fn free_bytes(&self) -> usize {
        self.small_free() * WORD_BYTES
    }

    /// Without large arrays the library cannot write runs, and says [`Error::OutOfMemory`] where it would.
    pub fn allow_arrays(&self, allows: bool) {
        self.0.allows_arrays.set(allows);
    }

    /// Where the next temporary file goes.
    pub fn next_directory(&self) -> &Path {
        &self.0.directories[self.0.turn.replace(self.0.turn.get() + 1) % self.0.directories.len()]
    }

    /// Counts a temporary file of so many bytes, which will be read once.
    pub fn count_file(&self, bytes: u64) {
        for count in [&self.0.bytes_read, &self.0.bytes_written] {
            count.update(|count| count + bytes);
        }
    }

    /// The bytes of temporary files that have been read, and written.
    pub fn traffic(&self) -> (u64, u64) {
        (self.0.bytes_read.get(), self.0.bytes_written.get())
    }

    pub fn hide_progress(&self) {
        self.0.shows_progress.set(false);
        terminal::clear_progress();
    }
}

impl Memory for Scratch {
    fn context(&self) -> &Context {
        &self.0.context
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        if !self.0.allows_arrays.get() {
            return Err(Error::OutOfMemory { bytes: layout.size() as u128 });
        }
        Mmap::temporary_in(self.model(), self.next_directory())?.allocate(layout)
    }

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        match event {
            Event::Read(access) => self.0.bytes_read.update(|bytes| bytes + access.after().len() as u64),
            Event::Write(access) => self.0.bytes_written.update(|bytes| bytes + access.after().len() as u64),
            Event::Progress { done, total, .. } if self.0.shows_progress.get() => {
                terminal::show_progress(done, total)
            }
            _ => {}
        }
    }
}
