//! Two idioms of plain slices that would not compile for arrays: `for &x in a`, since an array yields values,
//! and `a.copy_from_slice(&b[i..j])`, since `b[i..j]` is no plain slice. For other types they mean what they did.

use quote::quote_spanned;
use syn::{parse_quote_spanned, Expr, ExprForLoop, ExprMethodCall, Ident, Pat, Path, Stmt};

use crate::generated::{reporting_call, Site};
use crate::iterators::{sources_of_pairs, SKIPPING};
use crate::names::is_among;
use crate::place::Place;

const COPYING: &[&str] = &["copy_from_slice", "clone_from_slice", "extend_from_slice"];

/// Moves each `&pattern` of the loop into a `let`, which takes a reference or a value.
pub fn accept_values(for_loop: &mut ExprForLoop, site: Site<'_>) {
    let mut bindings = Vec::new();
    take_references(&mut for_loop.pat, Some(&for_loop.expr), &mut bindings, site);
    for_loop.body.stmts.splice(..0, bindings);
}

/// `source` is the iterator whose item `pattern` matches, if it is in sight.
fn take_references(pattern: &mut Pat, source: Option<&Expr>, bindings: &mut Vec<Stmt>, site: Site<'_>) {
    match (&mut *pattern, source.and_then(|source| sources_of_pairs(source, SKIPPING))) {
        (Pat::Reference(reference), _) if reference.mutability.is_none() => {
            let (item, runtime) = (site.name("item", bindings.len()), site.runtime());
            bindings.push(parse_quote_spanned!(site.span=> let #item = #runtime::Yielded::new(#item);));
            bindings.push(parse_quote_spanned!(site.span=> let #pattern = #item.__aram_reference();));
            *pattern = Pat::Verbatim(quote_spanned!(site.span=> #item));
        }
        (Pat::Tuple(pair), Some(sources)) if pair.elems.len() == 2 => {
            for (pattern, source) in pair.elems.iter_mut().zip(sources) {
                take_references(pattern, source, bindings, site);
            }
        }
        _ => {}
    }
}

/// Whether `call` copies from `&b[i..j]`.
pub fn copies_range(call: &ExprMethodCall) -> bool {
    let is_range = |argument: &Expr| matches!(argument, Expr::Reference(it) if it.mutability.is_none() && Place::new(&it.expr).ends_in_range());
    is_among(&call.method, COPYING) && call.args.len() == 1 && is_range(&call.args[0])
}

/// Lets `source`, an argument of `callee`, be part of an array.
pub fn accept_array(source: &mut Expr, callee: &Ident, aram: &Path) {
    let site = Site::at(callee, aram);
    let (runtime, plain) =
        (site.runtime(), reporting_call(callee.span(), "__aram_plain", Default::default()));
    *source = parse_quote_spanned!(site.span=> #runtime::Source::new(#source) #plain);
}
