//! A slice in pieces. Taking a piece costs nothing, but for the elements that a predicate is shown.

use core::panic::Location;
use core::slice;

use super::Counted;
use super::iter::{Converted, Pieces};
use crate::report::read;

macro_rules! by_size {
    ($($shared:ident -> $Shared:ident $(, $unique:ident -> $Unique:ident)?;)*) => {
        impl<T> Counted<T> {$(
            #[inline]
            #[track_caller]
            pub fn $shared(&self, size: usize) -> Converted<slice::$Shared<'_, T>, Pieces> {
                Converted::new(self.elements.$shared(size))
            }

            $(
                #[inline]
                #[track_caller]
                pub fn $unique(&mut self, size: usize) -> Converted<slice::$Unique<'_, T>, Pieces> {
                    Converted::new(self.elements.$unique(size))
                }
            )?
        )*}
    };
}

by_size! {
    windows -> Windows;
    chunks -> Chunks, chunks_mut -> ChunksMut;
    chunks_exact -> ChunksExact, chunks_exact_mut -> ChunksExactMut;
    rchunks -> RChunks, rchunks_mut -> RChunksMut;
    rchunks_exact -> RChunksExact, rchunks_exact_mut -> RChunksExactMut;
}

macro_rules! remainders {
    ($($Shared:ident, $Unique:ident;)*) => {$(
        impl<'a, T> Converted<slice::$Shared<'a, T>, Pieces> {
            #[inline]
            pub fn remainder(&self) -> &'a Counted<T> {
                Counted::new(self.plain.remainder())
            }
        }

        impl<'a, T> Converted<slice::$Unique<'a, T>, Pieces> {
            #[inline]
            pub fn into_remainder(self) -> &'a mut Counted<T> {
                Counted::new_mut(self.plain.into_remainder())
            }
        }
    )*};
}

remainders! {
    ChunksExact, ChunksExactMut;
    RChunksExact, RChunksExactMut;
}

macro_rules! by_separator {
    ($($name:ident($($self:tt)*) $(, $most:ident)? -> $Plain:ident;)*) => {
        impl<T> Counted<T> {$(
            #[inline]
            #[track_caller]
            pub fn $name<F: FnMut(&T) -> bool>(
                self: $($self)*,
                $($most: usize,)?
                mut separates: F,
            ) -> Converted<slice::$Plain<'_, T, impl FnMut(&T) -> bool + use<T, F>>, Pieces> {
                let line = Location::caller();
                Converted::new(self.elements.$name($($most,)? move |element: &T| separates(read(element, line))))
            }
        )*}
    };
}

by_separator! {
    split(&Self) -> Split;
    split_mut(&mut Self) -> SplitMut;
    split_inclusive(&Self) -> SplitInclusive;
    rsplit(&Self) -> RSplit;
    splitn(&Self), most -> SplitN;
    rsplitn(&Self), most -> RSplitN;
}

macro_rules! by_neighbours {
    ($($name:ident($($self:tt)*) -> $Plain:ident;)*) => {
        impl<T> Counted<T> {$(
            #[inline]
            #[track_caller]
            pub fn $name<F: FnMut(&T, &T) -> bool>(
                self: $($self)*,
                mut belong: F,
            ) -> Converted<slice::$Plain<'_, T, impl FnMut(&T, &T) -> bool + use<T, F>>, Pieces> {
                let line = Location::caller();
                Converted::new(self.elements.$name(move |a: &T, b: &T| belong(read(a, line), read(b, line))))
            }
        )*}
    };
}

by_neighbours! {
    chunk_by(&Self) -> ChunkBy;
    chunk_by_mut(&mut Self) -> ChunkByMut;
}

impl<T> Counted<T> {
    #[inline]
    #[track_caller]
    pub fn split_at(&self, mid: usize) -> (&Self, &Self) {
        let (front, back) = self.elements.split_at(mid);
        (Self::new(front), Self::new(back))
    }

    #[inline]
    #[track_caller]
    pub fn split_at_mut(&mut self, mid: usize) -> (&mut Self, &mut Self) {
        let (front, back) = self.elements.split_at_mut(mid);
        (Self::new_mut(front), Self::new_mut(back))
    }

    #[inline]
    pub fn split_at_checked(&self, mid: usize) -> Option<(&Self, &Self)> {
        (mid <= self.len()).then(|| self.split_at(mid))
    }

    #[inline]
    pub fn split_at_mut_checked(&mut self, mid: usize) -> Option<(&mut Self, &mut Self)> {
        (mid <= self.len()).then(|| self.split_at_mut(mid))
    }

    #[inline]
    pub fn as_chunks<const N: usize>(&self) -> (&Counted<[T; N]>, &Self) {
        let (chunks, rest) = self.elements.as_chunks();
        (Counted::new(chunks), Self::new(rest))
    }

    #[inline]
    pub fn as_chunks_mut<const N: usize>(&mut self) -> (&mut Counted<[T; N]>, &mut Self) {
        let (chunks, rest) = self.elements.as_chunks_mut();
        (Counted::new_mut(chunks), Self::new_mut(rest))
    }
}

impl<T, const N: usize> Counted<[T; N]> {
    #[inline]
    pub fn as_flattened(&self) -> &Counted<T> {
        Counted::new(self.elements.as_flattened())
    }

    #[inline]
    pub fn as_flattened_mut(&mut self) -> &mut Counted<T> {
        Counted::new_mut(self.elements.as_flattened_mut())
    }
}
