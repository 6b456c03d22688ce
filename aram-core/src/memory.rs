//! The trait that algorithms are generic over.

use core::alloc::Layout;

use crate::{
    Array, Block, Context, Element, Error, Event, Lent, LentAny, LentMut, Model, Share, Small, SmallMemory,
    Table, WORD_BYTES,
};

/// A backend: where arrays live, and who hears of their accesses.
///
/// A value is a cheap handle. Its clones are the same memory, and every array keeps one, so an
/// algorithm gets scratch space from `input.memory()`.
///
/// Clones share one budget of small memory, and the library's algorithms take all of it that is free.
/// So give each thread that runs them a [`share`](Self::share).
///
/// To write a backend, implement [`context`](Self::context), [`allocate`](Self::allocate) and
/// [`observe`](Self::observe), and leave the other methods as they are.
pub trait Memory: Clone {
    /// Whether [`observe`](Self::observe) does anything with reads and writes. A backend that says no gets
    /// std's own code wherever there is some, and may not be told of them.
    const OBSERVES: bool = true;

    /// Whether [`observe`](Self::observe) uses nothing of an access but its number of words. A store then need not
    /// fetch what it overwrites, and `instrument` reports many accesses as one.
    #[inline(always)]
    fn only_counts(&self) -> bool {
        !Self::OBSERVES
    }

    /// The model, budget and address space. A wrapper returns that of the backend it wraps.
    fn context(&self) -> &Context;

    /// Provides zeroed bytes of at least this size and alignment. The size may be zero.
    ///
    /// # Errors
    /// Whatever keeps the storage from holding them.
    fn allocate(&self, layout: Layout) -> Result<Block, Error>;

    /// Is called for every event. A wrapper passes each one on, unchanged.
    ///
    /// Mark it `#[inline(always)]`, with heavy work in separate functions: the kind of event is
    /// known at each call site, so the events that it ignores then cost nothing.
    fn observe(&self, event: Event<'_>);

    /// The outermost `Paged` or `Cached` simulator in this memory, which only a profile can use. A wrapper returns that
    /// of the backend it wraps, so that a profile around both still counts pages.
    fn simulated_cache(&self) -> Option<&dyn core::any::Any> {
        None
    }

    /// M and ω.
    fn model(&self) -> Model {
        self.context().model()
    }

    /// A large array of zeroes. It costs nothing, since fresh pages read as zero, except in a `Region`.
    ///
    /// # Errors
    /// Whatever keeps the storage from holding it.
    #[inline]
    fn zeroed<T: Element>(&self, len: usize) -> Result<Array<T, Self>, Error> {
        Array::allocated(self, len)
    }

    /// Like [`zeroed`](Self::zeroed), for an array that will be written before it is read. In a `Region` it holds
    /// whatever was there, and so costs nothing either.
    ///
    /// # Errors
    /// As for `zeroed`.
    #[inline]
    fn uncleared<T: Element>(&self, len: usize) -> Result<Array<T, Self>, Error> {
        if self.context().reuses_cells() { Array::uncleared(self, len) } else { self.zeroed(len) }
    }

    /// Raises the capacity of `array` to at least `least` without reading or writing it, and says whether it could. Only
    /// [`Ram`](crate::Ram) can, by `realloc`. In the model an array never grows, so every other memory must copy it.
    #[inline]
    fn reallocate<T: Element>(&self, _array: &mut Array<T, Self>, _least: usize) -> bool {
        false
    }

    /// A large array with a copy of `values`, at the cost of writing them.
    ///
    /// # Errors
    /// As for [`zeroed`](Self::zeroed).
    #[track_caller]
    fn array_from<T: Element>(&self, values: &[T]) -> Result<Array<T, Self>, Error> {
        let mut array = self.uncleared(values.len())?;
        array.copy_from_slice(values);
        Ok(array)
    }

    /// A large array whose element `i` is `value(i)`, at the cost of writing them.
    ///
    /// # Errors
    /// As for [`zeroed`](Self::zeroed).
    #[track_caller]
    fn array_from_fn<T: Element>(
        &self,
        len: usize,
        mut value: impl FnMut(usize) -> T,
    ) -> Result<Array<T, Self>, Error> {
        let mut array = self.uncleared(len)?;
        for index in 0..len {
            array.set(index, value(index));
        }
        Ok(array)
    }

    /// A large array of `values`, at the cost of writing them. If their number is not known ahead, the
    /// array doubles as it fills, which at most triples the writes.
    ///
    /// # Errors
    /// As for [`zeroed`](Self::zeroed).
    #[track_caller]
    fn array_from_iter<T: Element>(
        &self,
        values: impl IntoIterator<Item = T>,
    ) -> Result<Array<T, Self>, Error> {
        let values = values.into_iter();
        let (mut array, mut len) = (self.zeroed(values.size_hint().0)?, 0);
        for value in values {
            if len == array.len() {
                let mut grown = self.zeroed(len.saturating_mul(2).max(1))?;
                grown.view_mut(..len).copy_from(&array);
                array = grown;
            }
            array.set(len, value);
            len += 1;
        }
        array.truncate(len);
        Ok(array)
    }

    /// A large table of zeroes. Like [`zeroed`](Self::zeroed), it costs nothing.
    ///
    /// # Errors
    /// As for `zeroed`.
    fn table<T: Element>(&self, rows: usize, columns: usize) -> Result<Table<T, Self>, Error> {
        let bytes = (rows as u128 * columns as u128).saturating_mul(size_of::<T>() as u128);
        Table::new(
            self.zeroed(rows.checked_mul(columns).ok_or(Error::OutOfMemory { bytes })?)?,
            rows,
            columns,
        )
    }

    /// The caller's own `values` as a large array, with no copy. Its accesses are counted like any others.
    ///
    /// ```
    /// use aram::{prelude::*, sort};
    ///
    /// let (ram, keys, mut sorted) = (Ram::default(), vec![3u64, 1, 2], vec![0; 3]);
    /// sort::auto(&ram.lend(&keys), &mut ram.lend_mut(&mut sorted))?;
    /// assert_eq!(sorted, [1, 2, 3]);
    /// # Ok::<(), aram::Error>(())
    /// ```
    fn lend<'a, T: Element>(&self, values: &'a [T]) -> Lent<'a, T, Self> {
        Lent::new(self, values)
    }

    /// Like [`lend`](Self::lend), for writing.
    fn lend_mut<'a, T: Element>(&self, values: &'a mut [T]) -> LentMut<'a, T, Self> {
        LentMut::new(self, values)
    }

    /// Like [`lend`](Self::lend), for values that are no [`Element`]s: `bool`, `char`, enums, tuples or structs
    /// with padding. The result is an argument for functions under `#[aram(slices)]`.
    ///
    /// Such values have no bytes to show, so every write is reported as changing every bit.
    fn lend_any<'a, T: Copy>(&self, values: &'a [T]) -> LentAny<&'a [T], Self> {
        LentAny::new(self, values)
    }

    /// Like [`lend_any`](Self::lend_any), for writing.
    fn lend_any_mut<'a, T: Copy>(&self, values: &'a mut [T]) -> LentAny<&'a mut [T], Self> {
        LentAny::new(self, values)
    }

    /// Sets `words` of small memory aside for one thread.
    ///
    /// # Errors
    /// [`Error::SmallMemoryExhausted`] if they are not free; [`Error::InvalidModel`] if they are none.
    fn share(&self, words: usize) -> Result<Share<Self>, Error> {
        Share::new(self, words)
    }

    /// A small array of zeroes. It draws on the budget of 8·M bytes until it is dropped.
    ///
    /// # Errors
    /// [`Error::SmallMemoryExhausted`] if it does not fit.
    fn small<T: Element>(&self, len: usize) -> Result<Small<T, Self>, Error> {
        Array::made(len, |shape| SmallMemory::untyped(self, shape, len))
    }

    /// The whole words of small memory that are free now.
    fn small_free(&self) -> usize {
        self.context().small_free_bytes() / WORD_BYTES
    }

    /// Returns [`small_free`](Self::small_free), having checked that it is at least `words`.
    ///
    /// # Errors
    /// [`Error::SmallMemoryTooSmall`], with the least M that would do for `algorithm`.
    fn require_small(&self, algorithm: &'static str, words: usize) -> Result<usize, Error> {
        let (free, actual) = (self.small_free(), self.model().small_words());
        if free < words {
            let least = words.saturating_add(actual - free);
            return Err(Error::SmallMemoryTooSmall { algorithm, least, actual });
        }
        Ok(free)
    }

    /// Adds to the time T the words that a kernel touched through a small array's plain slice.
    #[inline(always)]
    fn charge_small(&self, words: usize) {
        Event::Small(words as u64).tell(self);
    }

    /// Runs `work` as a named phase, which profiles and traces report apart.
    #[inline]
    fn phase<R>(&self, name: &str, work: impl FnOnce() -> R) -> R {
        struct EndOnDrop<'a, M: Memory>(&'a M);
        impl<M: Memory> Drop for EndOnDrop<'_, M> {
            fn drop(&mut self) {
                Event::PhaseEnded.tell(self.0);
            }
        }
        Event::PhaseStarted(name).tell(self);
        let _phase = EndOnDrop(self);
        work()
    }

    /// Tells a backend that shows progress how far a long computation has come.
    #[inline]
    fn progress(&self, done: usize, total: usize) {
        Event::Progress { done: done as u64, total: total as u64 }.tell(self);
    }
}

/// A memory whose accesses are no part of Q, so that its arrays may be plain slices.
#[diagnostic::on_unimplemented(message = "only an array on `Ram` or in small memory can be a plain slice")]
pub trait Unobserved: Memory {}
