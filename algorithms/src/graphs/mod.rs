//! Graphs in large memory, and the algorithms on them.

pub mod graph;
pub mod mst;
mod paths;
mod search;
pub mod sssp;
mod traversal;

pub use traversal::{bcc, bfs, dfs, scc, toposort};

/// Declares a module's `Algorithm`, from each variant's function and command-line name.
macro_rules! algorithms {
    ($($variant:ident: $function:ident = $name:literal),+ $(,)?) => {
        /// The algorithms of this module.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Algorithm {
            $(#[doc = concat!("See [`", stringify!($function), "`].")] $variant),+
        }

        impl Algorithm {
            /// Every algorithm.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// Its name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
            }
        }
    };
}

use algorithms;
