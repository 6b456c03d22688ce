//! The run-time half of `#[aram]`.
//!
//! The macro keeps every `base[index]` as Rust's own indexing, and only passes the index through a
//! function that the type of `base` selects. For an [`Ordinary`] container that function is the
//! identity. For an array it returns a key that says what is about to happen to which part of the
//! element, and the array's `Index` or `IndexMut` for that key reports it.

use core::{
    marker::PhantomData,
    ops::{Index, IndexMut},
    panic::Location,
    ptr::NonNull,
    slice,
};

use super::window::{Home, Window};
use crate::{Element, Event, Memory};

/// Ends the branch in which the macro repeats `base` to learn its type.
pub fn never() -> ! {
    unreachable!("this branch exists for type inference alone")
}

/// The value of the `Plain` or `Large` type that inference found.
#[inline(always)]
pub fn inferred<Kind: Default>() -> Kind {
    Kind::default()
}

/// Every indexable type. Arrays shadow its method with an inherent one.
pub trait Ordinary<I>: Index<I> {
    #[doc(hidden)]
    fn __aram_kind(&self) -> Plain<I, Self::Output> {
        Plain::default()
    }
}

impl<I, Container: Index<I> + ?Sized> Ordinary<I> for Container {}

impl<T: Element, M: Memory> Window<T, M> {
    #[doc(hidden)]
    pub fn __aram_kind(&self) -> Large<T, M> {
        Large::default()
    }
}

/// Makes the keys of an ordinary container with elements `E`: each is the index itself.
pub struct Plain<I, E: ?Sized>(PhantomData<fn(I, &E)>);

impl<I, E: ?Sized> Default for Plain<I, E> {
    #[inline(always)]
    fn default() -> Self {
        Self(PhantomData)
    }
}

impl<I, E: ?Sized> Plain<I, E> {
    #[inline(always)]
    pub fn load<Part: ?Sized>(self, index: I, _: impl FnOnce(&E, Unused) -> *const Part) -> I {
        index
    }

    #[inline(always)]
    pub fn pending(self, _reads_first: bool) -> Self {
        self
    }

    #[inline(always)]
    pub fn store<Part: ?Sized>(self, index: I, _: impl FnOnce(&E, Unused) -> *const Part) -> I {
        index
    }

    #[inline(always)]
    pub fn borrow_mut(self, index: I) -> I {
        index
    }
}

/// Stands for [`Inner`] in the projection of an ordinary element, which is never run.
pub struct Unused;

impl Unused {
    pub fn index<I>(&self, _: &I) -> I {
        never()
    }
}

/// Repeats an index into the element, as in `a[i].row[j]`, without moving it.
pub struct Inner;

impl Inner {
    #[inline(always)]
    pub fn index<I: Copy>(&self, index: &I) -> I {
        *index
    }
}

/// Makes the keys of an array.
pub struct Large<T, M>(PhantomData<fn(T, M)>);

impl<T, M> Default for Large<T, M> {
    #[inline(always)]
    fn default() -> Self {
        Self(PhantomData)
    }
}

#[diagnostic::on_unimplemented(
    message = "cannot borrow an array element mutably: writes through the reference would not be counted",
    label = "borrowed here",
    note = "copy it out and assign it back: `let mut x = a[i]; change(&mut x); a[i] = x;`",
    note = "for a range of elements, write `a.view_mut(i..j)`"
)]
pub trait Uncounted {}

impl<T: Element, M: Memory> Large<T, M> {
    #[inline(always)]
    pub fn load<Part, F: FnOnce(&T, Inner) -> *const Part>(self, index: usize, project: F) -> Load<F> {
        Load { index, project }
    }

    #[inline(always)]
    pub fn pending<Part: Element>(self, reads_first: bool) -> Pending<T, M, Part> {
        Pending { reads_first, started: None, element: PhantomData }
    }

    pub fn borrow_mut<I: Uncounted>(self, _: I) -> usize {
        never()
    }
}

/// Finds the part of `element` that `project` selects.
#[inline(always)]
fn locate<T, Part>(element: &T, project: impl FnOnce(&T, Inner) -> *const Part) -> usize {
    let offset = project(element, Inner).addr().wrapping_sub(core::ptr::from_ref(element).addr());
    // Only an element's own `Deref` or `Index` could lead elsewhere.
    let inside = size_of::<T>().checked_sub(size_of::<Part>()).is_some_and(|last| offset <= last);
    assert!(inside, "this field lies outside the array element: copy the element out first");
    offset
}

/// The key for reading part of an element.
pub struct Load<F> {
    index: usize,
    project: F,
}

impl<T: Element, M: Memory, Part, F: FnOnce(&T, Inner) -> *const Part> Index<Load<F>> for Window<T, M> {
    type Output = T;

    #[inline(always)]
    #[track_caller]
    fn index(&self, key: Load<F>) -> &T {
        let element = &self.uncounted()[key.index];
        let offset = locate(element, key.project);
        let bytes = &crate::element::bytes_of(slice::from_ref(element))[offset..][..size_of::<Part>()];
        self.home().report_part(bytes, Location::caller());
        element
    }
}

impl<M: Memory> Home<M> {
    /// Reports the read of one value, given as bytes since a packed field may be misaligned.
    #[inline(always)]
    fn report_part(&self, bytes: &[u8], location: &'static Location<'static>) {
        let mut access = self.access(bytes.as_ptr(), bytes, bytes, location);
        (access.value_bytes, access.values) = (bytes.len(), 1);
        self.memory.observe(Event::Read(access));
    }
}

/// A temporary that reports an assignment when it is dropped, since only then is the new value
/// known. The macro makes each assignment a statement of its own, so nothing can free or touch the
/// array between the store and that drop.
pub struct Pending<T, M: Memory, Part: Element> {
    reads_first: bool,
    started: Option<Started<M, Part>>,
    element: PhantomData<T>,
}

struct Started<M, Part> {
    home: NonNull<Home<M>>,
    target: NonNull<Part>,
    before: Part,
    location: &'static Location<'static>,
}

impl<T: Element, M: Memory, Part: Element> Pending<T, M, Part> {
    #[inline(always)]
    pub fn store<F>(&mut self, index: usize, project: F) -> Store<'_, T, M, Part, F>
    where
        F: FnOnce(&T, Inner) -> *const Part,
    {
        Store { pending: self, index, project }
    }
}

impl<T, M: Memory, Part: Element> Drop for Pending<T, M, Part> {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(Started { home, target, before, location }) = self.started {
            // SAFETY: the array is alive, and the statement is done with the element (see above).
            let (home, after) = unsafe { (home.as_ref(), target.read_unaligned()) };
            home.memory.observe(Event::Write(home.access(target.as_ptr(), &[before], &[after], location)));
        }
    }
}

/// The key for assigning to part of an element.
pub struct Store<'a, T, M: Memory, Part: Element, F> {
    pending: &'a mut Pending<T, M, Part>,
    index: usize,
    project: F,
}

impl<T: Element, M: Memory, Part: Element, F> Index<Store<'_, T, M, Part, F>> for Window<T, M> {
    type Output = T;

    fn index(&self, key: Store<'_, T, M, Part, F>) -> &T {
        &self[key.index]
    }
}

impl<T: Element, M: Memory, Part: Element, F> IndexMut<Store<'_, T, M, Part, F>> for Window<T, M>
where
    F: FnOnce(&T, Inner) -> *const Part,
{
    #[inline(always)]
    #[track_caller]
    fn index_mut(&mut self, key: Store<'_, T, M, Part, F>) -> &mut T {
        let Store { pending, index, project } = key;
        let (element, location) = (&self.uncounted()[index], Location::caller());
        let offset = locate(element, project);
        if pending.reads_first {
            let bytes = crate::element::bytes_of(slice::from_ref(element));
            self.home().report_part(&bytes[offset..][..size_of::<Part>()], location);
        }
        // SAFETY: the index was checked above, and `locate` checked that the part lies within the
        // element. The pointer derives from the window's, so it outlives the returned borrow.
        let (target, before) = unsafe {
            let target = self.start().add(index).byte_add(offset).cast::<Part>();
            (target, target.read_unaligned())
        };
        pending.started = Some(Started { home: self.home_pointer(), target, before, location });
        &mut self.uncounted_mut().0[index]
    }
}
