//! Guesses from syntax which variables hold counted slices, or mutable references to their elements.
//!
//! The guess only says where to look. The types decide what is counted, and a reference that is missed
//! cannot be written through: that is a compile error, and never a wrong count.

use quote::ToTokens;
use syn::{
    visit::{self, Visit},
    Expr, Ident, Pat, Stmt,
};

use crate::{
    effects::names_in,
    place::{bare, Place},
};

/// What a value may hold, itself or in a tuple, an `Option` or an iterator. Each includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
pub enum Holds {
    Nothing,
    Slice,
    SliceMut,
    ElementMut,
}

/// The methods that turn a mutable slice into references to its elements.
const TO_ELEMENTS: &[&str] = &[
    "first_mut",
    "flatten",
    "get_mut",
    "get_unchecked_mut",
    "into_iter",
    "iter_mut",
    "last_mut",
    "select_nth_unstable",
    "split_first_mut",
    "split_last_mut",
];
/// The methods whose results borrow nothing mutably.
const TO_SHARED: &[&str] =
    &["chunks", "chunks_exact", "first", "get", "iter", "last", "rchunks", "split", "split_at", "windows"];
/// The methods whose results borrow nothing.
const TO_VALUES: &[&str] = &["all", "any", "count", "fold", "is_empty", "len", "position", "sum", "to_vec"];

/// The variables in scope, the innermost last.
#[derive(Default)]
pub struct Bindings(pub Vec<(Ident, Holds)>);

impl Bindings {
    /// Brings the variables of `pattern` into scope, and returns those that are not `mut`.
    pub fn bind(&mut self, pattern: &Pat, holds: Holds) -> Vec<Ident> {
        struct Names(Vec<(Ident, bool)>);
        impl Visit<'_> for Names {
            fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
                // `None` looks like a variable.
                if pattern.ident != "None" {
                    self.0.push((pattern.ident.clone(), pattern.mutability.is_none()));
                }
                visit::visit_pat_ident(self, pattern);
            }
        }
        let mut names = Names(Vec::new());
        names.visit_pat(pattern);
        self.0.extend(names.0.iter().map(|(name, _)| (name.clone(), holds)));
        let is_variable = |name: &Ident| {
            matches!(pattern, Pat::Ident(_)) || !name.to_string().starts_with(char::is_uppercase)
        };
        names
            .0
            .into_iter()
            .filter(|(name, is_fixed)| *is_fixed && is_variable(name))
            .map(|(name, _)| name)
            .collect()
    }

    fn of_name(&self, name: &Ident) -> Holds {
        self.0.iter().rfind(|(bound, _)| bound == name).map_or(Holds::Nothing, |&(_, holds)| holds)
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
    pub fn parts_of_items(&self, pattern: &Pat, source: &Expr) -> Vec<(Pat, Holds)> {
        if let (Pat::Tuple(pair), Expr::MethodCall(call)) = (pattern, bare(source)) {
            let parts = |position, source| self.parts_of_items(&pair.elems[position], source);
            match (call.method.to_string().as_str(), pair.elems.len(), call.args.first()) {
                ("enumerate", 2, _) => {
                    return [vec![(pair.elems[0].clone(), Holds::Nothing)], parts(1, &call.receiver)].concat()
                }
                ("zip", 2, Some(other)) => return [parts(0, &call.receiver), parts(1, other)].concat(),
                ("rev" | "skip" | "take" | "step_by" | "filter", ..) => {
                    return self.parts_of_items(pattern, &call.receiver)
                }
                _ => {}
            }
        }
        vec![(pattern.clone(), self.of_items(source))]
    }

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
                let among = |names: &[&str]| names.iter().any(|name| call.method == name);
                let receiver = self.of_borrowed(&call.receiver);
                let by_range = matches!(call.args.first(), Some(Expr::Range(_)));
                match receiver {
                    _ if among(TO_VALUES) => Holds::Nothing,
                    _ if among(TO_SHARED) => receiver.min(Holds::Slice),
                    Holds::SliceMut if among(TO_ELEMENTS) && !by_range => Holds::ElementMut,
                    _ if call.method == "zip" || call.method == "chain" => {
                        call.args.iter().map(|argument| self.of_items(argument)).fold(receiver, Holds::max)
                    }
                    _ if call.method == "flat_map" && receiver == Holds::SliceMut => Holds::ElementMut,
                    _ => receiver.max(most(&mut call.args.iter()).min(Holds::SliceMut)),
                }
            }
            Expr::Call(call)
                if names_in(call.func.to_token_stream()).last().is_some_and(|name| name == "zip") =>
            {
                call.args.iter().map(|argument| self.of_items(argument)).max().unwrap_or(Holds::Nothing)
            }
            Expr::Call(call) if is_constructor(call) => most(&mut call.args.iter()),
            // It may return a part of a slice. An element that it is given is only lent.
            Expr::Call(call) => most(&mut call.args.iter()).min(Holds::SliceMut),
            Expr::Macro(invocation) => {
                match names_in(invocation.mac.tokens.clone()).iter().map(|name| self.of_name(name)).max() {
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
        match bare(&Place::new(place).root) {
            Expr::Unary(unary) if matches!(unary.op, syn::UnOp::Deref(_)) => self.of_root(&unary.expr),
            root => self.of(root),
        }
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

/// Whether `call` makes a tuple struct or a variant, such as `Some`.
pub fn is_constructor(call: &syn::ExprCall) -> bool {
    matches!(&*call.func, Expr::Path(path) if path.path.segments.last().is_some_and(|last| last.ident.to_string().starts_with(char::is_uppercase)))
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
