//! Opens a counted slice or an element for patterns, and counts what they bind again.

use core::panic::Location;

use super::outgoing::Outgoing;
use crate::counted::Counted;
use crate::element::{Mut, Unread};
use crate::report;

/// What a pattern does at one position.
#[derive(Clone, Copy, PartialEq)]
pub enum Usage {
    Reads,
    Borrows,
    Skips,
    Rest,
}

/// Each pattern in order, and whether it may fail on a slice whose length fits it.
type Shapes<'a> = &'a [(&'a [Usage], bool)];

/// What the patterns of a `match` or a `let` do to a slice, and whether they read an element.
pub type Pattern<'a> = (Shapes<'a>, bool);

/// Says that a value was opened, so that what is bound of it must be counted again.
#[derive(Clone, Copy)]
pub struct Bare;

/// Says that a value is nothing of ours.
#[derive(Clone, Copy)]
pub struct Untouched;

/// Reads, once each, the elements that the patterns which can be tried look at. A mutable borrow is no read.
#[track_caller]
fn read<T>(elements: &[T], shapes: Shapes<'_>, is_mutable: bool) {
    let len = elements.len();
    let fits =
        |usages: &[Usage]| usages.len() == len || usages.contains(&Usage::Rest) && usages.len() <= len + 1;
    let tried = shapes
        .iter()
        .position(|&(usages, may_fail)| fits(usages) && !may_fail)
        .map_or(shapes, |last| &shapes[..=last]);
    let is_read = |usage: &Usage| *usage == Usage::Reads || *usage == Usage::Borrows && !is_mutable;
    let reads = |usages: &[Usage], index: usize| {
        let rest = usages.iter().position(|&usage| usage == Usage::Rest).unwrap_or(usages.len());
        usages[..rest].get(index).or(usages[rest..].iter().rev().nth(len - 1 - index)).is_some_and(is_read)
    };
    let reach = tried.iter().map(|(usages, _)| usages.len()).max().unwrap_or(0).min(len);
    for index in (0..reach).chain(reach.max(len - reach)..len) {
        if tried.iter().any(|(usages, _)| fits(usages) && reads(usages, index)) {
            report::read(&elements[index], Location::caller());
        }
    }
}

impl<'a, T> Outgoing<&'a Counted<T>> {
    #[track_caller]
    pub fn __aram_matched(self, (shapes, _): Pattern<'_>) -> (Bare, &'a [T]) {
        read(self.0.uncounted(), shapes, false);
        (Bare, self.0.uncounted())
    }
}

impl<'a, T> Outgoing<&'a mut Counted<T>> {
    #[track_caller]
    pub fn __aram_matched(self, (shapes, _): Pattern<'_>) -> (Bare, &'a mut [T]) {
        read(self.0.uncounted(), shapes, true);
        (Bare, self.0.uncounted_mut())
    }
}

impl<'a, T> Outgoing<Mut<'a, T>> {
    #[track_caller]
    pub fn __aram_matched(self, (_, reads): Pattern<'_>) -> (Bare, &'a mut T) {
        if reads {
            report::read(self.0.element, Location::caller());
        }
        (Bare, self.0.element)
    }
}

impl<'a, T> Outgoing<&'a Mut<'_, T>> {
    #[track_caller]
    pub fn __aram_matched(self, _: Pattern<'_>) -> (Untouched, &'a T) {
        (Untouched, report::read(self.0.element, Location::caller()))
    }
}

/// A pattern's variable, after `Bare` or `Untouched`. A guard can only borrow it.
pub struct Bound<Tag, V>(pub Tag, pub V);

macro_rules! counted_again {
    ($($method:ident: $tag:ty, $plain:ty => $counted:ty = |$value:ident| $convert:expr;)*) => {$(
        impl<'a, T> Bound<$tag, $plain> {
            #[inline]
            pub fn $method(self) -> $counted {
                let $value = self.1;
                $convert
            }
        }
    )*};
}

counted_again! {
    __aram_bound: Bare, &'a [T] => &'a Counted<T> = |part| Counted::new(part);
    __aram_bound: Bare, &'a mut [T] => &'a mut Counted<T> = |part| Counted::new_mut(part);
    __aram_bound: Bare, &'a mut T => Mut<'a, T> = |element| Mut::new(element);
    __aram_guarded: Bare, &&'a [T] => &'a Counted<T> = |part| Counted::new(part);
    __aram_guarded: Bare, &'a &mut [T] => &'a Counted<T> = |part| Counted::new(part);
    __aram_guarded: Bare, &'a &mut T => Unread<'a, T> = |element| Unread::new(&**element);
    __aram_guarded: Untouched, &'a &mut [T] => &'a [T] = |part| part;
    __aram_guarded: Untouched, &'a &mut T => &'a T = |element| element;
    __aram_guarded: Untouched, &'a &mut Counted<T> => &'a Counted<T> = |part| part;
    __aram_guarded: Untouched, &'a Mut<'_, T> => Unread<'a, T> = |element| Unread::new(&*element.element);
}

/// The methods of [`Bound`] for all other variables. A guard borrows one that it cannot copy.
pub trait BoundOther<V>: Sized {
    fn __aram_bound(self) -> V;

    fn __aram_guarded(&self) -> V
    where
        V: Copy;
}

impl<Tag, V> BoundOther<V> for Bound<Tag, V> {
    #[inline]
    fn __aram_bound(self) -> V {
        self.1
    }

    #[inline]
    fn __aram_guarded(&self) -> V
    where
        V: Copy,
    {
        self.1
    }
}

pub trait BoundCopy<V> {
    fn __aram_guarded(self) -> V;
}

impl<Tag, V: Copy> BoundCopy<V> for Bound<Tag, &V> {
    #[inline]
    fn __aram_guarded(self) -> V {
        *self.1
    }
}
