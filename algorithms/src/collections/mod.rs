//! Collections that write little. They follow those of `std`, but hand out copies where those hand out
//! references, and a method that may allocate returns a `Result`.
//!
//! For n entries of w words each, amortised:
//!
//! | Collection | An update writes | An operation reads | Small memory |
//! |---|---|---|---|
//! | [`Vector`] | w, or under 3w as it grows | w | none |
//! | [`HashMap`], [`HashSet`] | w, or under 3w as it grows | O(w), expected | none |
//! | [`OrderedMap`], [`OrderedSet`], [`PriorityQueue`] | O(w): at most 16 when w = 2 | O(w log n) | none |
//! | [`BufferedQueue`] | w, and w for each merge | the same | a share of M |
//! | [`BufferedMap`] | w, and w for each merge | the same; a look-up O(w log n) in each run | a share of M |
//!
//! The buffered ones write only whole pages, in order, and nothing while they fit in small memory.
//! [`choose_queue`] and [`choose_map`] say when they are the cheapest. The others can live in a store.
//!
//! The ordered three are one red-black tree, of up to 2³¹ − 1 entries at w + 1 words each. A full one
//! doubles its capacity by copying, which `with_capacity` avoids; removal frees a node for reuse.

pub(crate) mod buffered;
mod hash;
mod map;
mod owned;
mod queue;
mod saved;
mod set;
pub(crate) mod tree;
mod vector;

pub use crate::planner::collections::{Structure, choose_map, choose_queue};
pub use buffered::{BufferedMap, BufferedQueue};
pub use hash::{HashEntries, HashKeys, HashMap, HashSet, StableHasher};
pub use map::OrderedMap;
pub use owned::IntoEntries;
use owned::owned;
pub use queue::PriorityQueue;
use saved::{describe, number, persists};
pub use set::OrderedSet;
pub use tree::{Entries, Keys, Values};
use tree::{LEFT, RIGHT};
pub use vector::Vector;

/// The capacity that an empty collection grows to, for entries of this size. Doubling up from less would be
/// mostly allocation, and copies that this spares.
const fn first_capacity(entry_bytes: usize) -> usize {
    const BYTES: usize = 256;
    match BYTES.checked_div(entry_bytes) {
        Some(fitting @ 4..) => 1 << fitting.ilog2(),
        _ => 4,
    }
}

/// Lets a `for` loop take a collection by reference.
macro_rules! iterable {
    ([$($generics:tt)*] $reference:ty => $iterator:ty) => {
        impl<$($generics)*> IntoIterator for $reference {
            type Item = <$iterator as Iterator>::Item;
            type IntoIter = $iterator;

            #[inline(always)]
            #[track_caller]
            fn into_iter(self) -> $iterator {
                self.iter()
            }
        }
    };
}
use iterable;

/// The methods of a collection whose first field holds its entries.
macro_rules! size_methods {
    () => {
        /// The number of entries.
        pub fn len(&self) -> usize {
            self.0.len()
        }

        /// Whether there are no entries.
        pub fn is_empty(&self) -> bool {
            self.len() == 0
        }

        /// How many entries fit before it must grow.
        pub fn capacity(&self) -> usize {
            self.0.capacity()
        }
    };
}

use size_methods;

/// The methods that concern a collection's storage and not its order.
macro_rules! storage_methods {
    () => {
        /// An empty one in `memory`.
        ///
        /// # Errors
        /// As for [`with_capacity`](Self::with_capacity).
        pub fn new(memory: &M) -> Result<Self, Error> {
            Self::with_capacity(memory, 0)
        }

        /// An empty one with room for `capacity` entries. The room costs no writes.
        ///
        /// # Errors
        /// If `capacity` is 2³¹ or more, or the memory cannot hold it.
        pub fn with_capacity(memory: &M, capacity: usize) -> Result<Self, Error> {
            Tree::with_capacity(memory, capacity).map(Self)
        }

        $crate::collections::size_methods!();

        /// Makes room for `additional` more entries. Growing copies every node.
        ///
        /// # Errors
        /// As for [`with_capacity`](Self::with_capacity). Nothing changes then.
        pub fn reserve(&mut self, additional: usize) -> Result<(), Error> {
            self.0.reserve(additional)
        }

        /// Removes every entry and keeps the capacity, at one write for each node ever used.
        pub fn clear(&mut self) {
            self.0.clear();
        }
    };
}

use storage_methods;
