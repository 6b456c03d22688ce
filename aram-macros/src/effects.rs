//! What an expression may do, as far as its syntax tells.

use syn::visit::{self, Visit};
use syn::{BinOp, Expr};

use crate::names::is_capitalised;

/// Whether `expr`, or any expression in it, is `wanted`.
pub fn contains(expr: &Expr, wanted: fn(&Expr) -> bool) -> bool {
    struct Search(fn(&Expr) -> bool, bool);
    impl Visit<'_> for Search {
        fn visit_expr(&mut self, expr: &Expr) {
            self.1 |= self.0(expr);
            visit::visit_expr(self, expr);
        }

        fn visit_stmt_macro(&mut self, statement: &syn::StmtMacro) {
            self.1 |= self.0(&Expr::Macro(syn::ExprMacro { attrs: Vec::new(), mac: statement.mac.clone() }));
        }
    }
    let mut search = Search(wanted, false);
    search.visit_expr(expr);
    search.1
}

pub fn is_assignment(expr: &Expr) -> bool {
    matches!(expr, Expr::Assign(_)) || matches!(expr, Expr::Binary(binary) if is_compound(binary.op))
}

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

/// Whether `expr` is only arithmetic on literals and places, so that it may be evaluated a little earlier or later.
pub fn is_quiet(expr: &Expr) -> bool {
    use Expr::*;
    !contains(expr, |expr| {
        is_assignment(expr)
            || !matches!(
                expr,
                Binary(_) | Cast(_) | Field(_) | Index(_) | Lit(_) | Paren(_) | Path(_) | Range(_) | Unary(_)
            )
    })
}

/// Whether `expr` may hold a `break` or a `continue` that cannot stand in a labelled block.
pub fn may_leave_loop(expr: &Expr) -> bool {
    contains(expr, |expr| matches!(expr, Expr::Macro(_) | Expr::Break(_) | Expr::Continue(_)))
}

/// Whether `call` makes a tuple struct or a variant, such as `Some`.
pub fn is_constructor(call: &syn::ExprCall) -> bool {
    matches!(&*call.func, Expr::Path(path) if path.path.segments.last().is_some_and(|it| is_capitalised(&it.ident)))
}
