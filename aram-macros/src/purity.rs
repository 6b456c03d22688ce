//! Questions about an expression that its syntax can answer.

use quote::ToTokens;
use syn::{
    Expr, UnOp,
    visit::{self, Visit},
};

use crate::{assignment::is_compound, place::base_of};

/// Whether evaluating `expr` again is harmless: it is variables, literals and arithmetic.
pub fn is_repeatable(expr: &Expr) -> bool {
    match expr {
        Expr::Lit(_) | Expr::Path(_) => true,
        Expr::Binary(binary) => {
            !is_compound(binary.op) && is_repeatable(&binary.left) && is_repeatable(&binary.right)
        }
        Expr::Cast(cast) => is_repeatable(&cast.expr),
        Expr::Unary(unary) => is_repeatable(&unary.expr),
        Expr::Field(field) => is_repeatable(&field.base),
        Expr::Paren(paren) => is_repeatable(&paren.expr),
        Expr::Group(group) => is_repeatable(&group.expr),
        _ => false,
    }
}

/// The variable and fields that name a container, such as `self.nodes` in `self.nodes[i].key`.
pub struct Container(Vec<String>);

impl Container {
    /// `None` if `place` starts from something other than a variable.
    pub fn of(place: &Expr) -> Option<Self> {
        if matches!(place, Expr::Index(_)) || names(place).is_none() {
            return Self::of(base_of(place)?);
        }
        names(place).map(Self)
    }

    /// Whether `expr` names this container, a part of it, or something that holds it.
    pub fn is_used_by(&self, expr: &Expr) -> bool {
        let mut search = Search { container: &self.0, found: false };
        search.visit_expr(expr);
        search.found
    }
}

fn names(expr: &Expr) -> Option<Vec<String>> {
    match expr {
        Expr::Path(path) => Some(vec![path.to_token_stream().to_string()]),
        Expr::Field(field) => {
            let mut names = names(&field.base)?;
            names.push(field.member.to_token_stream().to_string());
            Some(names)
        }
        Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => names(&unary.expr),
        Expr::Paren(paren) => names(&paren.expr),
        Expr::Group(group) => names(&group.expr),
        _ => None,
    }
}

struct Search<'a> {
    container: &'a [String],
    found: bool,
}

impl Visit<'_> for Search<'_> {
    fn visit_expr(&mut self, expr: &Expr) {
        match names(expr) {
            Some(names) => self.found |= names.iter().zip(self.container).all(|(a, b)| a == b),
            None => visit::visit_expr(self, expr),
        }
    }
}
