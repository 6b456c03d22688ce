//! A temporary file that grows in place. The command reads its input into one.

use std::fs::File;
use std::io;
use std::sync::Weak;

use aram_core::{Block, Error};

use super::{Mapped, Mmap};
use crate::storage::file;

/// A temporary file of a [`Mmap`] that keeps its bytes when it is mapped again, longer. An array on it can thus grow
/// without being written a second time: see [`Array::from_block`](aram_core::Array::from_block).
#[derive(Debug)]
pub struct Spool {
    memory: Mmap,
    file: File,
    mapped: Weak<Mapped>,
}

impl Spool {
    /// An empty one.
    ///
    /// # Errors
    /// [`Error::Storage`] if the file cannot be created.
    pub fn new(memory: &Mmap) -> Result<Self, Error> {
        let file = tempfile::tempfile_in(&memory.files.directory).map_err(|cause| failed(memory, cause))?;
        Ok(Self { memory: memory.clone(), file, mapped: Weak::new() })
    }

    /// Makes room for `bytes`, while the last block may still be in use.
    ///
    /// # Errors
    /// [`Error::Storage`] if there is none.
    pub fn reserve(&self, bytes: usize) -> Result<(), Error> {
        file::reserve(&self.file, 0..bytes as u64).map_err(|cause| failed(&self.memory, cause))
    }

    /// The first `bytes` of the file, which have been reserved.
    ///
    /// # Errors
    /// [`Error::Storage`] if they cannot be mapped, or the last block has not been dropped.
    pub fn block(&mut self, bytes: usize) -> Result<Block, Error> {
        let mut map = || {
            if self.mapped.strong_count() > 0 {
                return Err(io::Error::other("the file is mapped already"));
            }
            let mut mapping = self.memory.files.map(&self.file)?;
            self.mapped = std::sync::Arc::downgrade(mapping.mapped());
            mapping.cut(bytes, 1, None).ok_or_else(|| io::Error::other("the file came out short"))
        };
        map().map_err(|cause| failed(&self.memory, cause))
    }
}

fn failed(memory: &Mmap, cause: io::Error) -> Error {
    Error::storage(format!("keep an array in {}", memory.files.directory.display()), cause)
}
