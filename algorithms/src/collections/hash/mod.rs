//! The hash map and the hash set, which share one table.

mod hasher;
mod iter;
mod map;
mod set;
mod table;

pub use hasher::StableHasher;
pub use iter::{HashEntries, HashKeys};
pub use map::HashMap;
pub use set::HashSet;

/// Implements all that concerns a collection's storage and not its entries.
macro_rules! hashed {
    ($collection:ident<$($element:ident),+> as $name:literal) => {
        impl<$($element: Element,)+ M: Memory> $collection<$($element,)+ M> {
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
            /// If the memory cannot hold it.
            pub fn with_capacity(memory: &M, capacity: usize) -> Result<Self, Error> {
                Self::with_capacity_and_hasher(memory, capacity, Stable::new())
            }
        }

        impl<$($element: Element,)+ M: Memory, S> $collection<$($element,)+ M, S> {
            /// An empty one that hashes with `hasher`, whose low bits must be well mixed.
            ///
            /// # Errors
            /// If the memory cannot hold it.
            pub fn with_hasher(memory: &M, hasher: S) -> Result<Self, Error> {
                Self::with_capacity_and_hasher(memory, 0, hasher)
            }

            /// Like [`with_hasher`](Self::with_hasher), with room for `capacity` entries.
            ///
            /// # Errors
            /// If the memory cannot hold it.
            pub fn with_capacity_and_hasher(memory: &M, capacity: usize, hasher: S) -> Result<Self, Error> {
                Table::new(memory, capacity, hasher).map(Self)
            }

            $crate::collections::size_methods!();
        }

        impl<$($element: Element,)+ M: Memory, S: BuildHasher> $collection<$($element,)+ M, S>
        where
            K: Eq + Hash,
        {
            /// Makes room for `additional` more entries. Growing copies every entry.
            ///
            /// # Errors
            /// If the memory cannot hold it. Nothing changes then.
            pub fn reserve(&mut self, additional: usize) -> Result<(), Error> {
                self.0.reserve(additional)
            }

            /// Removes every entry and keeps the capacity. It writes the key of each slot in use.
            pub fn clear(&mut self) {
                self.0.clear();
            }
        }

        $crate::collections::saved::persists!($collection<$($element),+> as $name, through Table, hashing K by S);
    };
}

use hashed;
