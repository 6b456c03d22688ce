//! Walks the counted copy of a body, and sends each kind of expression and statement to its rule.

use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, Item, Macro, Stmt, Type, UnOp};

use super::declarations::{any_empty_slice, is_empty_slice};
use super::Marker;
use crate::effects::is_compound;
use crate::generated::generated_at;
use crate::slices::surroundings::items_of;
use crate::{destructure, std_macros};

impl VisitMut for Marker<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if self.returns_slice && is_empty_slice(expr) {
            return *expr = any_empty_slice(expr);
        }
        destructure::spell_out(expr, |_| true);
        match expr {
            Expr::Assign(assign) => self.visit_store(&mut assign.left, &mut assign.right),
            Expr::Binary(binary) if is_compound(binary.op) => {
                self.visit_store(&mut binary.left, &mut binary.right)
            }
            Expr::Reference(reference) if reference.mutability.is_some() => self.visit_borrow(expr),
            Expr::Field(_) | Expr::Index(_) => self.visit_read(expr),
            Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => self.visit_operands(&mut unary.expr),
            Expr::Call(call) => self.visit_call(call),
            Expr::MethodCall(call) => self.visit_method_call(call, false),
            Expr::Closure(closure) => self.visit_closure(closure, None),
            Expr::ForLoop(it) => self.scoped(|this| this.visit_for(it)),
            Expr::While(it) => self.visit_guarded(&mut it.cond, &mut it.body),
            Expr::If(it) => {
                self.visit_guarded(&mut it.cond, &mut it.then_branch);
                it.else_branch.iter_mut().for_each(|(_, otherwise)| self.visit_expr_mut(otherwise));
            }
            Expr::Match(it) => {
                let patterns: Vec<_> = it.arms.iter().map(|arm| &arm.pat).collect();
                let matched = self.visit_scrutinee(&mut it.expr, &patterns, true);
                it.arms.iter_mut().for_each(|arm| self.scoped(|this| this.visit_arm(arm, matched)));
            }
            Expr::Const(_) => {}
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        let (around, outer) = (self.around.clone(), self.bindings.variables.len());
        self.around.enter(items_of(block), true);
        let mut statements = std::mem::take(&mut block.stmts);
        for position in 0..statements.len() {
            self.defer_read(&mut statements[position..]);
            let (mut statement, mut after) = (statements[position].clone(), Vec::new());
            match &mut statement {
                Stmt::Local(local) => after = self.visit_local(local),
                Stmt::Expr(Expr::MethodCall(call), Some(_)) => self.visit_method_call(call, true),
                Stmt::Item(item) => {
                    // If only its counted copy is called, this one must not be reported as dead.
                    if let Item::Fn(function) = item {
                        function.sig.fn_token.span = generated_at(function.sig.fn_token.span);
                    }
                    *item = Item::Verbatim(self.function.expander.nested(item, &self.around));
                }
                _ => self.visit_stmt_mut(&mut statement),
            }
            block.stmts.push(statement);
            block.stmts.extend(after);
        }
        let locals: Vec<_> = self.bindings.variables[outer..].iter().map(|(name, _)| name.clone()).collect();
        self.end_loans(block, &locals);
        self.bindings.variables.truncate(outer);
        self.around = around;
    }

    fn visit_macro_mut(&mut self, invocation: &mut Macro) {
        std_macros::visit_arguments(self, invocation);
    }

    fn visit_type_mut(&mut self, _: &mut Type) {}
}
