//! Comparing, hashing and printing. A comparison reads both sides up to the first difference.

use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::panic::Location;

use super::Counted;
use crate::argument::{AsSlice, Origin};
use crate::read_all::ReadAll;
use crate::{report, scope};

/// The elements of `other`, each read as it is yielded if they are counted.
#[track_caller]
fn elements_of<'a, T: 'a, S: AsSlice<T> + ?Sized>(other: &'a S) -> impl ExactSizeIterator<Item = &'a T> {
    let ((elements, origin), line) = (other.__aram_open(), Location::caller());
    let observer = origin.observer().filter(|_| S::Origin::IS_OBSERVED);
    elements.iter().map(move |element| match S::Origin::IS_OBSERVED {
        true => scope::with_observer(observer, || report::read(element, line)),
        false => element,
    })
}

impl<T> Counted<T> {
    #[track_caller]
    fn matches(&self, other: &(impl AsSlice<T> + ?Sized), mut same: impl FnMut(&T, &T) -> bool) -> bool {
        let theirs = elements_of(other);
        self.len() == theirs.len() && self.iter().zip(theirs).all(|(a, b)| same(a, b))
    }
}

impl<T: PartialEq> Counted<T> {
    #[track_caller]
    pub fn starts_with(&self, prefix: &(impl AsSlice<T> + ?Sized)) -> bool {
        self.strip_prefix(prefix).is_some()
    }

    #[track_caller]
    pub fn ends_with(&self, suffix: &(impl AsSlice<T> + ?Sized)) -> bool {
        self.strip_suffix(suffix).is_some()
    }

    #[track_caller]
    pub fn strip_prefix(&self, prefix: &(impl AsSlice<T> + ?Sized)) -> Option<&Self> {
        let (front, rest) = self.split_at_checked(prefix.__aram_open().0.len())?;
        front.matches(prefix, T::eq).then_some(rest)
    }

    #[track_caller]
    pub fn strip_suffix(&self, suffix: &(impl AsSlice<T> + ?Sized)) -> Option<&Self> {
        let (rest, back) = self.split_at(self.len().checked_sub(suffix.__aram_open().0.len())?);
        back.matches(suffix, T::eq).then_some(rest)
    }
}

impl Counted<u8> {
    #[track_caller]
    pub fn eq_ignore_ascii_case(&self, other: &(impl AsSlice<u8> + ?Sized)) -> bool {
        self.matches(other, u8::eq_ignore_ascii_case)
    }
}

/// The pairs of types that std compares, in both orders.
macro_rules! equality {
    ($([$($parameters:tt)*] $counted:ty, $plain:ty;)*) => {$(
        impl<T: PartialEq, $($parameters)*> PartialEq<$plain> for $counted {
            #[track_caller]
            fn eq(&self, other: &$plain) -> bool {
                self.matches(other, T::eq)
            }
        }

        impl<T: PartialEq, $($parameters)*> PartialEq<$counted> for $plain {
            #[track_caller]
            fn eq(&self, other: &$counted) -> bool {
                other.matches(self, |theirs, ours| ours == theirs)
            }
        }
    )*};
}

equality! {
    [] Counted<T>, [T];
    [const N: usize] Counted<T>, [T; N];
    [const N: usize] &Counted<T>, [T; N];
    [const N: usize] &mut Counted<T>, [T; N];
}

#[cfg(feature = "alloc")]
equality! {
    [] Counted<T>, alloc::vec::Vec<T>;
    [] &Counted<T>, alloc::vec::Vec<T>;
    [] &mut Counted<T>, alloc::vec::Vec<T>;
}

impl<T: PartialEq> PartialEq for Counted<T> {
    #[track_caller]
    fn eq(&self, other: &Self) -> bool {
        self.matches(other, T::eq)
    }
}

impl<T: Eq> Eq for Counted<T> {}

impl<T: PartialOrd> PartialOrd for Counted<T> {
    #[track_caller]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let shared = self.len().min(other.len());
        match self[..shared].iter().partial_cmp(&other[..shared]) {
            Some(Ordering::Equal) => self.len().partial_cmp(&other.len()),
            decided => decided,
        }
    }
}

impl<T: Ord> Ord for Counted<T> {
    #[track_caller]
    fn cmp(&self, other: &Self) -> Ordering {
        let shared = self.len().min(other.len());
        Iterator::cmp(self[..shared].iter(), &other[..shared]).then(self.len().cmp(&other.len()))
    }
}

impl<T: Hash> Hash for Counted<T> {
    #[track_caller]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.__aram_read_all().hash(state);
    }
}

impl<T: fmt::Debug> fmt::Debug for Counted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.__aram_read_all().fmt(f)
    }
}
