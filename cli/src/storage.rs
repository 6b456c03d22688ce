//! Where the command keeps arrays, chosen at run time.

use std::alloc::Layout;

use aram::{Array, Block, Context, Element, Error, Event, Memory, Mmap, Ram, View};

use crate::terminal;

/// `Ram` or `Mmap`. They differ only in allocation, so one compiled algorithm serves both.
#[derive(Clone, Debug)]
pub enum Storage {
    Ram(Ram),
    Mmap(Mmap),
}

impl Default for Storage {
    fn default() -> Self {
        Self::Ram(Ram::default())
    }
}

impl Memory for Storage {
    fn context(&self) -> &Context {
        match self {
            Self::Ram(ram) => ram.context(),
            Self::Mmap(mmap) => mmap.context(),
        }
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        match self {
            Self::Ram(ram) => ram.allocate(layout),
            Self::Mmap(mmap) => mmap.allocate(layout),
        }
    }

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        if let Event::Progress { done, total, .. } = event {
            terminal::show_progress(done, total);
        }
    }
}

/// An input as it was read or generated. It grows in the backend's own storage, so an input on
/// `mmap` never has to fit in RAM. Each run copies it into the memory that is measured.
pub struct Staged<T: Element> {
    items: Array<T, Storage>,
    len: usize,
}

impl<T: Element> From<Array<T, Storage>> for Staged<T> {
    fn from(items: Array<T, Storage>) -> Self {
        Self { len: items.len(), items }
    }
}

impl<T: Element> Staged<T> {
    pub fn new(storage: &Storage) -> Result<Self, Error> {
        Ok(Self { items: storage.zeroed(0)?, len: 0 })
    }

    pub fn from_fn(storage: &Storage, len: usize, item: impl FnMut(usize) -> T) -> Result<Self, Error> {
        Ok(Self { items: storage.array_from_fn(len, item)?, len })
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn get(&self, index: usize) -> T {
        self.items()[index]
    }

    pub fn set(&mut self, index: usize, item: T) {
        self.items.view_mut(..self.len).set(index, item);
    }

    pub fn items(&self) -> View<'_, T, Storage> {
        self.items.view(..self.len)
    }

    #[cold]
    fn grow(&mut self) -> Result<(), Error> {
        let mut grown = self.items.memory().zeroed((2 * self.len).max(1024))?;
        grown.view_mut(..self.len).copy_from(&self.items);
        self.items = grown;
        Ok(())
    }

    #[inline]
    pub fn push(&mut self, item: T) -> Result<(), Error> {
        if self.len == self.items.len() {
            self.grow()?;
        }
        self.items.set(self.len, item);
        self.len += 1;
        Ok(())
    }

    /// A copy in `memory`.
    pub fn place<M: Memory>(&self, memory: &M, name: &str) -> Result<Array<T, M>, Error> {
        let mut array = memory.zeroed(self.len)?.named(name);
        array.copy_from(&self.items());
        Ok(array)
    }
}
