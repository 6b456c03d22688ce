//! Sorting and selection. They are std's own, so that equal elements end in the same order as on a plain slice.
//!
//! Their moves cannot be observed. So each element that is compared, and at the end every element, is checked against a
//! copy, and is reported as written if it has changed.

use core::cmp::Ordering;

use super::Counted;
use crate::element::Mut;

type Sides<'a, T> = (&'a mut Counted<T>, Mut<'a, T>, &'a mut Counted<T>);

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Stable,
    Unstable,
    Select(usize),
}

impl<T> Counted<T> {
    #[cfg(feature = "alloc")]
    #[track_caller]
    fn reorder(&mut self, method: Method, mut is_less: impl FnMut(&T, &T) -> bool) {
        use alloc::vec::Vec;
        use core::{
            cell::{Cell, RefCell},
            panic::Location,
            ptr,
        };

        use crate::report::{Before, change_and_report, read};

        let (line, start, whole) = (Location::caller(), self.elements.as_ptr().addr(), 0..size_of::<T>());
        let copy =
            RefCell::new(Vec::from_iter(self.elements.iter().map(|element| Before::<T>::of(element, 0))));
        // A sort moves nothing until it has met a pair out of order. That helps where bytes cannot be compared.
        let may_have_moved = Cell::new(matches!(method, Method::Select(_)));
        let check = |element: &T| {
            let index = ptr::from_ref(element).addr().wrapping_sub(start) / size_of::<T>().max(1);
            if let Some(before) = copy.borrow_mut().get_mut(index)
                && may_have_moved.get()
                && !before.still_holds(element, &whole)
            {
                before.written(element, &whole, line);
                *before = Before::of(element, 0);
            }
        };
        let compare = |a: &T, b: &T| {
            [a, b].into_iter().for_each(check);
            let is_less = is_less(read(a, line), read(b, line));
            may_have_moved.set(may_have_moved.get() || is_less);
            if is_less { Ordering::Less } else { Ordering::Greater }
        };
        let run = |elements: &mut [T]| match method {
            Method::Stable => elements.sort_by(compare),
            Method::Unstable => elements.sort_unstable_by(compare),
            Method::Select(index) => _ = elements.select_nth_unstable_by(index, compare),
        };
        change_and_report(&mut self.elements, run, |_| true, |elements| elements.iter().for_each(check));
    }

    #[cfg(not(feature = "alloc"))]
    fn reorder(&mut self, _: Method, _: impl FnMut(&T, &T) -> bool) {
        unreachable!("whatever observes a slice turns on the feature `alloc`")
    }

    #[track_caller]
    pub fn sort_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        self.reorder(Method::Stable, |a, b| compare(a, b).is_lt());
    }

    #[track_caller]
    pub fn sort_by_key<K: Ord>(&mut self, mut key_of: impl FnMut(&T) -> K) {
        self.reorder(Method::Stable, |a, b| key_of(a) < key_of(b));
    }

    #[track_caller]
    pub fn sort_unstable_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        self.reorder(Method::Unstable, |a, b| compare(a, b).is_lt());
    }

    #[track_caller]
    pub fn sort_unstable_by_key<K: Ord>(&mut self, mut key_of: impl FnMut(&T) -> K) {
        self.reorder(Method::Unstable, |a, b| key_of(a) < key_of(b));
    }

    #[track_caller]
    fn select(&mut self, index: usize, is_less: impl FnMut(&T, &T) -> bool) -> Sides<'_, T> {
        self.reorder(Method::Select(index), is_less);
        let (before, rest) = self.split_at_mut(index);
        let (nth, after) = rest.split_first_mut().expect("the index is in bounds");
        (before, nth, after)
    }

    #[track_caller]
    pub fn select_nth_unstable_by(
        &mut self,
        index: usize,
        mut compare: impl FnMut(&T, &T) -> Ordering,
    ) -> Sides<'_, T> {
        self.select(index, |a, b| compare(a, b).is_lt())
    }

    #[track_caller]
    pub fn select_nth_unstable_by_key<K: Ord>(
        &mut self,
        index: usize,
        mut key_of: impl FnMut(&T) -> K,
    ) -> Sides<'_, T> {
        self.select(index, |a, b| key_of(a) < key_of(b))
    }
}

// Like std's, these ask `lt`, which a type may not have kept in step with its `cmp`.
impl<T: Ord> Counted<T> {
    #[track_caller]
    pub fn sort(&mut self) {
        self.reorder(Method::Stable, T::lt);
    }

    #[track_caller]
    pub fn sort_unstable(&mut self) {
        self.reorder(Method::Unstable, T::lt);
    }

    #[track_caller]
    pub fn select_nth_unstable(&mut self, index: usize) -> Sides<'_, T> {
        self.select(index, T::lt)
    }
}
