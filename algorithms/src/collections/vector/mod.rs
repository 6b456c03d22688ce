//! A growable array. It doubles when full, so a pushed word is written at most three times, amortised.

mod shift;

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

use aram_core::{IntoIter, Iter, Parts, Persistent, SavedParts};

use super::{describe, first_capacity};
use crate::prelude::*;

/// What `Vec` is to `[T]`: a growable array that is used as a [`Slice`].
///
/// A push writes the element once if there is room, and at most three times, amortised, if the vector
/// grows. Shortening it writes nothing. A method that must grow it fails if the memory refuses.
///
/// `insert`, `remove`, `drain`, `retain` and `dedup` read and write each element that they move, once.
///
/// In the model, growing copies every element. On `Ram` it extends the allocation, as a `Vec` does.
///
/// ```
/// use aram::{collections::Vector, prelude::*};
///
/// let memory = Counting::new(Ram::default());
/// let mut stack = Vector::with_capacity(&memory, 100)?;
/// for value in 0..100u64 {
///     stack.push(value)?;
/// }
/// assert_eq!((stack.pop(), stack[7], stack.len()), (Some(99), 7, 99));
/// assert_eq!(memory.counts().writes, 100);
/// # Ok::<(), aram::Error>(())
/// ```
#[derive(Clone)]
pub struct Vector<T: Element, M: Memory>(Array<T, M>);

impl<T: Element, M: Memory> Vector<T, M> {
    /// An empty vector in `memory`.
    ///
    /// # Errors
    /// As for [`with_capacity`](Self::with_capacity).
    pub fn new(memory: &M) -> Result<Self> {
        Self::with_capacity(memory, 0)
    }

    /// An empty vector with room for `capacity` elements. The room costs no writes.
    ///
    /// # Errors
    /// If the memory cannot hold it.
    pub fn with_capacity(memory: &M, capacity: usize) -> Result<Self> {
        let mut array = memory.uncleared(capacity)?.named("vector");
        array.set_len(0);
        Ok(Self(array))
    }

    /// How many elements fit before it must grow.
    pub fn capacity(&self) -> usize {
        self.0.capacity()
    }

    /// Makes room for `additional` more elements. Growing costs a copy of every element.
    ///
    /// # Errors
    /// If the memory cannot hold it. Nothing changes then.
    #[inline]
    #[track_caller]
    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        if additional <= self.capacity() - self.len() {
            return Ok(());
        }
        self.grow(additional)
    }

    #[cold]
    #[track_caller]
    fn grow(&mut self, additional: usize) -> Result<()> {
        let least = self.len().saturating_add(additional);
        if self.memory().clone().reallocate(&mut self.0, least) {
            return Ok(());
        }
        self.move_to(least.max(self.capacity().saturating_mul(2)).max(first_capacity(size_of::<T>())))
    }

    /// Frees the room that is not in use, if there is any, by copying every element.
    ///
    /// # Errors
    /// As for [`reserve`](Self::reserve).
    #[track_caller]
    pub fn shrink_to_fit(&mut self) -> Result<()> {
        if self.len() < self.capacity() { self.move_to(self.len()) } else { Ok(()) }
    }

    #[cold]
    #[track_caller]
    fn move_to(&mut self, capacity: usize) -> Result<()> {
        let mut moved = Self::with_capacity(self.memory(), capacity)?;
        moved.0.set_len(self.len());
        moved.copy_from(self);
        *self = moved;
        Ok(())
    }

    /// Adds `count` elements, which the caller must write, and returns the index of the first.
    #[inline]
    #[track_caller]
    fn lengthen(&mut self, count: usize) -> Result<usize> {
        let len = self.len();
        self.reserve(count)?;
        self.0.set_len(len + count);
        Ok(len)
    }

    /// Appends `value`.
    ///
    /// # Errors
    /// As for [`reserve`](Self::reserve).
    #[inline]
    #[track_caller]
    pub fn push(&mut self, value: T) -> Result<()> {
        if self.len() >= self.capacity() {
            self.grow(1)?;
        }
        self.0.__push(value);
        Ok(())
    }

    /// Removes and returns the last element.
    #[inline]
    #[track_caller]
    pub fn pop(&mut self) -> Option<T> {
        self.pop_if(|_| true)
    }

    /// Removes and returns the last element, if it is `wanted`.
    #[inline]
    #[track_caller]
    pub fn pop_if(&mut self, wanted: impl FnOnce(&T) -> bool) -> Option<T> {
        self.0.last().filter(wanted).inspect(|_| self.truncate(self.len() - 1))
    }

    /// Keeps at most the first `len` elements.
    pub fn truncate(&mut self, len: usize) {
        self.0.set_len(len.min(self.len()));
    }

    /// Removes every element, and keeps the capacity.
    pub fn clear(&mut self) {
        self.truncate(0);
    }

    /// Shortens the vector to `len` elements, or lengthens it with copies of `value`.
    ///
    /// # Errors
    /// As for [`reserve`](Self::reserve).
    #[track_caller]
    pub fn resize(&mut self, len: usize, value: T) -> Result<()> {
        self.truncate(len);
        let start = self.lengthen(len - self.len())?;
        self.view_mut(start..).fill(value);
        Ok(())
    }

    /// Appends every one of `values`.
    ///
    /// # Errors
    /// If the vector cannot grow. The values appended until then stay.
    #[track_caller]
    pub fn extend(&mut self, values: impl IntoIterator<Item = T>) -> Result<()> {
        let values = values.into_iter();
        self.reserve(values.size_hint().0)?;
        for value in values {
            self.push(value)?;
        }
        Ok(())
    }

    /// Appends a copy of a plain slice.
    ///
    /// # Errors
    /// As for [`reserve`](Self::reserve).
    #[track_caller]
    pub fn extend_from_slice(&mut self, values: &[T]) -> Result<()> {
        let start = self.lengthen(values.len())?;
        self.view_mut(start..).copy_from_slice(values);
        Ok(())
    }

    /// Appends a copy of `values`, which may lie in another memory.
    ///
    /// # Errors
    /// As for [`reserve`](Self::reserve).
    #[track_caller]
    pub fn extend_from<N: Memory>(&mut self, values: &Slice<T, N>) -> Result<()> {
        let start = self.lengthen(values.len())?;
        self.view_mut(start..).copy_from(values);
        Ok(())
    }

    /// Moves every element of `other` to the end of this vector.
    ///
    /// # Errors
    /// As for [`reserve`](Self::reserve).
    #[track_caller]
    pub fn append(&mut self, other: &mut Self) -> Result<()> {
        self.extend_from(other).map(|()| other.clear())
    }

    /// Moves the elements from `at` on to a new vector.
    ///
    /// # Errors
    /// As for [`reserve`](Self::reserve).
    ///
    /// # Panics
    /// If `at` is past the end.
    #[track_caller]
    pub fn split_off(&mut self, at: usize) -> Result<Self> {
        let mut rest = Self::with_capacity(self.memory(), self.view(at..).len())?;
        rest.extend_from(&self.view(at..))?;
        self.truncate(at);
        Ok(rest)
    }

    // Through `DerefMut`, the arguments of these two could not read the vector.

    /// See [`Slice::set`].
    #[inline(always)]
    #[track_caller]
    pub fn set(&mut self, index: usize, value: T) {
        self.0.set(index, value);
    }

    /// See [`Slice::swap`].
    #[inline(always)]
    #[track_caller]
    pub fn swap(&mut self, i: usize, j: usize) {
        self.0.swap(i, j);
    }
}

impl<T: Element, M: Memory> Deref for Vector<T, M> {
    type Target = Slice<T, M>;

    fn deref(&self) -> &Slice<T, M> {
        &self.0
    }
}

impl<T: Element, M: Memory> DerefMut for Vector<T, M> {
    fn deref_mut(&mut self) -> &mut Slice<T, M> {
        &mut self.0
    }
}

aram_core::__argument_by_deref!(mut [T: Element, M: Memory] Vector<T, M> => Slice<T, M>);

/// Copies nothing.
impl<T: Element, M: Memory> From<Array<T, M>> for Vector<T, M> {
    fn from(array: Array<T, M>) -> Self {
        Self(array)
    }
}

/// Copies nothing.
impl<T: Element, M: Memory> From<Vector<T, M>> for Array<T, M> {
    fn from(vector: Vector<T, M>) -> Self {
        vector.0
    }
}

super::iterable!(['a, T: Element, M: Memory] &'a Vector<T, M> => Iter<'a, T, M>);

impl<T: Element, M: Memory> IntoIterator for Vector<T, M> {
    type Item = T;
    type IntoIter = IntoIter<T, M>;

    #[track_caller]
    fn into_iter(self) -> IntoIter<T, M> {
        self.0.into_iter()
    }
}

macro_rules! compared {
    ($([$($parameters:tt)*] $other:ty),*) => {$(
        /// As for [`Slice`].
        impl<T: Element + PartialEq, M: Memory, $($parameters)*> PartialEq<$other> for Vector<T, M> {
            #[track_caller]
            fn eq(&self, other: &$other) -> bool {
                self.0 == other[..]
            }
        }
    )*};
}

compared!([N: Memory] Vector<T, N>, [N: Memory] Array<T, N>, [const N: usize] [T; N], [] Vec<T>, [] &[T]);

impl<T: Element + Eq, M: Memory> Eq for Vector<T, M> {}

/// Lists the elements, and so reads them.
impl<T: Element + fmt::Debug, M: Memory> fmt::Debug for Vector<T, M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<T: Element, M: Memory> Persistent<M> for Vector<T, M> {
    fn describe(layout: &mut String) {
        describe(layout, "vector", &[T::describe]);
    }

    fn save(&self, parts: &mut Parts) {
        parts.array(&self.0);
    }

    fn restore(parts: &mut impl SavedParts<M>) -> Result<Self> {
        parts.array().map(Self)
    }
}
