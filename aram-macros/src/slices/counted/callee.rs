//! What is known of a function that is called, from its source or from its name.

use std::rc::Rc;

use syn::{Expr, FnArg, Ident};

use super::Marker;
use crate::names::is_among;
use crate::slices::signature;
use crate::slices::source::counted_in_crate;
use crate::slices::surroundings::Neighbour;
use crate::slices::types::as_slice;

/// The functions and methods that always write the element that they are lent, besides `add_assign` and the like.
const WRITING: &[&str] = &["clone_from", "replace", "swap", "take"];
/// The functions and methods that read all of the slice that is their last argument.
pub const READING: &[&str] =
    &["clone_from_slice", "copy_from_slice", "extend_from_slice", "from_utf8_lossy", "write_all"];
/// The operators that have a method such as `add_assign`.
const OPERATORS: &[&str] = &["add", "bitand", "bitor", "bitxor", "div", "mul", "rem", "shl", "shr", "sub"];

#[derive(Default)]
pub struct Callee {
    pub neighbour: Option<Rc<Neighbour>>,
    /// The number of its inputs that come before the arguments.
    pub skipped: usize,
}

impl Callee {
    pub fn counted(&self) -> Option<&Rc<Neighbour>> {
        self.neighbour.as_ref().filter(|neighbour| neighbour.is_counted)
    }

    /// The positions of the arguments that it takes as counted slices.
    pub fn slices(&self) -> Vec<usize> {
        let slices = self.counted().into_iter().flat_map(|neighbour| signature::countable(&neighbour.item));
        slices.map(|slice| slice.position - self.skipped).collect()
    }

    pub fn takes_plain_slice(&self, position: usize) -> bool {
        let input = self.neighbour.as_ref().and_then(|it| it.item.sig.inputs.get(position + self.skipped));
        matches!(input, Some(FnArg::Typed(typed)) if as_slice(&typed.ty).is_some())
            && self.neighbour.as_ref().is_some_and(|it| !it.is_counted && it.item.attrs.is_empty())
    }
}

/// Whether a function of this name counts slices, somewhere in the crate. A generic function of any other kind would take
/// the loan of a row for the row.
pub fn may_take_row(name: &Ident) -> bool {
    let functions = counted_in_crate(name, &format!("fn {name}"));
    functions.iter().any(|it| it.item.sig.ident == *name && !signature::countable(&it.item).is_empty())
}

pub fn is_written_by(callee: &Ident) -> bool {
    is_among(callee, WRITING)
        || callee.to_string().strip_suffix("_assign").is_some_and(|it| OPERATORS.contains(&it))
}

impl Marker<'_> {
    pub fn callee(&self, function: &Expr) -> Callee {
        let Expr::Path(function) = function else { return Callee::default() };
        let names: Vec<_> = function.path.segments.iter().map(|segment| &segment.ident).collect();
        let neighbour = match names[..] {
            [name] if !self.bindings.has(name) => self.around.find(name, false),
            [owner, name] if owner == "Self" => self.around.find(name, true),
            _ => None,
        };
        Callee { neighbour, skipped: 0 }
    }
}
