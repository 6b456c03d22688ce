//! What most problems are written with.

pub use anyhow::{Result, anyhow, bail, ensure};
pub use aram::graph::{Graph, Weight};
pub use aram::{Array, Dynamic, Element, Error, Memory, Slice, aram};
pub use rand::RngExt;
pub use serde_json::{Value, json};

pub use crate::generate::{Rng, Spec};
pub use crate::input::graph::ArcList;
pub use crate::input::numbers::{NumberType, Numbers};
pub use crate::problem::{GaveUp, Glossary, Input, Problem};
pub(crate) use crate::problem::{algorithms_of, measure};
pub use crate::request::Request;
pub use crate::run::{Run, Solution};
pub use crate::storage::Staged;
pub use crate::terminal::{printable, quoted};
pub(crate) use crate::usage;
