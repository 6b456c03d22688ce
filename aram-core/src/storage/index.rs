//! `a[i]` and `a[i..j]`.

use core::{
    ops::{Bound, IndexMut, Range, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive},
    panic::Location,
    slice,
};

use super::{Slice, view::resolve, window::Window};
use crate::{
    Element, Memory,
    expansion::{Elements, ElementsMut, Key, indexed_by_keys},
};

indexed_by_keys!([T: Element, M: Memory] Window<T, M>, usize);

impl<T: Element, M: Memory> Elements for Window<T, M> {
    type Position = usize;
    type Element = T;
    type Memory = M;

    #[inline(always)]
    fn elements(&self) -> &Slice<T, M> {
        self.as_slice_of_array()
    }

    #[inline(always)]
    fn offset(&self, position: usize) -> usize {
        position
    }
}

impl<T: Element, M: Memory> ElementsMut for Window<T, M> {
    #[inline(always)]
    fn elements_mut(&mut self) -> &mut Slice<T, M> {
        self.as_mut_slice_of_array()
    }
}

impl<T: Element, M: Memory> Key<Window<T, M>> for usize {
    type Output = T;

    #[inline(always)]
    #[track_caller]
    fn index(self, window: &Window<T, M>) -> &T {
        let element = &window.uncounted()[self];
        window.home().report_read(slice::from_ref(element), Location::caller());
        element
    }
}

macro_rules! ranges {
    ($($range:ty),*) => {$(
        impl<T: Element, M: Memory> Key<Window<T, M>> for $range {
            type Output = Slice<T, M>;

            #[inline(always)]
            #[track_caller]
            fn index(self, window: &Window<T, M>) -> &Slice<T, M> {
                window.trimmed(resolve(self, window.uncounted().len()))
            }
        }

        impl<T: Element, M: Memory> IndexMut<$range> for Window<T, M> {
            #[inline(always)]
            #[track_caller]
            fn index_mut(&mut self, range: $range) -> &mut Slice<T, M> {
                self.trimmed_mut(resolve(range, self.uncounted().len()))
            }
        }
    )*};
}

ranges!(
    Range<usize>,
    RangeFrom<usize>,
    RangeFull,
    RangeInclusive<usize>,
    RangeTo<usize>,
    RangeToInclusive<usize>,
    (Bound<usize>, Bound<usize>)
);
