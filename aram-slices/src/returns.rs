//! What a caller gets back for a part of a slice that it passed.

use core::convert::identity;
use core::ops::Range;

use crate::argument::{Caller, Origin, Plain};
use crate::counted::Counted;
use crate::element::Mut;

/// What a function returns for a part of an argument with this origin, so that it is still counted.
#[diagnostic::on_unimplemented(
    message = "a function cannot return a part of this argument",
    note = "return the part's position, or lend elements that are `Element`s",
    note = "`aram profile` counts any code as it is"
)]
pub trait Returns<'a, T: 'a>: Origin {
    /// For `&[T]`.
    type Slice;
    /// For `&mut [T]`.
    type SliceMut;
    /// For `&mut T`.
    type ElementMut;

    fn slice(&'a self, part: &'a [T]) -> Self::Slice;
    fn slice_mut(&'a self, part: &'a mut [T]) -> Self::SliceMut;
    fn element_mut(&'a self, element: &'a mut T) -> Self::ElementMut;
}

/// Of the origins that a result may be borrowed from, the one that holds it.
#[inline(always)]
pub fn part_of<'a, O: Origin, P: ?Sized>(part: &P, first: &'a O, others: &[&'a O]) -> &'a O {
    let address = core::ptr::from_ref(part).addr();
    let holds = |origin: &&O| origin.observer().is_some_and(|it| Range::contains(&it.addresses(), &address));
    if others.is_empty() { first } else { others.iter().copied().find(holds).unwrap_or(first) }
}

macro_rules! returns {
    ($origin:ty: $slice:ty = $shared:expr, $slice_mut:ty = $unique:expr, $element:ty = $one:expr) => {
        impl<'a, T: 'a> Returns<'a, T> for $origin {
            type Slice = $slice;
            type SliceMut = $slice_mut;
            type ElementMut = $element;

            #[inline(always)]
            fn slice(&self, part: &'a [T]) -> $slice {
                $shared(part)
            }

            #[inline(always)]
            fn slice_mut(&self, part: &'a mut [T]) -> $slice_mut {
                $unique(part)
            }

            #[inline(always)]
            fn element_mut(&self, element: &'a mut T) -> $element {
                $one(element)
            }
        }
    };
}

returns!(Plain: &'a [T] = identity, &'a mut [T] = identity, &'a mut T = identity);
returns!(Caller: &'a Counted<T> = Counted::new, &'a mut Counted<T> = Counted::new_mut, Mut<'a, T> = Mut::new);
