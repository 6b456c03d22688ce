//! Iteration that takes a collection by value. Like that by reference, it writes nothing.

use core::iter::FusedIterator;

/// The entries of a collection that it owns, in the order of that collection's `iter`.
#[must_use]
pub struct IntoEntries<C: Traverse> {
    collection: C,
    cursor: C::Cursor,
}

/// A walk through a collection that does not borrow it between steps. Nothing outside the crate can name it.
pub trait Traverse: Sized {
    type Entry;
    type Cursor;

    fn start(&mut self) -> Self::Cursor;
    fn step(&mut self, cursor: &mut Self::Cursor) -> Option<Self::Entry>;
}

impl<C: Traverse> IntoEntries<C> {
    pub(super) fn new(mut collection: C) -> Self {
        Self { cursor: collection.start(), collection }
    }
}

impl<C: Traverse> Iterator for IntoEntries<C> {
    type Item = C::Entry;

    #[inline]
    fn next(&mut self) -> Option<C::Entry> {
        self.collection.step(&mut self.cursor)
    }
}

impl<C: Traverse> FusedIterator for IntoEntries<C> {}

aram_core::__summarised!([C: Traverse] IntoEntries<C>);

/// Lets a `for` loop take a collection by value.
macro_rules! owned {
    ([$($generics:tt)*] $collection:ty => $entry:ty, $cursor:ty; |$it:pat_param| $start:expr, |$same:ident, $at:pat_param| $step:expr) => {
        impl<$($generics)*> $crate::collections::owned::Traverse for $collection {
            type Entry = $entry;
            type Cursor = $cursor;

            fn start(&mut self) -> $cursor {
                let $it = self;
                $start
            }

            #[inline]
            fn step(&mut self, $at: &mut $cursor) -> Option<$entry> {
                let $same = self;
                $step
            }
        }

        impl<$($generics)*> IntoIterator for $collection {
            type Item = $entry;
            type IntoIter = $crate::collections::IntoEntries<Self>;

            fn into_iter(self) -> Self::IntoIter {
                $crate::collections::IntoEntries::new(self)
            }
        }
    };
}
pub(super) use owned;
