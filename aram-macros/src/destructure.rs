//! Spells `(a[i], x) = value` out as the compiler does: destructure, then assign in order.

use proc_macro2::Span;
use quote::format_ident;
use syn::spanned::Spanned;
use syn::{parse_quote, parse_quote_spanned, Expr, Ident};

use crate::generated::generated_at;
use crate::place::bare;

/// Replaces `expr` by the block that it stands for, if it is an assignment that destructures into a `wanted` place.
pub fn spell_out(expr: &mut Expr, wanted: fn(&Expr) -> bool) {
    let Expr::Assign(assign) = expr else { return };
    let span = generated_at(assign.span());
    let (mut pattern, mut parts) = ((*assign.left).clone(), Vec::new());
    take_targets(&mut pattern, &mut parts, span);
    let destructures = !matches!(bare(&pattern), Expr::Path(_));
    if !destructures || !parts.iter().any(|(_, target)| wanted(target)) {
        return;
    }
    let (names, targets): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
    let (attributes, equals, value) = (&assign.attrs, assign.eq_token, &assign.right);
    *expr = parse_quote_spanned! {span=> #(#attributes)* {
        let #pattern #equals #value;
        #(#targets #equals #names;)*
    }};
}

/// Replaces each target in a destructuring pattern by a fresh name.
fn take_targets(pattern: &mut Expr, parts: &mut Vec<(Ident, Expr)>, span: Span) {
    let children: Vec<&mut Expr> = match pattern {
        Expr::Tuple(tuple) => tuple.elems.iter_mut().collect(),
        Expr::Array(array) => array.elems.iter_mut().collect(),
        Expr::Call(call) => call.args.iter_mut().collect(),
        Expr::Struct(literal) => {
            let spelled_out = literal.fields.iter_mut().map(|field| {
                field.colon_token.get_or_insert_default();
                &mut field.expr
            });
            spelled_out.collect()
        }
        Expr::Paren(paren) => vec![&mut paren.expr],
        Expr::Group(group) => vec![&mut group.expr],
        Expr::Infer(_) | Expr::Range(_) => Vec::new(),
        _ => {
            let name = format_ident!("part{}", parts.len(), span = span);
            let target = std::mem::replace(pattern, parse_quote!(#name));
            return parts.push((name, target));
        }
    };
    for child in children {
        take_targets(child, parts, span);
    }
}
