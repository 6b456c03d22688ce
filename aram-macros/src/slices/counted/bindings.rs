//! Guesses from syntax which variables hold counted slices, or mutable references to their elements.
//!
//! The guess only says where to look. The types decide what is counted, and a reference that is missed
//! cannot be written through: that is a compile error. Reading through it costs the whole element.

use syn::{Expr, Ident, Pat, Stmt};

use crate::effects::is_constructor;
use crate::iterators::sources_of_pairs;
use crate::names::{is_among, mentions, names_in};
use crate::place::{as_name, bare, base, is_range, Place};
use crate::slices::patterns::Parts;

/// What a value may hold, itself or in a tuple, an `Option` or an iterator. Each includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
pub enum Holds {
    Nothing,
    Slice,
    SliceMut,
    ElementMut,
    /// A variable that is one mutable reference to an element, and no tuple or iterator of them.
    OneElement,
}

/// The methods that turn a mutable slice into references to its elements.
const TO_ELEMENTS: &[&str] = &[
    "first_mut",
    "flatten",
    "get_disjoint_mut",
    "get_mut",
    "get_unchecked_mut",
    "into_iter",
    "iter_mut",
    "last_mut",
    "select_nth_unstable",
    "split_first_mut",
    "split_last_mut",
];
/// The methods of an iterator that leave its items as they are.
const PASSING: &[&str] = &["filter", "rev", "skip", "step_by", "take"];
/// The methods whose results borrow nothing mutably.
const TO_SHARED: &[&str] =
    &["chunks", "chunks_exact", "first", "get", "iter", "last", "rchunks", "split", "split_at", "windows"];
/// The methods whose results borrow nothing.
const TO_VALUES: &[&str] = &["all", "any", "count", "fold", "is_empty", "len", "position", "sum", "to_vec"];

#[derive(Default)]
pub struct Bindings {
    /// The variables in scope, the innermost last.
    pub variables: Vec<(Ident, Holds)>,
    /// So many of the first are the function's own, of which the slices are no guess.
    pub parameters: usize,
}

impl Bindings {
    /// Brings the variables of `pattern` into scope.
    pub fn bind(&mut self, pattern: &Pat, holds: Holds) {
        let holds = if matches!(pattern, Pat::Ident(_)) { holds } else { holds.min(Holds::ElementMut) };
        self.variables.extend(Parts::of(pattern).names.into_iter().map(|name| (name.ident, holds)));
    }

    pub fn has(&self, name: &Ident) -> bool {
        self.find(name).is_some()
    }

    /// The position of the innermost variable of this name, and what it holds.
    fn find(&self, name: &Ident) -> Option<(usize, Holds)> {
        self.variables.iter().rposition(|(bound, _)| bound == name).map(|at| (at, self.variables[at].1))
    }

    /// Whether `expr` is surely a counted slice, or a reference to one: a parameter, or a range of it.
    pub fn is_parameter(&self, expr: &Expr) -> bool {
        match bare(expr) {
            Expr::Reference(reference) => self.is_parameter(&reference.expr),
            Expr::Index(index) => is_range(&index.index) && self.is_parameter(&index.expr),
            other => as_name(other).and_then(|name| self.find(name)).is_some_and(|(at, holds)| {
                at < self.parameters && matches!(holds, Holds::Slice | Holds::SliceMut)
            }),
        }
    }

    pub fn is_shared_parameter(&self, expr: &Expr) -> bool {
        self.is_parameter(expr) && self.of(expr) == Holds::Slice
    }

    pub fn of_name(&self, name: &Ident) -> Holds {
        self.find(name).map_or(Holds::Nothing, |(_, holds)| holds.min(Holds::ElementMut))
    }

    /// Whether `place` starts at a variable that holds [`Holds::OneElement`].
    pub fn is_in_one_element(&self, place: &Expr) -> bool {
        match base(place) {
            Expr::Unary(unary) => self.is_in_one_element(&unary.expr),
            root => matches!(as_name(root).and_then(|name| self.find(name)), Some((_, Holds::OneElement))),
        }
    }

    /// Whether each item of `source` is one element, given that they hold some.
    pub fn yields_elements(&self, source: &Expr) -> bool {
        match bare(source) {
            Expr::MethodCall(call) if is_among(&call.method, PASSING) => self.yields_elements(&call.receiver),
            Expr::MethodCall(call) => call.method == "iter_mut",
            _ => self.is_parameter(source),
        }
    }

    /// What the items hold when `expr` is looped over.
    pub fn of_items(&self, expr: &Expr) -> Holds {
        let is_pieces = matches!(bare(expr), Expr::MethodCall(_) | Expr::Call(_) | Expr::Macro(_));
        match self.of(expr) {
            Holds::SliceMut if !is_pieces => Holds::ElementMut,
            holds => holds,
        }
    }

    /// The parts of `pattern`, and what each holds when it matches the items of `source`.
    pub fn parts_of_items<'p>(&self, pattern: &'p mut Pat, source: &Expr) -> Vec<(&'p mut Pat, Holds)> {
        let is_pair = matches!(pattern, Pat::Tuple(pair) if pair.elems.len() == 2);
        match (pattern, sources_of_pairs(source, PASSING).filter(|_| is_pair)) {
            (Pat::Tuple(pair), Some(sources)) => {
                let parts = pair.elems.iter_mut().zip(sources).flat_map(|(part, source)| match source {
                    Some(source) => self.parts_of_items(part, source),
                    None => vec![(part, Holds::Nothing)],
                });
                parts.collect()
            }
            (pattern, _) => match self.of_items(source) {
                Holds::ElementMut if self.yields_elements(source) => vec![(pattern, Holds::OneElement)],
                holds => vec![(pattern, holds)],
            },
        }
    }

    /// What the value of `expr` holds.
    pub fn of(&self, expr: &Expr) -> Holds {
        let most = |parts: &mut dyn Iterator<Item = &Expr>| {
            parts.map(|part| self.of(part)).max().unwrap_or(Holds::Nothing)
        };
        let of_block = |block: &syn::Block| match block.stmts.last() {
            Some(Stmt::Expr(tail, None)) => self.of(tail),
            _ => Holds::Nothing,
        };
        match bare(expr) {
            Expr::Path(path) => path.path.get_ident().map_or(Holds::Nothing, |name| self.of_name(name)),
            Expr::Reference(reference) if reference.mutability.is_none() => {
                self.of_root(&reference.expr).min(Holds::Slice)
            }
            Expr::Reference(reference) => self.of_borrowed(&reference.expr),
            Expr::MethodCall(call) => {
                let among = |names| is_among(&call.method, names);
                let receiver = self.of_borrowed(&call.receiver);
                let by_range = matches!(call.args.first(), Some(Expr::Range(_)));
                match receiver {
                    _ if among(TO_VALUES) => Holds::Nothing,
                    _ if among(TO_SHARED) => receiver.min(Holds::Slice),
                    Holds::SliceMut if among(TO_ELEMENTS) && !by_range => Holds::ElementMut,
                    _ if among(&["zip", "chain"]) => {
                        call.args.iter().map(|argument| self.of_items(argument)).fold(receiver, Holds::max)
                    }
                    _ if call.method == "flat_map" && receiver == Holds::SliceMut => Holds::ElementMut,
                    _ => receiver.max(most(&mut call.args.iter()).min(Holds::SliceMut)),
                }
            }
            Expr::Call(call) if names_in(&call.func).last().is_some_and(|name| name == "zip") => {
                call.args.iter().map(|argument| self.of_items(argument)).max().unwrap_or(Holds::Nothing)
            }
            Expr::Call(call) if mentions(&call.func, &["Counted"]) => {
                // The statement that opens a later view is part of the body.
                Holds::SliceMut
            }
            Expr::Call(call) if is_constructor(call) => most(&mut call.args.iter()),
            // It may return a part of a slice. An element that it is given is only lent.
            Expr::Call(call) => most(&mut call.args.iter()).min(Holds::SliceMut),
            Expr::Macro(invocation) => {
                match names_in(&invocation.mac.tokens).iter().map(|name| self.of_name(name)).max() {
                    Some(Holds::SliceMut | Holds::ElementMut) if invocation.mac.path.is_ident("izip") => {
                        Holds::ElementMut
                    }
                    holds => holds.unwrap_or(Holds::Nothing).min(Holds::Slice),
                }
            }
            Expr::Field(field) if matches!(field.member, syn::Member::Unnamed(_)) => self.of(&field.base),
            Expr::Tuple(tuple) => most(&mut tuple.elems.iter()),
            Expr::Array(array) => most(&mut array.elems.iter()),
            Expr::Try(it) => self.of(&it.expr),
            Expr::Match(it) => {
                most(&mut it.arms.iter().map(|arm| &*arm.body)).max(self.of(&it.expr).min(Holds::SliceMut))
            }
            Expr::If(it) => {
                of_block(&it.then_branch).max(most(&mut it.else_branch.iter().map(|(_, other)| &**other)))
            }
            Expr::Block(it) => of_block(&it.block),
            Expr::Unsafe(it) => of_block(&it.block),
            _ => Holds::Nothing,
        }
    }

    /// What the root of `place` holds, or refers to.
    pub fn of_root(&self, place: &Expr) -> Holds {
        self.of(base(place))
    }

    /// What `&mut place` holds.
    fn of_borrowed(&self, place: &Expr) -> Holds {
        let (holds, place) = (self.of_root(place), Place::new(place));
        match holds {
            Holds::SliceMut | Holds::ElementMut if place.ends_in_range() => Holds::SliceMut,
            Holds::SliceMut if !place.element_levels().is_empty() => Holds::ElementMut,
            _ => holds,
        }
    }
}

/// Whether `expr` looks like one reference to an element, given that it holds some.
pub fn is_element(expr: &Expr) -> bool {
    let is_found = |expr: &Expr| {
        matches!(bare(expr), Expr::Path(_))
            || matches!(bare(expr), Expr::MethodCall(call) if ["_mut", "next", "nth", "last", "find"].iter().any(|end| call.method.to_string().ends_with(end)))
    };
    match bare(expr) {
        Expr::Reference(_) => true,
        Expr::Try(it) => is_found(&it.expr),
        Expr::MethodCall(call) if call.method == "unwrap" || call.method == "expect" => {
            is_found(&call.receiver)
        }
        Expr::MethodCall(call) => call.method == "get_unchecked_mut",
        _ => false,
    }
}
