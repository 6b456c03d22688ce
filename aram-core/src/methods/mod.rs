//! The methods of a [`Slice`](crate::Slice) that plain slices have too. Each is built on counted accesses.

mod change;
mod compare;
mod pieces;
mod search;

pub use compare::Values;
pub use pieces::{Chunks, ChunksMut};
