//! Plain RAM.

use alloc::vec::Vec;
use core::alloc::Layout;

use crate::{
    Array, Block, Context, Element, Error, Event, Memory, Model, memory::Unobserved,
    storage::untyped::Untyped,
};

/// Arrays on the heap, with nothing observed: indexing compiles to what it does on a slice.
///
/// Nothing is counted here, so data moves in and out with no copy.
///
/// ```
/// use aram::prelude::*;
///
/// let mut values = Ram::default().array_from_vec(vec![3u64, 1, 2]);
/// values.as_mut_slice().sort();
/// assert_eq!(values.into_vec(), [1, 2, 3]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Ram(Context);

impl Ram {
    /// A memory with this model. Algorithms tune themselves to it, and M is enforced.
    pub fn new(model: Model) -> Self {
        Self(Context::new(model))
    }

    /// An array that takes over the allocation of `values`.
    pub fn array_from_vec<T: Element>(&self, values: Vec<T>) -> Array<T, Self> {
        let len = values.len();
        Array::made(len, |shape| Untyped::announced(self, Block::from_vec(values), shape, false))
            .expect("a `Vec` holds its elements")
    }
}

impl Memory for Ram {
    const OBSERVES: bool = false;

    fn context(&self) -> &Context {
        &self.0
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        Block::exact(layout)
    }

    fn reallocate<T: Element>(&self, array: &mut Array<T, Self>, least: usize) -> bool {
        array.reallocate(least)
    }

    #[inline(always)]
    fn observe(&self, _: Event<'_>) {}
}

impl Unobserved for Ram {}

impl<T: Element> Array<T, Ram> {
    /// A `Vec` that takes over the allocation. Only an array made [`from_block`](Self::from_block) may
    /// have to be copied.
    pub fn into_vec(self) -> Vec<T> {
        self.take_vec()
    }
}

impl<T: Element> From<Array<T, Ram>> for Vec<T> {
    fn from(array: Array<T, Ram>) -> Self {
        array.into_vec()
    }
}
