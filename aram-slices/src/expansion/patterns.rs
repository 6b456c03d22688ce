//! Opens a counted slice for slice patterns, and counts what they bind again.

use core::panic::Location;

use super::Outgoing;
use crate::{counted::Counted, element::Mut, observer};

/// What a pattern does at one position.
#[derive(Clone, Copy, PartialEq)]
pub enum Look {
    Reads,
    Borrows,
    Skips,
    Rest,
}

/// Each pattern in order, and whether it may fail on a slice whose length fits it.
pub type Shapes<'a> = &'a [(&'a [Look], bool)];

/// Reads, once each, the elements that the patterns which can be tried look at. A mutable borrow is no read.
#[track_caller]
fn read<T>(elements: &[T], shapes: Shapes<'_>, is_mutable: bool) {
    let len = elements.len();
    let fits = |looks: &[Look]| looks.len() == len || looks.contains(&Look::Rest) && looks.len() <= len + 1;
    let tried = shapes
        .iter()
        .position(|&(looks, may_fail)| fits(looks) && !may_fail)
        .map_or(shapes, |last| &shapes[..=last]);
    let is_read = |look: &Look| *look == Look::Reads || *look == Look::Borrows && !is_mutable;
    let reads = |looks: &[Look], index: usize| {
        let rest = looks.iter().position(|&look| look == Look::Rest).unwrap_or(looks.len());
        looks[..rest].get(index).or(looks[rest..].iter().rev().nth(len - 1 - index)).is_some_and(is_read)
    };
    let reach = tried.iter().map(|(looks, _)| looks.len()).max().unwrap_or(0).min(len);
    for index in (0..reach).chain(reach.max(len - reach)..len) {
        if tried.iter().any(|(looks, _)| fits(looks) && reads(looks, index)) {
            observer::read(&elements[index], Location::caller());
        }
    }
}

impl<'a, T> Outgoing<&'a Counted<T>> {
    #[track_caller]
    pub fn __aram_matched(self, shapes: Shapes<'_>) -> &'a [T] {
        read(self.0.uncounted(), shapes, false);
        self.0.uncounted()
    }
}

impl<'a, T> Outgoing<&'a mut Counted<T>> {
    #[track_caller]
    pub fn __aram_matched(self, shapes: Shapes<'_>) -> &'a mut [T] {
        read(self.0.uncounted(), shapes, true);
        self.0.uncounted_mut()
    }
}

impl<'a, T> Outgoing<&'a [T]> {
    #[inline]
    pub fn __aram_bound(self) -> &'a Counted<T> {
        Counted::new(self.0)
    }
}

impl<'a, T> Outgoing<&'a mut [T]> {
    #[inline]
    pub fn __aram_bound(self) -> &'a mut Counted<T> {
        Counted::new_mut(self.0)
    }
}

impl<'a, T> Outgoing<&'a mut T> {
    #[inline]
    pub fn __aram_bound(self) -> Mut<'a, T> {
        Mut::new(self.0)
    }
}
