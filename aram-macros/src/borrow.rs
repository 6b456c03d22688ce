//! Rewrites `&mut a[i].field` in the counted copy of a function. If the place is in a counted slice the
//! result is a `Mut`, and otherwise the user's own reference.

use quote::quote_spanned;
use syn::Expr;

use crate::generated::Site;
use crate::place::{operands_mut, Place};

/// `place` has its operands rewritten; `written` is as the user wrote it.
pub fn rewrite(place: &Expr, written: &Place, site: Site<'_>) -> Expr {
    let (span, runtime, levels) = (site.span, site.runtime(), written.element_levels());
    let mut opened = place.clone();
    let (root, mut indices) = operands_mut(&mut opened);
    let mut kinds = Vec::new();
    if let Some(reference) = Place::new(root).reference() {
        let kind = site.name("through", 0);
        *root = Expr::Verbatim(quote_spanned!(span=> (*#kind.open_reference(&mut #reference))));
        kinds.push(kind);
    }
    for &level in &levels {
        let (kind, index) = (site.name("kind", level), &indices[level]);
        *indices[level] = Expr::Verbatim(quote_spanned!(span=> #kind.open(#index)));
        kinds.push(kind);
    }
    let Some((first, others)) = kinds.split_first() else {
        return Expr::Verbatim(quote_spanned!(span=> &mut #place));
    };
    let probe = written.probe(&levels, true, site, |kinds, _| quote_spanned!(span=> (#(#kinds,)*)));
    Expr::Verbatim(quote_spanned! {span=>
        (match (if true { #runtime::inferred() } else #probe) {
            (#(#kinds,)*) => #first #(.or(#others))*.guard(&mut #opened),
        })
    })
}
