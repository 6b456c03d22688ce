//! The keys: what to do to which part of an element. An array's `Index` or `IndexMut` does it.

use core::ops::Range;

use super::parts::{Route, Used};

/// Reads a part.
pub struct Load<I, Later, F> {
    pub index: I,
    pub later: Later,
    pub select: F,
}

/// Reads a part, and keeps a copy.
pub struct Fetch<'a, I, Later, F, P> {
    pub load: Load<I, Later, F>,
    pub fetched: &'a mut Option<P>,
}

/// Writes a part.
pub struct Store<I, Later, F, P, Assign> {
    pub load: Load<I, Later, F>,
    pub prior: Prior<P>,
    pub assign: Assign,
}

/// What a store does with the value that it replaces.
pub enum Prior<P> {
    Ignored,
    Read,
    /// It was read earlier. If it is given, the part must still be so.
    Fetched(Option<P>),
}

impl<P> Prior<P> {
    /// For a compound assignment that may have `fetched` its target.
    #[inline(always)]
    pub fn after(fetched: Option<P>, may_have_changed: bool) -> Self {
        match fetched {
            Some(part) => Self::Fetched(if may_have_changed { Some(part) } else { None }),
            None => Self::Read,
        }
    }
}

/// Borrows an element mutably, with no access reported.
pub struct Opened<I>(pub(crate) I);

/// The bytes of `element` that `used` covers, unless the element's own `Deref` or `Index` has led
/// elsewhere.
#[inline(always)]
pub fn locate<T>(element: &T, used: impl Used) -> Option<Range<usize>> {
    let (used, base) = (used.addresses(), core::ptr::from_ref(element).addr());
    let (start, len) = (used.start.wrapping_sub(base), used.end.wrapping_sub(used.start));
    size_of::<T>().checked_sub(len).is_some_and(|last| start <= last).then(|| start..start + len)
}

impl<I, Later, F> Load<I, Later, F> {
    /// The bytes of `element` that it is charged for.
    #[inline(always)]
    pub fn bytes_in<T, U: Used>(self, element: &T) -> Range<usize>
    where
        F: FnOnce(&T, Later) -> (U, Route),
    {
        let (used, route) = (self.select)(element, self.later);
        match locate(element, used) {
            Some(part) if !route.has_own_index => part,
            _ => 0..size_of::<T>(),
        }
    }
}
