//! Keeps the precedence of a `macro_rules!` fragment such as `$e`.
//!
//! A fragment arrives in an invisible group, which the compiler ignores in a macro's output:
//! `$e * 2` would become `1 + 1 * 2`. Such groups get real parentheses.

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::{
    parse_quote_spanned,
    visit_mut::{self, VisitMut},
    Expr, Macro,
};

use crate::generated::generated_at;

pub struct Parenthesise;

impl VisitMut for Parenthesise {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        let Expr::Group(group) = expr else { return };
        if binds_loosely(&group.expr) {
            let inner = &group.expr;
            *expr = parse_quote_spanned!(generated_at(group.group_token.span)=> (#inner));
        }
    }

    fn visit_macro_mut(&mut self, invocation: &mut Macro) {
        invocation.tokens = parenthesise_tokens(std::mem::take(&mut invocation.tokens));
    }

    fn visit_generic_argument_mut(&mut self, _: &mut syn::GenericArgument) {}
}

fn parenthesise_tokens(tokens: TokenStream) -> TokenStream {
    let regroup = |token| {
        let TokenTree::Group(group) = token else { return token };
        let loose = group.delimiter() == Delimiter::None
            && syn::parse2(group.stream()).is_ok_and(|expr| binds_loosely(&expr));
        let (delimiter, span) = if loose {
            (Delimiter::Parenthesis, generated_at(group.span()))
        } else {
            (group.delimiter(), group.span())
        };
        let mut regrouped = Group::new(delimiter, parenthesise_tokens(group.stream()));
        regrouped.set_span(span);
        regrouped.into()
    };
    tokens.into_iter().map(regroup).collect()
}

fn binds_loosely(expr: &Expr) -> bool {
    use Expr::*;
    matches!(
        expr,
        Assign(_) | Binary(_) | Cast(_) | Closure(_) | Range(_) | RawAddr(_) | Reference(_) | Unary(_)
    )
}
