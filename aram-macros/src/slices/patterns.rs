//! Slice patterns, which only a plain slice can match. A counted one is opened for them, at the cost of the
//! elements that they look at, and what they bind is counted again.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::{parse_quote_spanned, spanned::Spanned, Expr, Ident, Pat, PatSlice, Stmt, UnOp};

use crate::{
    generated::{reporting_call, Site},
    place::{bare, Place},
};

/// The alternatives of `pattern` that are slice patterns, each with whether it binds by value, and may fail
/// even if the length is right.
fn alternatives(pattern: &Pat, by_value: bool, may_fail: bool) -> Vec<(&PatSlice, bool, bool)> {
    match pattern {
        Pat::Slice(slice) => vec![(slice, by_value, may_fail || !slice.elems.iter().all(is_name))],
        Pat::Reference(reference) => alternatives(&reference.pat, true, may_fail),
        Pat::Paren(paren) => alternatives(&paren.pat, by_value, may_fail),
        Pat::Guard(guarded) => alternatives(&guarded.pat, by_value, true),
        Pat::Or(or) => or.cases.iter().flat_map(|case| alternatives(case, by_value, may_fail)).collect(),
        _ => Vec::new(),
    }
}

pub fn is_slice(pattern: &Pat) -> bool {
    !alternatives(pattern, false, false).is_empty()
}

fn is_rest(pattern: &Pat) -> bool {
    match pattern {
        Pat::Ident(named) => named.subpat.as_ref().is_some_and(|(_, pattern)| is_rest(pattern)),
        _ => matches!(pattern, Pat::Rest(_)),
    }
}

/// Whether `pattern` matches anything.
fn is_name(pattern: &Pat) -> bool {
    is_rest(pattern)
        || matches!(pattern, Pat::Wild(_))
        || matches!(pattern, Pat::Ident(it) if it.subpat.is_none() && !it.ident.to_string().starts_with(char::is_uppercase))
}

fn shape((slice, by_value, may_fail): (&PatSlice, bool, bool), site: Site<'_>) -> TokenStream {
    let runtime = site.runtime();
    let looks = slice.elems.iter().map(|element| match element {
        _ if is_rest(element) => quote_spanned!(site.span=> Rest),
        Pat::Wild(_) => quote_spanned!(site.span=> Skips),
        _ if is_name(element) && !by_value => quote_spanned!(site.span=> Borrows),
        _ => quote_spanned!(site.span=> Reads),
    });
    quote_spanned!(site.span=> (&[#(#runtime::Look::#looks),*], #may_fail))
}

/// Lets `patterns` match `scrutinee`. `again` borrows a variable again, so that it is not moved.
pub fn open<'p>(
    scrutinee: &mut Expr,
    patterns: impl Iterator<Item = &'p Pat>,
    again: impl FnOnce(&Expr) -> Expr,
    site: Site<'_>,
) {
    let shapes: Vec<_> =
        patterns.flat_map(|it| alternatives(it, false, false)).map(|it| shape(it, site)).collect();
    let (span, runtime, matched) = (
        site.span,
        site.runtime(),
        reporting_call(scrutinee.span(), "__aram_matched", quote_spanned!(site.span=> &[#(#shapes),*])),
    );
    let call = |value: &Expr| quote_spanned!(span=> #runtime::Outgoing(#value) #matched);
    let is_deref = matches!(bare(scrutinee), Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)));
    let opened = match bare(scrutinee) {
        _ if shapes.is_empty() => return,
        place if is_deref || Place::new(place).ends_in_range() => {
            let reference = call(&parse_quote_spanned!(span=> &#place));
            quote_spanned!(span=> (*#reference))
        }
        Expr::Path(_) => call(&again(scrutinee)),
        Expr::Index(_) | Expr::Field(_) => return,
        _ => call(scrutinee),
    };
    *scrutinee = parse_quote_spanned!(span=> #opened);
}

/// The statement that makes a variable of a slice pattern counted again.
pub fn close(name: &Ident, site: Site<'_>) -> Stmt {
    let runtime = site.runtime();
    parse_quote_spanned!(site.span=> #[allow(unused_mut)] let mut #name = #runtime::Outgoing(#name).__aram_bound();)
}
