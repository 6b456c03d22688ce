//! Where inputs are kept, chosen at run time.

use std::alloc::Layout;
use std::fs::File;
use std::ptr::NonNull;

use aram::{Array, AsSlice, Block, Context, Element, Error, Event, Lent, Memory, Mmap, Ram, Spool, View};

use crate::ON_PROGRESS;

/// `Ram` or `Mmap`. They differ only in allocation, so one compiled algorithm serves both.
#[derive(Clone, Debug)]
pub enum Storage {
    /// The heap.
    Ram(Ram),
    /// Temporary files.
    Mmap(Mmap),
}

impl Default for Storage {
    fn default() -> Self {
        Self::Ram(Ram::default())
    }
}

impl Memory for Storage {
    const OBSERVES: bool = false;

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
        if let Event::Progress { done, total, .. } = event
            && let Some(show_progress) = ON_PROGRESS.get()
        {
            show_progress(done, total);
        }
    }
}

/// An input as it was read or generated. It lies in the backend's own storage, so an input on `mmap` never has to
/// fit in RAM, and is written once. Each run borrows it.
pub struct Staged<T: Element> {
    items: Array<T, Storage>,
    len: usize,
    place: Place,
}

enum Place {
    Array,
    /// A file that grows without a copy.
    Spool(Spool),
    /// The user's own file, which is never written.
    ReadOnly,
}

impl<T: Element> From<Array<T, Storage>> for Staged<T> {
    fn from(items: Array<T, Storage>) -> Self {
        Self { len: items.len(), items, place: Place::Array }
    }
}

impl<T: Element> Staged<T> {
    /// No items.
    pub fn new(storage: &Storage) -> Result<Self, Error> {
        Ok(storage.zeroed(0)?.into())
    }

    /// `len` items, each made from its index.
    pub fn from_fn(storage: &Storage, len: usize, item: impl FnMut(usize) -> T) -> Result<Self, Error> {
        Ok(storage.array_from_fn(len, item)?.into())
    }

    /// The `len` items at `offset` in `file`, unless they are cut off, misaligned or cannot be mapped.
    #[allow(unsafe_code)]
    pub(crate) fn of_file(
        storage: &Storage,
        file: &File,
        offset: usize,
        len: usize,
    ) -> Result<Option<Self>, Error> {
        // SAFETY: nothing can keep others from changing the file. The manual says that they must not.
        let Ok(map) = (unsafe { memmap2::Mmap::map(file) }) else { return Ok(None) };
        let bytes = map.get(offset..).and_then(|rest| rest.get(..len.checked_mul(size_of::<T>())?));
        let Some(bytes) = bytes.filter(|bytes| bytes.as_ptr().cast::<T>().is_aligned()) else {
            return Ok(None);
        };
        // SAFETY: the block owns the mapping, and `items_mut` never lends an array in this place.
        let block = unsafe { Block::from_raw(NonNull::from(bytes), map) };
        Ok(Some(Self { items: Array::from_block(storage, block, len)?, len, place: Place::ReadOnly }))
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        self.len
    }

    /// The item at `index`.
    pub fn get(&self, index: usize) -> T {
        self.items()[index]
    }

    pub(crate) fn set(&mut self, index: usize, item: T) {
        self.items_mut().set(index, item);
    }

    /// Replaces each item.
    pub fn map(&mut self, change: impl Fn(T) -> T) -> Result<(), Error> {
        match self.place {
            Place::ReadOnly => {
                *self = Self::from_fn(self.items.memory(), self.len, |index| change(self.get(index)))?
            }
            _ => self.items_mut().for_each_mut(|item| *item = change(*item)),
        }
        Ok(())
    }

    fn items_mut(&mut self) -> aram::ViewMut<'_, T, Storage> {
        assert!(!matches!(self.place, Place::ReadOnly), "the user's file is only read");
        self.items.view_mut(..self.len)
    }

    /// All the items.
    pub fn items(&self) -> View<'_, T, Storage> {
        self.items.view(..self.len)
    }

    #[cold]
    fn grow(&mut self) -> Result<(), Error> {
        let (storage, capacity) = (self.items.memory().clone(), (2 * self.len).max(1024));
        if let (Storage::Mmap(mmap), 0) = (&storage, self.len) {
            self.place = Place::Spool(Spool::new(mmap)?);
        }
        if let Place::Spool(spool) = &mut self.place {
            spool.reserve(capacity * size_of::<T>())?;
            self.items = storage.zeroed(0)?;
            self.items = Array::from_block(&storage, spool.block(capacity * size_of::<T>())?, capacity)?;
        } else {
            let mut grown = storage.zeroed(capacity)?;
            grown.view_mut(..self.len).copy_from(&self.items);
            (self.items, self.place) = (grown, Place::Array);
        }
        Ok(())
    }

    /// Appends `item`.
    #[inline]
    pub fn push(&mut self, item: T) -> Result<(), Error> {
        if self.len == self.items.len() {
            self.grow()?;
        }
        self.items.set(self.len, item);
        self.len += 1;
        Ok(())
    }

    /// The items where they lie, as an array of `memory`.
    pub fn place<M: Memory>(&self, memory: &M, name: &str) -> Lent<'_, T, M> {
        memory.lend(&self.items.__aram_open().0[..self.len]).named(name)
    }
}
