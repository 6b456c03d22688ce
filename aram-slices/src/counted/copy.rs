//! Copying out, which reads every element.

use core::array::TryFromSliceError;

use super::Counted;
use crate::read_all::ReadAll;

impl<'a, T, const N: usize> TryFrom<&'a Counted<T>> for &'a [T; N] {
    type Error = TryFromSliceError;

    #[track_caller]
    fn try_from(slice: &'a Counted<T>) -> Result<Self, TryFromSliceError> {
        Self::try_from(if slice.len() == N { slice.__aram_read_all() } else { &slice.elements })
    }
}

impl<T: Copy, const N: usize> TryFrom<&Counted<T>> for [T; N] {
    type Error = TryFromSliceError;

    #[track_caller]
    fn try_from(slice: &Counted<T>) -> Result<Self, TryFromSliceError> {
        <&Self>::try_from(slice).copied()
    }
}

impl<T: Copy, const N: usize> TryFrom<&mut Counted<T>> for [T; N] {
    type Error = TryFromSliceError;

    #[track_caller]
    fn try_from(slice: &mut Counted<T>) -> Result<Self, TryFromSliceError> {
        Self::try_from(&*slice)
    }
}

#[cfg(feature = "alloc")]
mod allocated {
    use alloc::{boxed::Box, vec::Vec};

    use super::{Counted, ReadAll};

    impl<T: Clone> Counted<T> {
        #[track_caller]
        pub fn to_vec(&self) -> Vec<T> {
            self.__aram_read_all().to_vec()
        }

        #[track_caller]
        pub fn to_owned(&self) -> Vec<T> {
            self.to_vec()
        }

        #[track_caller]
        pub fn repeat(&self, times: usize) -> Vec<T>
        where
            T: Copy,
        {
            self.__aram_read_all().repeat(times)
        }
    }

    impl Counted<u8> {
        #[track_caller]
        pub fn to_ascii_lowercase(&self) -> Vec<u8> {
            self.__aram_read_all().to_ascii_lowercase()
        }

        #[track_caller]
        pub fn to_ascii_uppercase(&self) -> Vec<u8> {
            self.__aram_read_all().to_ascii_uppercase()
        }
    }

    macro_rules! copies {
        ($($copy:ty: $slice:ty),*) => {$(
            impl<T: Clone> From<$slice> for $copy {
                #[track_caller]
                fn from(slice: $slice) -> Self {
                    slice.__aram_read_all().into()
                }
            }
        )*};
    }

    copies!(Vec<T>: &Counted<T>, Vec<T>: &mut Counted<T>, Box<[T]>: &Counted<T>);
}
