//! Arrays and their borrowed forms.
//!
//! [`Array`], [`View`] and [`ViewMut`] each hold a [`window::Window`] on the elements, and lend it
//! as a [`Slice`]. The invariants that make this sound are listed beside the window.

#![allow(unsafe_code)]

mod argument;
mod array;
mod bulk;
mod index;
mod iter;
mod lent;
mod lent_any;
mod prefetch;
mod slice;
pub(crate) mod untyped;
mod view;
mod window;

pub use array::Array;
pub use iter::{IntoIter, Iter};
pub use lent::{Lent, LentMut};
pub use lent_any::LentAny;
pub use prefetch::prefetch;
pub use slice::Slice;
pub(crate) use view::resolve;
pub use view::{View, ViewMut};
pub(crate) use window::Home;
