//! Rewrites plain, compound and destructuring assignments to indexed places.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote_spanned};
use syn::{BinOp, Expr, Ident, parse_quote, parse_quote_spanned, spanned::Spanned, visit_mut::VisitMut};

use crate::{
    place::{Usage, base_of_mut, indices_of},
    purity::{Container, is_repeatable},
    rewrite::{Rewriter, generated_at},
};

pub fn is_compound(operator: BinOp) -> bool {
    use BinOp::*;
    matches!(
        operator,
        AddAssign(_)
            | SubAssign(_)
            | MulAssign(_)
            | DivAssign(_)
            | RemAssign(_)
            | BitXorAssign(_)
            | BitAndAssign(_)
            | BitOrAssign(_)
            | ShlAssign(_)
            | ShrAssign(_)
    )
}

impl Rewriter {
    pub fn rewrite_assignment(&mut self, expr: &mut Expr) {
        let span = generated_at(expr.span());
        let (target, value, usage) = match expr {
            Expr::Assign(assign) => (&mut *assign.left, &mut *assign.right, Usage::Assign),
            Expr::Binary(binary) => (&mut *binary.left, &mut *binary.right, Usage::Update),
            _ => return,
        };
        if indices_of(target).next().is_none() {
            return self.rewrite_other_assignment(expr, span);
        }
        let mut bindings = Vec::new();
        if needs_operands_first(target, value, usage) {
            self.bind(value, &mut bindings, span);
            self.bind_indices(target, &mut bindings, span);
        } else {
            self.visit_expr_mut(value);
        }
        self.rewrite_place(target, usage);
        // A statement of its own: the write is reported when its temporaries are dropped.
        *expr = Expr::Verbatim(quote_spanned!(span=> { #(#bindings)* #expr; }));
    }

    /// Moves `operand` into a `let` ahead of the assignment.
    fn bind(&mut self, operand: &mut Expr, bindings: &mut Vec<TokenStream>, span: Span) {
        let name = format_ident!("operand{}", bindings.len(), span = span);
        self.visit_expr_mut(operand);
        bindings.push(quote_spanned!(span=> let #name = #operand;));
        *operand = parse_quote!(#name);
    }

    fn bind_indices(&mut self, place: &mut Expr, bindings: &mut Vec<TokenStream>, span: Span) {
        if let Some(base) = base_of_mut(place) {
            self.bind_indices(base, bindings, span);
        }
        if let Expr::Index(step) = place {
            self.bind(&mut step.index, bindings, span);
        }
    }

    /// Spells `(a[i], x) = value` out as the compiler does: destructure, then assign in order.
    fn rewrite_other_assignment(&mut self, expr: &mut Expr, span: Span) {
        if let Expr::Assign(assign) = expr {
            let (mut pattern, mut parts) = ((*assign.left).clone(), Vec::new());
            take_targets(&mut pattern, &mut parts, span);
            if parts.iter().any(|(_, target)| indices_of(target).next().is_some()) {
                let (names, targets): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
                let (equals, value) = (assign.eq_token, &assign.right);
                *expr = parse_quote_spanned! {span=> {
                    let (#(#names,)*);
                    #pattern #equals #value;
                    #(#targets #equals #names;)*
                }};
                return self.visit_expr_mut(expr);
            }
        }
        syn::visit_mut::visit_expr_mut(self, expr);
    }
}

/// Whether the assignment reads its own container, as in `a[a[i]] = x` or a generic
/// `a[i] += a[j]`. Slices allow that but `IndexMut` does not, so the operands are evaluated ahead,
/// value first. That is Rust's order, except for a compound assignment of non-primitives.
fn needs_operands_first(target: &Expr, value: &Expr, usage: Usage) -> bool {
    Container::of(target).is_some_and(|container| {
        indices_of(target).any(|index| container.is_used_by(index))
            || usage == Usage::Update && container.is_used_by(value) && indices_of(target).all(is_repeatable)
    })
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
