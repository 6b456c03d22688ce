//! What a counted slice does with each key.

use core::ops::IndexMut;
use core::panic::Location;

use super::keys::{Load, Opened, Prior, Store, locate};
use super::parts::{Route, Used};
use crate::counted::Counted;
use crate::counted::index::Key;
use crate::report::{self, Before, change_and_report};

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
        report::read_part(element, &self.bytes_in(element), Location::caller());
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
        let element = &mut self.uncounted_mut()[store.load.index];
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
        &mut self.uncounted_mut()[position.0]
    }
}

impl<I, Later: Clone, F, P, Assign> Store<I, Later, F, P, Assign> {
    /// Makes the store in an element of a counted slice, and reports it.
    #[inline]
    #[track_caller]
    pub(crate) fn make_by_address<T>(self, element: &mut T)
    where
        F: FnOnce(&T, Later) -> (*const P, Route),
        Assign: FnOnce(&mut T, Later),
    {
        let (Load { later, select, .. }, line) = (self.load, Location::caller());
        let ((part, route), whole) = (select(element, later.clone()), 0..size_of::<T>());
        let Some(part) = locate(element, part) else {
            // The element points to what is written.
            report::read(element, line);
            return (self.assign)(element, later);
        };
        let part = if route.has_own_index { whole.clone() } else { part };
        if let Prior::Read = self.prior {
            report::read_part(element, &part, line);
        }
        let assign = |element: &mut T| (self.assign)(element, later);
        if route.has_own_index || route.may_deref {
            let before = Before::<T>::of(element, 0);
            change_and_report(
                element,
                assign,
                |element| !before.still_holds(element, &whole),
                |element| {
                    let is_all = [0..part.start, part.end..whole.end]
                        .iter()
                        .all(|rest| before.still_holds(element, rest));
                    before.written(element, if is_all { &part } else { &whole }, line);
                },
            );
        } else {
            Before::<P>::of(element, part.start).change(element, &part, line, assign);
        }
    }
}
