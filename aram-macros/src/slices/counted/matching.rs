//! Binds patterns, and opens the values that they are matched against: in `match`, `if let`, `while let` and guards.

use syn::spanned::Spanned;
use syn::visit_mut::VisitMut;
use syn::{parse_quote, parse_quote_spanned, Arm, Block, Expr, Local, Pat, Stmt};

use super::bindings::{self, Holds};
use super::places::passed_again;
use super::Marker;
use crate::generated::generated_at;
use crate::place::{bare, dereferenced, Place};
use crate::slices::patterns::{self, Opening, Parts};

/// What a pattern is matched against.
type Matched = (Holds, Option<Opening>);

impl Marker<'_> {
    /// Binds `pattern`. Returns the statements that ready its variables for a guard, and for the code that follows. There
    /// they are `mut`, as a `Mut` must be.
    pub fn bind(&mut self, pattern: &mut Pat, (holds, opening): Matched) -> [Vec<Stmt>; 2] {
        let has_elements = holds > Holds::Slice && patterns::is_slice(pattern);
        self.bindings.bind(pattern, if has_elements { Holds::ElementMut } else { holds });
        if let Some(opening) = opening {
            return self.known.close(pattern, opening, self.site(pattern));
        }
        let names = Parts::of(pattern).names.into_iter().filter(|name| {
            holds >= Holds::SliceMut
                && name.mutability.is_none()
                && (self.known.is_variable(name) || matches!(pattern, Pat::Ident(_)))
        });
        [Vec::new(), names.flat_map(|name| patterns::rebind(&name.ident, &name.ident)).collect()]
    }

    /// Binds the pattern of a loop or a closure. If it takes an element apart, that moves to the statements returned.
    pub fn bind_item(&mut self, pattern: &mut Pat, holds: Holds) -> Vec<Stmt> {
        if holds < Holds::ElementMut || !patterns::takes_apart(pattern) {
            let [_, statements] = self.bind(pattern, (holds, None));
            return statements;
        }
        let site = self.site(pattern);
        let item = site.name("item", self.bindings.variables.len());
        self.bindings.variables.push((item.clone(), Holds::Nothing));
        let value = self.known.open(&parse_quote!(#item), &[pattern], false, pattern, site);
        let [_, statements] = self.bind(pattern, (holds, Some(Opening { is_place: false, is_slice: false })));
        let pattern = std::mem::replace(pattern, parse_quote!(#item));
        [vec![parse_quote_spanned!(site.span=> let #pattern = #value;)], statements].concat()
    }

    /// Visits what `patterns` are matched against, and opens it if they need that.
    pub fn visit_scrutinee(&mut self, scrutinee: &mut Expr, patterns: &[&Pat], may_fail: bool) -> Matched {
        let (mut holds, site, written) =
            (self.bindings.of(scrutinee), self.site(scrutinee), scrutinee.clone());
        let is_slice = patterns.iter().any(|pattern| patterns::is_slice(pattern));
        if is_slice && holds == Holds::Nothing {
            holds = self.bindings.of_root(scrutinee).min(Holds::Slice);
        }
        self.visit_expr_mut(scrutinee);
        let is_place = dereferenced(&written).is_some() || Place::new(&written).ends_in_range();
        let is_variable = matches!(bare(&written), Expr::Path(_));
        let is_opened = if is_slice {
            holds > Holds::Nothing && (is_place || !matches!(bare(&written), Expr::Index(_) | Expr::Field(_)))
        } else {
            // Opening moves a variable that is no `Mut`, so the pattern must be one that does that too.
            let moves = |it: &&Pat| !may_fail && (matches!(it, Pat::Struct(_)) || !Parts::of(it).leaves_some);
            holds == Holds::ElementMut
                && patterns.iter().any(|pattern| patterns::takes_apart(pattern))
                && if is_variable {
                    self.bindings.is_in_one_element(&written) || patterns.iter().all(moves)
                } else {
                    bindings::is_element(&written)
                }
        };
        if is_opened {
            let value = match (is_place, is_variable) {
                (true, _) => parse_quote_spanned!(site.span=> &#scrutinee),
                (_, true) => passed_again(scrutinee, site),
                _ => scrutinee.clone(),
            };
            *scrutinee = self.known.open(&value, patterns, may_fail, &written, site);
        }
        (holds, is_opened.then_some(Opening { is_place, is_slice }))
    }

    /// Visits a condition, in which a `let` may be followed by more. Returns what the last one leaves to do.
    fn visit_condition(&mut self, condition: &mut Expr) -> Vec<Stmt> {
        match condition {
            Expr::Binary(both) if matches!(both.op, syn::BinOp::And(_)) => {
                for link in self.visit_condition(&mut both.left).into_iter().map(as_condition) {
                    *both.left = Expr::Binary(syn::ExprBinary { right: Box::new(link), ..both.clone() });
                }
                self.visit_condition(&mut both.right)
            }
            Expr::Let(it) => {
                let matched = self.visit_scrutinee(&mut it.expr, &[&it.pat], true);
                let [_, statements] = self.bind(&mut it.pat, matched);
                statements
            }
            _ => {
                self.visit_expr_mut(condition);
                Vec::new()
            }
        }
    }

    /// Visits the condition of an `if` or a `while`, and then the block in which its variables are bound.
    pub fn visit_guarded(&mut self, condition: &mut Expr, block: &mut Block) {
        self.scoped(|this| {
            let first = this.visit_condition(condition);
            this.visit_block_mut(block);
            block.stmts.splice(..0, first);
        });
    }

    pub fn visit_arm(&mut self, arm: &mut Arm, matched: Matched) {
        let (pattern, guard) = match &mut arm.pat {
            Pat::Guard(guarded) => (&mut *guarded.pat, Some(&mut *guarded.guard)),
            pattern => (pattern, None),
        };
        let [for_guard, mut first] = self.bind(pattern, matched);
        if let Some(guard) = guard {
            let (span, has_let) = (guard.span(), has_let(guard));
            first.extend(self.visit_condition(guard));
            if has_let {
                let links = for_guard.into_iter().map(as_condition);
                *guard = parse_quote_spanned!(span=> #(#links &&)* #guard);
            } else if !for_guard.is_empty() {
                *guard = parse_quote_spanned!(generated_at(span)=> { #(#for_guard)* #guard });
            }
        }
        self.visit_body(first, &mut arm.body);
    }
}

fn has_let(condition: &Expr) -> bool {
    matches!(condition, Expr::Let(_))
        || matches!(condition, Expr::Binary(both) if has_let(&both.left) || has_let(&both.right))
}

/// A `let` statement as a link of a chain.
fn as_condition(statement: Stmt) -> Expr {
    let Stmt::Local(Local { let_token, pat, init: Some(init), .. }) = statement else {
        unreachable!("it is a `let`")
    };
    Expr::Let(syn::ExprLet {
        attrs: Vec::new(),
        let_token,
        pat: Box::new(pat),
        eq_token: init.eq_token,
        expr: init.expr,
    })
}
