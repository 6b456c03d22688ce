//! Finds the helpers that can count their own accesses to an element that they take as `&mut T`.

use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, FnArg, Ident, ItemFn, Macro, Pat, Stmt, Type};

use super::signature;
use super::types::{bare_type, may_be_copy};
use crate::effects::is_constructor;
use crate::names::{count_mentions, has_static, mentions};
use crate::place::{as_name, base, operands_mut, Place};
use crate::std_macros;

/// How the names of the usual methods of numbers begin. They change nothing.
const OF_NUMBERS: &[&str] = &[
    "abs",
    "checked_",
    "clamp",
    "is_",
    "len",
    "max",
    "min",
    "pow",
    "rotate_",
    "saturating_",
    "sqrt",
    "wrapping_",
];

/// Whether a copy of `function` can take a `Mut` at `position`. If not, the function is lent its element.
pub fn takes_element(function: &ItemFn, position: usize) -> bool {
    let Some(FnArg::Typed(typed)) = function.sig.inputs.iter().nth(position) else { return false };
    let (Pat::Ident(name), Type::Reference(reference)) = (&*typed.pat, bare_type(&typed.ty)) else {
        return false;
    };
    let (body, mut uses) = (&function.block, SimpleUses { name: &name.ident, count: 0, nearby: 0 });
    uses.visit_block_mut(&mut body.clone());
    let output = function.sig.output.to_token_stream().to_string();
    let may_return_borrow = output.replace("& 'static", "").replace("&'static", "").contains(['&', '\'']);
    reference.mutability.is_some()
        && may_be_copy(&reference.elem)
        && signature::is_ordinary(function)
        && !may_return_borrow
        && uses.count == count_mentions(body, &name.ident)
        && !mentions(body, &["ref"])
        // A format string may name it, with a format that a `Mut` lacks.
        && !body.to_token_stream().to_string().contains(&format!("{{{}:", name.ident))
        && !has_static(body)
}

/// Counts the uses of a `&mut T` that are sure to compile for a `Mut`.
struct SimpleUses<'a> {
    name: &'a Ident,
    count: usize,
    /// The mentions in the statement or condition, which is as long as a loan lasts.
    nearby: usize,
}

impl SimpleUses<'_> {
    fn is_root_of(&self, place: &Expr) -> bool {
        as_name(base(place)) == Some(self.name)
    }

    fn note(&mut self, place: &mut Expr, is_simple: bool) {
        self.count += usize::from(is_simple && !Place::new(place).ends_in_range());
        operands_mut(place).1.into_iter().for_each(|index| self.visit_expr_mut(index));
    }

    fn visit_operand(&mut self, operand: &mut Expr, is_simple: bool) {
        match operand {
            Expr::Reference(it) if it.mutability.is_some() && self.is_root_of(&it.expr) => {
                self.note(&mut it.expr, is_simple)
            }
            Expr::Path(_) if self.is_root_of(operand) => self.note(operand, is_simple),
            _ => self.visit_expr_mut(operand),
        }
    }
}

impl VisitMut for SimpleUses<'_> {
    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        let mentions = match statement {
            Stmt::Expr(Expr::If(it), _) if !matches!(*it.cond, Expr::Let(_)) => {
                count_mentions(&it.cond, self.name)
            }
            _ => count_mentions(statement, self.name),
        };
        let outer = std::mem::replace(&mut self.nearby, mentions);
        match statement {
            Stmt::Expr(Expr::MethodCall(call), Some(_)) if self.is_root_of(&call.receiver) => {
                self.note(&mut call.receiver, mentions == 1)
            }
            _ => visit_mut::visit_stmt_mut(self, statement),
        }
        self.nearby = outer;
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Call(call) if !is_constructor(call) => {
                call.args.iter_mut().for_each(|argument| self.visit_operand(argument, self.nearby == 1));
            }
            Expr::MethodCall(call) => {
                let only_reads = OF_NUMBERS.iter().any(|it| call.method.to_string().starts_with(it));
                match self.is_root_of(&call.receiver) {
                    true => self.note(&mut call.receiver, only_reads),
                    false => self.visit_expr_mut(&mut call.receiver),
                }
                call.args.iter_mut().for_each(|argument| {
                    self.visit_operand(argument, self.nearby == 1 && call.method != "push")
                });
            }
            Expr::Reference(it) if it.mutability.is_some() && self.is_root_of(&it.expr) => {}
            Expr::Path(_) => {}
            _ if self.is_root_of(expr) => self.note(expr, true),
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_macro_mut(&mut self, invocation: &mut Macro) {
        std_macros::visit_arguments(self, invocation);
    }
}
