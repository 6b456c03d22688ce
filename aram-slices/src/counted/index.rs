//! Single elements and ranges.

use core::{
    marker::PhantomData,
    ops::{Bound, Index, IndexMut, Range, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive},
    panic::Location,
    slice::{GetDisjointMutError, SliceIndex},
};

use super::Counted;
use crate::{
    element::{Mut, Unread},
    expansion::{Candidate, Load, Opened, ReadAll, Route, Store, Used},
    observer,
};

/// A position or a range: what `get` takes.
pub trait Position<T>: SliceIndex<[T]> + 'static {
    type Shared: ?Sized;
    type Unique<'a>
    where
        T: 'a;
    type Unread<'a>
    where
        T: 'a;

    fn shared(found: &Self::Output) -> &Self::Shared;
    fn unread(found: &Self::Output) -> Self::Unread<'_>;
    fn unique(found: &mut Self::Output) -> Self::Unique<'_>;
}

/// What a counted slice can be indexed by.
#[diagnostic::on_unimplemented(
    message = "a slice cannot be indexed by `{Self}`",
    label = "not a `usize` or a range of them"
)]
pub trait Key<T> {
    type Output: ?Sized;

    fn index(self, elements: &[T]) -> &Self::Output;
}

impl<T, K: Key<T>> Index<K> for Counted<T> {
    type Output = K::Output;

    #[inline]
    #[track_caller]
    fn index(&self, key: K) -> &K::Output {
        key.index(&self.elements)
    }
}

impl<T> Position<T> for usize {
    type Shared = T;
    type Unique<'a>
        = Mut<'a, T>
    where
        T: 'a;
    type Unread<'a>
        = Unread<'a, T>
    where
        T: 'a;

    #[inline]
    fn unread(element: &T) -> Unread<'_, T> {
        Unread::new(element)
    }

    #[inline]
    #[track_caller]
    fn shared(element: &T) -> &T {
        observer::read(element, Location::caller())
    }

    #[inline]
    fn unique(element: &mut T) -> Mut<'_, T> {
        Mut::new(element)
    }
}

impl<T> Key<T> for usize {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(self, elements: &[T]) -> &T {
        observer::read(&elements[self], Location::caller())
    }
}

macro_rules! ranges {
    ($($range:ty),*) => {$(
        impl<T> Position<T> for $range {
            type Shared = Counted<T>;
            type Unique<'a> = &'a mut Counted<T> where T: 'a;
            type Unread<'a> = &'a Counted<T> where T: 'a;

            #[inline]
            fn unread(elements: &[T]) -> &Counted<T> {
                Counted::new(elements)
            }

            #[inline]
            fn shared(elements: &[T]) -> &Counted<T> {
                Counted::new(elements)
            }

            #[inline]
            fn unique(elements: &mut [T]) -> &mut Counted<T> {
                Counted::new_mut(elements)
            }
        }

        impl<T> Key<T> for $range {
            type Output = Counted<T>;

            #[inline]
            #[track_caller]
            fn index(self, elements: &[T]) -> &Counted<T> {
                Counted::new(&elements[self])
            }
        }

        impl<T> IndexMut<$range> for Counted<T> {
            #[inline]
            #[track_caller]
            fn index_mut(&mut self, range: $range) -> &mut Self {
                Self::new_mut(&mut self.elements[range])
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

/// What `get_disjoint_mut` takes. The trait of std has no stable name.
pub trait Disjoint<T>: Position<T> + Sized {
    fn all<const N: usize>(
        _: [Self; N],
        elements: &mut [T],
    ) -> Result<[&mut Self::Output; N], GetDisjointMutError>;
}

macro_rules! disjoint {
    ($($position:ty),*) => {$(
        impl<T> Disjoint<T> for $position {
            fn all<const N: usize>(
                positions: [Self; N],
                elements: &mut [T],
            ) -> Result<[&mut <Self as SliceIndex<[T]>>::Output; N], GetDisjointMutError> {
                elements.get_disjoint_mut(positions)
            }
        }
    )*};
}

disjoint!(usize, Range<usize>, RangeInclusive<usize>);

impl<T, Later, F, U> Key<T> for Load<usize, Later, F>
where
    F: FnOnce(&T, Later) -> (U, Route),
    U: Used,
{
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(self, elements: &[T]) -> &T {
        let element = &elements[self.index];
        observer::read_part(element, &self.bytes_in(element), Location::caller());
        element
    }
}

/// A store needs `IndexMut`, which needs this.
impl<T, Later, F, P, Assign> Key<T> for Store<usize, Later, F, P, Assign> {
    type Output = [(); 0];

    fn index(self, _: &[T]) -> &[(); 0] {
        &[]
    }
}

impl<T, Later: Clone, F, P, Assign> IndexMut<Store<usize, Later, F, P, Assign>> for Counted<T>
where
    F: FnOnce(&T, Later) -> (*const P, Route),
    Assign: FnOnce(&mut T, Later),
{
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, store: Store<usize, Later, F, P, Assign>) -> &mut [(); 0] {
        let element = &mut self.elements[store.load.index];
        store.make_by_address(element);
        &mut []
    }
}

impl<T> Key<T> for Opened<usize> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(self, elements: &[T]) -> &T {
        Key::index(self.0, elements)
    }
}

impl<T> IndexMut<Opened<usize>> for Counted<T> {
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, position: Opened<usize>) -> &mut T {
        &mut self.elements[position.0]
    }
}

impl<T> Counted<T> {
    #[doc(hidden)]
    pub fn __aram_level<I>(&self, _: I) -> Candidate<usize, I> {
        Candidate(PhantomData)
    }

    #[inline]
    #[track_caller]
    pub fn get<I: Position<T>>(&self, position: I) -> Option<&I::Shared> {
        Some(I::shared(self.elements.get(position)?))
    }

    #[inline]
    pub fn get_mut<I: Position<T>>(&mut self, position: I) -> Option<I::Unique<'_>> {
        Some(I::unique(self.elements.get_mut(position)?))
    }

    pub fn get_disjoint_mut<I: Disjoint<T>, const N: usize>(
        &mut self,
        positions: [I; N],
    ) -> Result<[I::Unique<'_>; N], GetDisjointMutError> {
        Ok(I::all(positions, &mut self.elements)?.map(I::unique))
    }

    /// `&self[position]`, with nothing read yet.
    #[inline]
    #[track_caller]
    pub fn __aram_unread_at<I: Position<T>>(&self, position: I) -> I::Unread<'_> {
        I::unread(&self.elements[position])
    }

    /// # Safety
    /// None is needed, since it checks the bounds. It is `unsafe` because std's is.
    #[inline]
    #[track_caller]
    #[allow(unsafe_code)]
    pub unsafe fn get_unchecked<I: Position<T>>(&self, position: I) -> &I::Shared {
        I::shared(&self.elements[position])
    }

    /// # Safety
    /// As for `get_unchecked`.
    #[inline]
    #[track_caller]
    #[allow(unsafe_code)]
    pub unsafe fn get_unchecked_mut<I: Position<T>>(&mut self, position: I) -> I::Unique<'_> {
        I::unique(&mut self.elements[position])
    }

    #[inline]
    #[track_caller]
    pub fn first(&self) -> Option<&T> {
        self.get(0)
    }

    #[inline]
    #[track_caller]
    pub fn last(&self) -> Option<&T> {
        self.get(self.len().wrapping_sub(1))
    }

    #[inline]
    pub fn first_mut(&mut self) -> Option<Mut<'_, T>> {
        self.get_mut(0)
    }

    #[inline]
    pub fn last_mut(&mut self) -> Option<Mut<'_, T>> {
        self.get_mut(self.len().wrapping_sub(1))
    }

    #[inline]
    #[track_caller]
    pub fn split_first(&self) -> Option<(&T, &Self)> {
        Some((self.first()?, &self[1..]))
    }

    #[inline]
    #[track_caller]
    pub fn split_last(&self) -> Option<(&T, &Self)> {
        Some((self.last()?, &self[..self.len() - 1]))
    }

    #[inline]
    pub fn split_first_mut(&mut self) -> Option<(Mut<'_, T>, &mut Self)> {
        self.elements.split_first_mut().map(|(first, rest)| (Mut::new(first), Self::new_mut(rest)))
    }

    #[inline]
    pub fn split_last_mut(&mut self) -> Option<(Mut<'_, T>, &mut Self)> {
        self.elements.split_last_mut().map(|(last, rest)| (Mut::new(last), Self::new_mut(rest)))
    }

    #[inline]
    #[track_caller]
    pub fn first_chunk<const N: usize>(&self) -> Option<&[T; N]> {
        self.get(..N)?.__aram_read_all().first_chunk()
    }

    #[inline]
    #[track_caller]
    pub fn last_chunk<const N: usize>(&self) -> Option<&[T; N]> {
        self[self.len().checked_sub(N)?..].first_chunk()
    }

    #[inline]
    #[track_caller]
    pub fn split_first_chunk<const N: usize>(&self) -> Option<(&[T; N], &Self)> {
        Some((self.first_chunk()?, &self[N..]))
    }
}
