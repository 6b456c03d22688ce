//! Keeps the precedence of a `macro_rules!` fragment such as `$e`.
//!
//! A fragment arrives in an invisible group, which the compiler ignores once a macro has taken it apart:
//! `$e * 2` would become `1 + 1 * 2`. Such groups get real parentheses. The arguments of other macros are
//! passed on whole, and so keep their groups.

use syn::visit_mut::{self, VisitMut};
use syn::{parse_quote_spanned, Expr, GenericArgument, Macro, Type};

use crate::generated::generated_at;
use crate::std_macros;

pub struct Parenthesise;

impl VisitMut for Parenthesise {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        visit_mut::visit_expr_mut(self, expr);
        let Expr::Group(group) = expr else { return };
        let inner = &group.expr;
        // Without its group, what remains gets parentheses from the printer wherever it needs them.
        *expr = match binds_loosely(inner) {
            true => parse_quote_spanned!(generated_at(group.group_token.span)=> (#inner)),
            false => (**inner).clone(),
        };
    }

    fn visit_type_mut(&mut self, ty: &mut Type) {
        visit_mut::visit_type_mut(self, ty);
        let Type::Group(group) = ty else { return };
        if matches!(&*group.elem, Type::TraitObject(object) if object.bounds.len() > 1) {
            let inner = &group.elem;
            *ty = parse_quote_spanned!(generated_at(group.group_token.span)=> (#inner));
        }
    }

    fn visit_macro_mut(&mut self, invocation: &mut Macro) {
        std_macros::visit_arguments(self, invocation);
    }

    fn visit_generic_argument_mut(&mut self, argument: &mut GenericArgument) {
        match argument {
            // Parentheses are not allowed here, and the printer adds braces.
            GenericArgument::Const(Expr::Group(group)) => {
                self.visit_expr_mut(&mut group.expr);
                *argument = GenericArgument::Const((*group.expr).clone());
            }
            _ => visit_mut::visit_generic_argument_mut(self, argument),
        }
    }
}

fn binds_loosely(expr: &Expr) -> bool {
    use Expr::*;
    matches!(
        expr,
        Assign(_) | Binary(_) | Cast(_) | Closure(_) | Range(_) | RawAddr(_) | Reference(_) | Unary(_)
    )
}
