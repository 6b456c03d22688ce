//! Patterns that only plain data can match: those of slices, and those that take an element apart.
//!
//! The value is opened for them, at the cost of what they look at, and comes with a tag whose type says whether it
//! was ours. Every variable that they bind is then counted again, before any code of the user's can see it.

use proc_macro2::TokenStream;
use quote::{quote_spanned, ToTokens};
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{parse_quote_spanned, Expr, Ident, Pat, PatIdent, Stmt};

use crate::generated::{generated_at, Site};
use crate::names::is_capitalised;

/// How a value was opened.
#[derive(Clone, Copy)]
pub struct Opening {
    /// Whether it is a place, and so was borrowed.
    pub is_place: bool,
    pub is_slice: bool,
}

/// A name with a capital may be a variable or a constant. These are dereferenced somewhere, and so are variables.
#[derive(Default)]
pub struct KnownVariables(Vec<Ident>);

impl Visit<'_> for KnownVariables {
    fn visit_expr_unary(&mut self, unary: &syn::ExprUnary) {
        if let (syn::UnOp::Deref(_), Expr::Path(path)) = (unary.op, &*unary.expr) {
            self.0.extend(path.path.get_ident().cloned());
        }
        visit::visit_expr_unary(self, unary);
    }
}

impl KnownVariables {
    pub fn is_variable(&self, pattern: &PatIdent) -> bool {
        !is_capitalised(&pattern.ident)
            || pattern.by_ref.is_some()
            || pattern.mutability.is_some()
            || pattern.subpat.is_some()
            || self.0.contains(&pattern.ident)
    }

    /// Whether `pattern` matches anything.
    fn is_name(&self, pattern: &Pat) -> bool {
        is_rest(pattern)
            || matches!(pattern, Pat::Wild(_))
            || matches!(pattern, Pat::Ident(it) if it.subpat.is_none() && self.is_variable(it))
    }

    /// What an alternative does to each element of a slice, and whether it may fail even if the length is right.
    fn shape(&self, (pattern, by_value, is_guarded): Alternative<'_>, site: Site<'_>) -> Option<TokenStream> {
        let (span, runtime) = (site.span, site.runtime());
        let slice = match pattern {
            Pat::Slice(slice) => slice,
            Pat::Lit(_) | Pat::Path(_) | Pat::Ident(_) if !self.is_name(pattern) => {
                return Some(quote_spanned!(span=> (&[#runtime::Usage::Reads; #pattern.len()], true)))
            }
            _ => return None,
        };
        let usages = slice.elems.iter().map(|element| match element {
            _ if is_rest(element) => quote_spanned!(span=> Rest),
            Pat::Wild(_) => quote_spanned!(span=> Skips),
            _ if self.is_name(element) && !by_value && !copies(element) => quote_spanned!(span=> Borrows),
            _ => quote_spanned!(span=> Reads),
        });
        let may_fail = is_guarded || !slice.elems.iter().all(|element| self.is_name(element));
        Some(quote_spanned!(span=> (&[#(#runtime::Usage::#usages),*], #may_fail)))
    }

    /// `value` and its tag, as `patterns` can match them. They read an element if they `may_fail`, or copy from it.
    pub fn open(
        &self,
        value: &Expr,
        patterns: &[&Pat],
        may_fail: bool,
        user: &impl Spanned,
        site: Site<'_>,
    ) -> Expr {
        let has_slice = patterns.iter().any(|pattern| is_slice(pattern));
        let all =
            patterns.iter().filter(|_| has_slice).flat_map(|pattern| alternatives(pattern, false, false));
        let shapes = all.filter_map(|alternative| self.shape(alternative, site));
        let reads = may_fail || patterns.iter().any(|pattern| copies(pattern));
        let arguments = quote_spanned!(site.span=> (&[#(#shapes),*], #reads));
        site.outgoing(user.span(), value, "__aram_matched", arguments)
    }

    /// Makes `pattern` match a value with its tag. Returns the statements that count its variables again, first for a
    /// guard and then for the code that follows.
    pub fn close(&self, pattern: &mut Pat, opening: Opening, site: Site<'_>) -> [Vec<Stmt>; 2] {
        let (span, runtime, tag) = (site.span, site.runtime(), site.name("tag", 0));
        let outermost: Vec<_> = alternatives(pattern, false, false).into_iter().map(|(it, ..)| it).collect();
        let is_outermost = |name: &PatIdent| {
            outermost.iter().any(|it| matches!(it, Pat::Ident(it) if it.ident == name.ident))
        };
        let parts = Parts::of(pattern);
        let mut statements = [Vec::new(), Vec::new()];
        // The variables of a macro are out of sight, and a `ref` to the opened value is of no type that can be counted.
        if parts.has_macro
            || !opening.is_place && parts.names.iter().any(|it| it.by_ref.is_some() && is_outermost(it))
        {
            let user = generated_at(pattern.span());
            statements[1].push(parse_quote_spanned!(user=> let () = #runtime::countable(#tag);));
        }
        for name in &parts.names {
            let (is_variable, ident) = (self.is_variable(name), &name.ident);
            if !is_variable && opening.is_slice && is_outermost(name) {
                continue;
            }
            let values = [
                (quote_spanned!(span=> &#ident), "__aram_guarded"),
                (ident.to_token_stream(), "__aram_bound"),
            ];
            for (statements, (value, method)) in statements.iter_mut().zip(values) {
                let (bound, method) =
                    (quote_spanned!(span=> #runtime::Bound(#tag, #value)), Ident::new(method, ident.span()));
                let value = quote_spanned!(ident.span()=> (#bound).#method());
                // A constant matches itself, and a variable is bound anew.
                let either = || parse_quote_spanned!(ident.span()=> let (#ident, true) = (#value, true) else { ::core::unreachable!() };);
                statements.extend(if is_variable { rebind(ident, &value) } else { vec![either()] });
            }
        }
        let borrow = opening.is_place.then(|| quote_spanned!(span=> &));
        *pattern = Pat::Verbatim(quote_spanned!(span=> (#tag, #borrow (#pattern))));
        statements
    }
}

/// `let mut name = value;`, with a use that keeps lints away. Under `forbid`, an `allow` could not.
pub fn rebind(name: &Ident, value: &impl ToTokens) -> Vec<Stmt> {
    parse_quote_spanned!(name.span()=> let mut #name = #value; let _ = &mut #name;)
}

/// What a pattern has in it.
#[derive(Default)]
pub struct Parts {
    /// Each name once, but for `None`.
    pub names: Vec<PatIdent>,
    has_macro: bool,
    has_reference: bool,
    pub leaves_some: bool,
}

impl Parts {
    pub fn of(pattern: &Pat) -> Self {
        let mut parts = Self::default();
        parts.visit_pat(pattern);
        parts
    }
}

impl Visit<'_> for Parts {
    fn visit_pat(&mut self, pattern: &Pat) {
        match pattern {
            Pat::Ident(it) if it.ident != "None" && self.names.iter().all(|name| name.ident != it.ident) => {
                self.leaves_some |= it.by_ref.is_some();
                self.names.push(it.clone());
            }
            Pat::Macro(_) => self.has_macro = true,
            Pat::Reference(_) => self.has_reference = true,
            Pat::Wild(_) | Pat::Rest(_) => self.leaves_some = true,
            _ => {}
        }
        visit::visit_pat(self, pattern);
    }

    fn visit_expr(&mut self, _: &Expr) {}
}

/// Whether `pattern` may bind something otherwise than by a mutable reference.
fn copies(pattern: &Pat) -> bool {
    let parts = Parts::of(pattern);
    parts.has_reference || parts.names.iter().any(|name| name.by_ref.is_some() != name.mutability.is_some())
}

/// One of the patterns between `|`, with whether it binds by value and whether it has a guard.
type Alternative<'p> = (&'p Pat, bool, bool);

fn alternatives(pattern: &Pat, by_value: bool, is_guarded: bool) -> Vec<Alternative<'_>> {
    match pattern {
        Pat::Reference(reference) => alternatives(&reference.pat, true, is_guarded),
        Pat::Paren(paren) => alternatives(&paren.pat, by_value, is_guarded),
        Pat::Guard(guarded) => alternatives(&guarded.pat, by_value, true),
        Pat::Or(or) => or.cases.iter().flat_map(|case| alternatives(case, by_value, is_guarded)).collect(),
        Pat::Ident(PatIdent { subpat: Some((_, inner)), .. }) => alternatives(inner, by_value, is_guarded),
        _ => vec![(pattern, by_value, is_guarded)],
    }
}

pub fn is_slice(pattern: &Pat) -> bool {
    alternatives(pattern, false, false).iter().any(|(it, ..)| matches!(it, Pat::Slice(_)))
}

/// Whether `pattern` does more than name its value.
pub fn takes_apart(pattern: &Pat) -> bool {
    !matches!(pattern, Pat::Ident(_) | Pat::Wild(_) | Pat::Type(_))
}

fn is_rest(pattern: &Pat) -> bool {
    match pattern {
        Pat::Ident(named) => named.subpat.as_ref().is_some_and(|(_, pattern)| is_rest(pattern)),
        _ => matches!(pattern, Pat::Rest(_)),
    }
}
