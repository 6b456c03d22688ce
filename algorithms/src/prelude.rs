//! The words that every algorithm here is written in: the model's memories and arrays, and the machine.

pub(crate) use alloc::format;
pub(crate) use core::cmp::Ordering;
pub(crate) use core::fmt;
pub(crate) use core::hint::select_unpredictable;
pub(crate) use core::ops::Range;

pub(crate) use aram_core::__summarised as summarised;
pub(crate) use aram_core::{Array, Element, Error, Memory, Model, Slice, Small, View, WORD_BYTES, words_of};
pub(crate) use aram_macros::{Element, aram};
// Without `std`, floats take their functions from here.
#[cfg(target_os = "none")]
pub(crate) use num_traits::Float as _;

pub(crate) use crate::cost::{Arithmetic, Cost};
pub(crate) use crate::graph::{Graph, Ranked, Weight};
pub(crate) use crate::layer::plain::SAVES_CODE;
pub(crate) use crate::layer::scratch::Scratch;
pub(crate) use crate::layer::{Machine, SmallSlice, free_bytes, free_pages, has_pages};
pub(crate) use crate::pages::{buffer_len, until_page_end};

pub(crate) type Result<T, E = Error> = core::result::Result<T, E>;
