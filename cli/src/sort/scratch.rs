//! The memory that the sort runs in. Its large arrays are files with no names, which no kill leaves behind.

use std::alloc::Layout;
use std::cell::Cell;
use std::path::PathBuf;
use std::rc::Rc;

use anyhow::Result;
use aram::{Block, Context, Error, Event, Memory, Mmap};

use crate::{args, terminal};

#[derive(Clone)]
pub struct Scratch(Rc<State>);

struct State {
    context: Context,
    directories: Vec<PathBuf>,
    arrays: Cell<usize>,
    bytes_read: Cell<u64>,
    bytes_written: Cell<u64>,
    shows_progress: Cell<bool>,
}

impl Scratch {
    /// The directories are not looked at until a run is written, since most sorts write none.
    pub fn new(small_words: usize, omega: usize, directories: &[PathBuf]) -> Result<Self> {
        Ok(Self(Rc::new(State {
            context: Context::new(args::model(small_words, omega)?.with_page_bytes(Mmap::page_bytes())?),
            directories: if directories.is_empty() {
                vec![std::env::temp_dir()]
            } else {
                directories.to_vec()
            },
            arrays: Cell::new(0),
            bytes_read: Cell::new(0),
            bytes_written: Cell::new(0),
            shows_progress: Cell::new(true),
        })))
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
        let turn = self.0.arrays.replace(self.0.arrays.get() + 1) % self.0.directories.len();
        Mmap::temporary_in(self.model(), &self.0.directories[turn])?.allocate(layout)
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
