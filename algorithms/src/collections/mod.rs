//! An ordered map, an ordered set and a priority queue that write O(1) words an update.
//!
//! All three are one red-black tree. For n entries of w words each:
//!
//! | Operation | Reads | Writes |
//! |---|---|---|
//! | Look-up, first, last | O(w log n) | 0 |
//! | Insertion, removal | O(w log n) amortised | O(w) amortised: at most 16 when w = 2 |
//! | Iteration over k entries | O(w (k + log n)) | 0 |
//!
//! They use no small memory, and hold up to 2³¹ − 1 entries at w + 1 words each. A full one doubles
//! its capacity by copying, which `with_capacity` avoids; removal frees a node for reuse.

mod buffered;
mod choice;
mod hash;
mod map;
mod queue;
mod saved;
mod set;
pub(crate) mod tree;
mod vector;

pub use buffered::{BufferedMap, BufferedQueue};
pub use choice::{Structure, choose_map, choose_queue};
pub use hash::{HashEntries, HashKeys, HashMap, HashSet, StableHasher};
pub use map::OrderedMap;
pub use queue::PriorityQueue;
pub use set::OrderedSet;
pub use tree::{Entries, Keys, Values};
pub use vector::Vector;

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
