//! Write-efficient algorithms.

pub use aram_algorithms::*;
pub use aram_backends::*;
pub use aram_core::*;
pub use aram_macros::{Element, aram};

/// What most programs need: `use aram::prelude::*`.
pub mod prelude {
    pub use crate::{
        Array, Cached, Counting, Element, Memory, Mmap, Model, Profiling, Ram, Slice, Small, Tracing, aram,
    };
}
