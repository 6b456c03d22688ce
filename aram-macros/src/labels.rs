//! Labels each `break` and `continue` that leaves an index, which may end up in a labelled block.

use proc_macro2::Span;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, Label, Lifetime, Macro};

use crate::std_macros;

#[derive(Default)]
pub struct Labeller {
    /// The label of each enclosing loop, once it has one.
    loops: Vec<Option<Label>>,
    /// Whether an index lies between here and the innermost loop.
    in_index: bool,
}

impl Labeller {
    fn visit_loop(&mut self, label: &mut Option<Label>, head: Option<&mut Expr>, body: &mut Block) {
        head.into_iter().for_each(|head| self.visit_expr_mut(head));
        self.loops.push(label.take());
        let in_index = std::mem::take(&mut self.in_index);
        self.visit_block_mut(body);
        self.in_index = in_index;
        *label = self.loops.pop().flatten();
    }

    fn name_target(&mut self, target: &mut Option<Lifetime>) {
        let depth = self.loops.len();
        if let (true, None, Some(label)) = (self.in_index, &target, self.loops.last_mut()) {
            let fresh = || Label {
                name: Lifetime::new(&format!("'loop{depth}"), Span::mixed_site()),
                colon_token: Default::default(),
            };
            *target = Some(label.get_or_insert_with(fresh).name.clone());
        }
    }
}

impl VisitMut for Labeller {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Loop(it) => return self.visit_loop(&mut it.label, None, &mut it.body),
            Expr::While(it) => return self.visit_loop(&mut it.label, Some(&mut it.cond), &mut it.body),
            Expr::ForLoop(it) => return self.visit_loop(&mut it.label, Some(&mut it.expr), &mut it.body),
            Expr::Index(it) => {
                self.visit_expr_mut(&mut it.expr);
                let in_index = std::mem::replace(&mut self.in_index, true);
                self.visit_expr_mut(&mut it.index);
                return self.in_index = in_index;
            }
            Expr::Break(it) => self.name_target(&mut it.label),
            Expr::Continue(it) => self.name_target(&mut it.label),
            _ => {}
        }
        visit_mut::visit_expr_mut(self, expr);
    }

    fn visit_macro_mut(&mut self, invocation: &mut Macro) {
        std_macros::visit_arguments(self, invocation);
    }
}
