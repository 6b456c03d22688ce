//! A store to an element of an array, or to a part of one.

use core::{mem::ManuallyDrop, ops::Range, panic::Location, slice};

use super::{Load, Prior, Route, Store, keys::target_in};
use crate::{
    Element, Memory, Slice,
    element::{bytes_of, read_bytes, zeroed},
    storage::Home,
};

/// Makes the store at `offset`, and reports it. This is compiled for each store in the source, so it leaves all that
/// it can to `OpenStore`, which is compiled once for each type.
#[inline(always)]
#[track_caller]
pub(crate) fn make<T: Element, M: Memory, I, Later: Clone, P: Element>(
    store: Store<I, Later, impl FnOnce(&T, Later) -> (*const P, Route), P, impl FnOnce(&mut T, Later)>,
    array: &mut Slice<T, M>,
    offset: usize,
) {
    let Load { later, select, .. } = store.load;
    let (elements, home) = array.window_mut().uncounted_mut();
    let element = &mut elements[offset];
    let target = select(element, later.clone());
    let open = OpenStore::begin(element, target, store.prior, home);
    (store.assign)(open.element, later);
    ManuallyDrop::new(open).report();
}

/// An element that is about to be written, and what it held.
struct OpenStore<'a, T: Element, P: Element, M: Memory> {
    element: &'a mut T,
    charged: Range<usize>,
    before: Before<T, P>,
    home: &'a Home<M>,
    line: &'static Location<'static>,
}

enum Before<T, P> {
    Target(P),
    /// The store runs the element's own `Deref` or `Index`, which may write outside the target.
    Whole(T),
}

impl<'a, T: Element, P: Element, M: Memory> OpenStore<'a, T, P, M> {
    #[inline(always)]
    #[track_caller]
    fn begin(element: &'a mut T, target: (*const P, Route), prior: Prior<P>, home: &'a Home<M>) -> Self {
        let ((part, charged), line) = (target_in(element, target), Location::caller());
        let bytes = bytes_of(slice::from_ref(element));
        // Fetching what nobody looks at would make a scattered store wait for its line.
        let value: P = if matches!(prior, Prior::Ignored) && home.memory.only_counts() {
            zeroed()
        } else {
            read_bytes(&bytes[part])
        };
        match prior {
            Prior::Read => home.report_part_read(&bytes[charged.clone()], line),
            Prior::Fetched(Some(fetched)) => assert!(
                same_bytes(&fetched, &value),
                "the value of this compound assignment changed its target: bind the value to a variable first"
            ),
            Prior::Ignored | Prior::Fetched(None) => {}
        }
        let runs_own_code = M::OBSERVES && (target.1.has_own_index || target.1.may_deref);
        let before = if runs_own_code { Before::Whole(*element) } else { Before::Target(value) };
        Self { element, charged, before, home, line }
    }

    #[inline(always)]
    fn before_and_after(&self) -> (&[u8], &[u8]) {
        let after = bytes_of(slice::from_ref(self.element));
        match &self.before {
            Before::Target(before) => (bytes_of(slice::from_ref(before)), &after[self.charged.clone()]),
            Before::Whole(before) => (bytes_of(slice::from_ref(before)), after),
        }
    }

    #[inline(always)]
    fn report(&self) {
        let (before, after) = self.before_and_after();
        match self.before {
            Before::Target(_) => self.home.report_part_written(before, after, self.line),
            Before::Whole(_) => {
                report_what_changed(self.home, before, after, self.charged.clone(), self.line)
            }
        }
    }
}

/// An operator may panic after it has written, and then the write is reported too.
impl<T: Element, P: Element, M: Memory> Drop for OpenStore<'_, T, P, M> {
    #[inline]
    fn drop(&mut self) {
        let (before, after) = self.before_and_after();
        if M::OBSERVES && before != after {
            self.report();
        }
    }
}

/// Reports a write of the bytes `charged`, or of the whole element if any other byte has changed.
#[inline(never)]
fn report_what_changed<M: Memory>(
    home: &Home<M>,
    before: &[u8],
    after: &[u8],
    charged: Range<usize>,
    line: &'static Location<'static>,
) {
    let is_all =
        before[..charged.start] == after[..charged.start] && before[charged.end..] == after[charged.end..];
    let written = if is_all { charged } else { 0..after.len() };
    home.report_part_written(&before[written.clone()], &after[written], line);
}

/// By words, so that the optimiser sees through it when nothing can have changed.
#[inline]
fn same_bytes<P: Element>(a: &P, b: &P) -> bool {
    let (a, b) =
        (bytes_of(slice::from_ref(a)).as_chunks::<8>(), bytes_of(slice::from_ref(b)).as_chunks::<8>());
    a.0.iter().zip(b.0).all(|(a, b)| a == b) && a.1 == b.1
}
