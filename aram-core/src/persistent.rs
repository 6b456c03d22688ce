//! How a structure of arrays is put away in a store, and found again.

use alloc::{string::String, vec::Vec};

use crate::{Array, Context, Element, Error, Memory, element::bytes_of};

/// A structure that a store can hold: some arrays in the store's memory, and a few numbers.
///
/// [`restore`](Self::restore) takes the parts in the order in which [`save`](Self::save) gave them. It
/// copies and writes nothing. The file may be damaged, so it checks what it cheaply can; other damage
/// must end in an error or a panic, never in a loop without end.
pub trait Persistent<M: Memory>: Sized {
    /// Appends the structure's name and the layout of its elements, such as `vector<u64>`. It reopens only
    /// as a type with the same description.
    fn describe(layout: &mut String);

    /// Lists the parts.
    fn save(&self, parts: &mut Parts);

    /// The structure with these parts.
    ///
    /// # Errors
    /// [`Error::InvalidInput`] if the parts contradict each other, and any error of `parts`.
    fn restore(parts: &mut impl SavedParts<M>) -> Result<Self, Error>;
}

/// What [`Persistent::save`] lists.
pub struct Parts<'a> {
    numbers: &'a mut Vec<u64>,
    visit: &'a mut dyn FnMut(ArrayPart<'_>),
}

/// An array that is being saved. No part of the API.
#[expect(missing_debug_implementations, reason = "no part of the API")]
pub struct ArrayPart<'a> {
    /// All of its capacity, with no read reported.
    pub bytes: &'a [u8],
    /// Its length.
    pub len: usize,
    /// Its capacity.
    pub capacity: usize,
    /// Its logical address.
    pub address: u64,
    /// `None` for a small array.
    context: Option<&'a Context>,
}

impl ArrayPart<'_> {
    /// Whether its address is one of `context`.
    pub fn is_large_in(&self, context: &Context) -> bool {
        self.context.is_some_and(|own| own.id() == context.id())
    }
}

impl<'a> Parts<'a> {
    #[doc(hidden)]
    pub fn __new(numbers: &'a mut Vec<u64>, visit: &'a mut dyn FnMut(ArrayPart<'_>)) -> Self {
        Self { numbers, visit }
    }

    /// Adds a number, such as a length.
    pub fn number(&mut self, number: u64) {
        self.numbers.push(number);
    }

    /// Adds an array.
    pub fn array<T: Element, M: Memory>(&mut self, array: &Array<T, M>) {
        let (placement, len, capacity) = (array.window().home().placement, array.len(), array.capacity());
        let context = (placement.bytes > 0).then(|| array.memory().context());
        (self.visit)(ArrayPart {
            bytes: bytes_of(array.uncounted_capacity()),
            len,
            capacity,
            address: placement.address,
            context,
        });
    }
}

/// What [`Persistent::restore`] takes the parts from.
pub trait SavedParts<M: Memory> {
    /// The memory that holds the arrays.
    fn memory(&self) -> &M;

    /// The next number.
    ///
    /// # Errors
    /// If there is none.
    fn number(&mut self) -> Result<u64, Error>;

    /// The next array.
    ///
    /// # Errors
    /// If there is none, or it is too short.
    fn array<T: Element>(&mut self) -> Result<Array<T, M>, Error>;
}

impl<T: Element, M: Memory> Persistent<M> for Array<T, M> {
    fn describe(layout: &mut String) {
        layout.push_str("array<");
        T::describe(layout);
        layout.push('>');
    }

    fn save(&self, parts: &mut Parts) {
        parts.array(self);
    }

    fn restore(parts: &mut impl SavedParts<M>) -> Result<Self, Error> {
        parts.array()
    }
}

crate::__summarised!([] Parts<'_>, |it| numbers: it.numbers);
