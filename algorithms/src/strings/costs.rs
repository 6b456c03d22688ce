//! What each edit costs.

use crate::prelude::*;

/// The cost of each edit, for letters of type `T`. [`Weights`] serves if it does not depend on the
/// letters. Each method must give the same answer whenever it is asked.
///
/// ```
/// use aram::{edit_distance::{self, Costs}, prelude::*};
///
/// /// A change of case is cheap.
/// struct Typing;
///
/// impl Costs<u8> for Typing {
///     type Cost = f64;
///
///     fn insert(&self, _: u8) -> f64 { 1.0 }
///     fn delete(&self, _: u8) -> f64 { 1.0 }
///     fn substitute(&self, from: u8, to: u8) -> f64 {
///         if from == to { 0.0 } else if from.eq_ignore_ascii_case(&to) { 0.25 } else { 1.0 }
///     }
/// }
///
/// let memory = Ram::default();
/// let (a, b) = (memory.array_from(b"rust")?, memory.array_from(b"Rusty")?);
/// assert_eq!(edit_distance::auto(&a, &b, &Typing)?, 1.25);
/// # Ok::<(), aram::Error>(())
/// ```
pub trait Costs<T> {
    /// The type of the costs and of the distance.
    type Cost: Cost;

    /// The cost of inserting a letter of the second string.
    fn insert(&self, letter: T) -> Self::Cost;

    /// The cost of deleting a letter of the first string.
    fn delete(&self, letter: T) -> Self::Cost;

    /// The cost of pairing a letter of the first string with one of the second. They may be equal.
    fn substitute(&self, from: T, to: T) -> Self::Cost;

    /// The same costs as [`Weights`], if they can be put so. Only then can the bit-parallel
    /// algorithm apply.
    fn weights(&self) -> Option<Weights<Self::Cost>> {
        None
    }
}

/// One cost for each kind of edit. Keeping a letter is free.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Weights<C> {
    pub(super) insert: C,
    pub(super) delete: C,
    pub(super) substitute: C,
}

impl Weights<u64> {
    /// Every edit costs 1: the Levenshtein distance.
    pub const UNIT: Self = Self::new(1, 1, 1);
}

impl<C: Cost> Weights<C> {
    /// The costs of inserting, deleting and replacing a letter.
    pub const fn new(insert: C, delete: C, substitute: C) -> Self {
        Self { insert, delete, substitute }
    }
}

impl<T: PartialEq, C: Cost> Costs<T> for Weights<C> {
    type Cost = C;

    fn insert(&self, _: T) -> C {
        self.insert
    }

    fn delete(&self, _: T) -> C {
        self.delete
    }

    fn substitute(&self, from: T, to: T) -> C {
        core::hint::select_unpredictable(from == to, C::ZERO, self.substitute)
    }

    fn weights(&self) -> Option<Self> {
        Some(*self)
    }
}
