//! The sorting methods of plain slices, for arrays.

mod select;

use aram_core::ViewMut;

use crate::layer::heap;
use crate::prelude::*;
use crate::sort;

/// The elements before the selected one, its value, and the elements after it.
type Selected<'a, T, M> = (ViewMut<'a, T, M>, T, ViewMut<'a, T, M>);

/// Sorting and selection under the names that plain slices use, with few writes. It is in the prelude.
///
/// ```
/// use aram::prelude::*;
///
/// let mut values = Ram::default().array_from(&[30, 4, 200, 1])?;
/// assert_eq!(values.select_nth_unstable(2).1, 30);
/// values[..3].sort_by_key(|value| std::cmp::Reverse(*value));
/// assert_eq!(values, [30, 4, 1, 200]);
/// # Ok::<(), aram::Error>(())
/// ```
pub trait SliceOrder<T: Element, M: Memory> {
    /// Sorts stably. Up to M/2 words are read and written once. More are merged through a scratch array
    /// of their own length, and are read and written twice while they are at most about M²/8B, for pages of B
    /// words. If the memory cannot hold that array, they are merged where they lie, with O(n log² n) writes.
    ///
    /// # Panics
    /// If these are small memory's elements, and they leave no room there for one more. If a comparison panics,
    /// some elements may have overwritten others.
    fn sort(&mut self)
    where
        T: Ord,
    {
        self.sort_by(T::cmp);
    }

    /// Like [`sort`](Self::sort), in the order of `compare`.
    fn sort_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// Like [`sort`](Self::sort), in the order of `key_of`.
    fn sort_by_key<K: Ord>(&mut self, mut key_of: impl FnMut(&T) -> K) {
        self.sort_by(|a, b| key_of(a).cmp(&key_of(b)));
    }

    /// Sorts by [`sort::in_place`]. If the memory cannot hold its scratch arrays, it uses heapsort.
    fn sort_unstable(&mut self)
    where
        T: Ord;

    /// Like [`sort_unstable`](Self::sort_unstable), in the order of `compare`.
    fn sort_unstable_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// Like [`sort_unstable`](Self::sort_unstable), in the order of `key_of`.
    fn sort_unstable_by_key<K: Ord>(&mut self, mut key_of: impl FnMut(&T) -> K) {
        self.sort_unstable_by(|a, b| key_of(a).cmp(&key_of(b)));
    }

    /// Puts the element of rank `index` in its place, with none greater before it and none less after it.
    /// It finds that element by reading alone, and then moves only those on the wrong side: at most n + 2
    /// writes if the elements differ, and 2n otherwise. On RAM that usually takes up to twice as long as a
    /// slice's own method, which writes several times more.
    ///
    /// # Panics
    /// If `index` is out of bounds.
    fn select_nth_unstable(&mut self, index: usize) -> Selected<'_, T, M>
    where
        T: Ord,
    {
        self.select_nth_unstable_by(index, T::cmp)
    }

    /// Like [`select_nth_unstable`](Self::select_nth_unstable), in the order of `compare`.
    fn select_nth_unstable_by(
        &mut self,
        index: usize,
        compare: impl FnMut(&T, &T) -> Ordering,
    ) -> Selected<'_, T, M>;

    /// Like [`select_nth_unstable`](Self::select_nth_unstable), in the order of `key_of`.
    fn select_nth_unstable_by_key<K: Ord>(
        &mut self,
        index: usize,
        mut key_of: impl FnMut(&T) -> K,
    ) -> Selected<'_, T, M> {
        self.select_nth_unstable_by(index, |a, b| key_of(a).cmp(&key_of(b)))
    }
}

/// The stable sorts are documented to refuse a small array that fills M, and programs may count on that.
fn require_scratch<T: Element, M: Memory>(values: &Slice<T, M>) {
    let memory = values.memory();
    if values.len() > 1
        && crate::layer::free_bytes(memory) < size_of::<T>()
        && let Err(error @ aram_core::Error::SmallMemoryExhausted { .. }) = memory.zeroed::<T>(1)
    {
        panic!("cannot sort stably: {error}; `sort_unstable` needs no scratch space");
    }
}

impl<T: Element, M: Memory> SliceOrder<T, M> for Slice<T, M> {
    fn sort(&mut self)
    where
        T: Ord,
    {
        require_scratch(self);
        // Equal integers cannot be told apart.
        if sort::is_integer::<T>() { self.sort_unstable() } else { sort::stable::sort(self, T::cmp) }
    }

    fn sort_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering) {
        require_scratch(self);
        sort::stable::sort(self, compare);
    }

    fn sort_unstable(&mut self)
    where
        T: Ord,
    {
        if sort::in_place(self).is_err() {
            heapsort(self, &mut T::lt);
        }
    }

    fn sort_unstable_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        if sort::in_place_by(self, &mut compare).is_err() {
            heapsort(self, &mut |a, b| compare(a, b).is_lt());
        }
    }

    fn select_nth_unstable_by(
        &mut self,
        index: usize,
        mut compare: impl FnMut(&T, &T) -> Ordering,
    ) -> Selected<'_, T, M> {
        assert!(index < self.len(), "there is no rank {index} among {} elements", self.len());
        select::partition_at(self, index, &mut compare);
        let selected = self[index];
        let (before, rest) = self.split_at_mut(index);
        (before, selected, rest.split(1).1)
    }
}

#[cold]
fn heapsort<T: Element, M: Memory>(values: &mut Slice<T, M>, less: &mut dyn FnMut(&T, &T) -> bool) {
    heap::sort_backwards(values, |a, b| less(b, a));
}
