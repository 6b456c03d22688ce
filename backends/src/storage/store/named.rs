//! A structure that is open in a store.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

use aram_core::{Array, Element, Error, Memory, Parts, Persistent};

/// An array or a structure under a name in a [`Store`](super::Store). It is used as the `T` that it holds.
#[derive(Debug)]
pub struct Named<T> {
    pub(super) value: T,
    pub(super) ticket: Rc<Ticket>,
}

/// What a store knows of an open structure.
#[derive(Debug)]
pub struct Ticket {
    pub name: String,
    /// Whether it has been borrowed mutably since its last commit.
    pub is_changed: Cell<bool>,
}

impl<T> Deref for Named<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> DerefMut for Named<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        self.ticket.is_changed.set(true);
        &mut self.value
    }
}

aram_core::__argument_by_deref!(mut [T, S] Named<S> => S);

impl<T: Element, M: Memory> Named<Array<T, M>> {
    /// Lengthens the array to at least `len`, with zeroes. It moves, so the next commit writes all of it: to
    /// grow often, store a `Vector`.
    ///
    /// # Errors
    /// As for [`Memory::zeroed`].
    pub fn grow(&mut self, len: usize) -> Result<(), Error> {
        if len > self.len() {
            let mut grown = self.memory().zeroed(len)?;
            grown.view_mut(..self.len()).copy_from(self);
            **self = grown;
        }
        Ok(())
    }
}

/// Any [`Named`] structure in the memory `M`, for [`Store::commit`](super::Store::commit).
pub trait Committable<M>: sealed::Save<M> {}

impl<T: Persistent<M>, M: Memory> Committable<M> for Named<T> {}

/// A [`Committable`] whose memory is not named, so that a commit is compiled once for all memories.
pub trait Structure {
    fn ticket(&self) -> &Rc<Ticket>;
    fn save(&self, layout: &mut String, parts: &mut Parts<'_>);
}

impl<M> Structure for &dyn Committable<M> {
    fn ticket(&self) -> &Rc<Ticket> {
        (**self).ticket()
    }

    fn save(&self, layout: &mut String, parts: &mut Parts<'_>) {
        (**self).save(layout, parts);
    }
}

pub mod sealed {
    use super::{Memory, Named, Parts, Persistent, Rc, Ticket};

    pub trait Save<M> {
        fn ticket(&self) -> &Rc<Ticket>;
        fn save(&self, layout: &mut String, parts: &mut Parts<'_>);
    }

    impl<T: Persistent<M>, M: Memory> Save<M> for Named<T> {
        fn ticket(&self) -> &Rc<Ticket> {
            &self.ticket
        }

        fn save(&self, layout: &mut String, parts: &mut Parts<'_>) {
            T::describe(layout);
            self.value.save(parts);
        }
    }
}
