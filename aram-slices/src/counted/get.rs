//! Taking single elements and ranges by a method.

use core::ops::{Range, RangeInclusive};
use core::slice::{GetDisjointMutError, SliceIndex};

use super::Counted;
use super::index::Position;
use crate::element::Mut;
use crate::read_all::ReadAll;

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

impl<T> Counted<T> {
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
