//! Prepares the counted copy of a body, in which a mutable reference to an element is a `Mut`.
//!
//! A store through one, and a `&mut` that may make one, are marked for the rewriter.

use quote::ToTokens;
use syn::{
    parse_quote, parse_quote_spanned,
    spanned::Spanned,
    visit_mut::{self, VisitMut},
    Arm, Block, Expr, ExprClosure, Item, ItemFn, Local, Macro, Pat, Path, Stmt, Type, UnOp,
};

use super::{
    bindings::{self, Bindings, Holds},
    calls::passed_again,
    helpers::Twins,
    patterns::{self, Capitals, Opening, Parts},
    signature::{as_slice, same_type},
    surroundings::{items_of, Surroundings},
};
use crate::{
    destructure,
    effects::{contains, is_compound, is_quiet, names_in},
    generated::{generated_at, Site},
    place::{bare, operands_mut, Place},
    std_macros,
};

pub struct References<'a> {
    pub aram: &'a Path,
    /// The function whose body this is.
    pub caller: &'a ItemFn,
    pub around: Surroundings,
    pub bindings: Bindings,
    pub capitals: Capitals,
    pub twins: &'a mut Twins,
    /// The element types of the function's slices.
    pub elements: Vec<Type>,
    /// Whether the function returns a part of one.
    pub returns_slice: bool,
}

/// What a pattern is matched against.
type Matched = (Holds, Option<Opening>);

impl<'a> References<'a> {
    pub(super) fn site(&self, user: &impl Spanned) -> Site<'a> {
        Site { span: generated_at(user.span()), aram: self.aram }
    }

    fn scoped(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = self.bindings.variables.len();
        visit(self);
        self.bindings.variables.truncate(outer);
    }

    /// Binds `pattern`. Returns the statements that ready its variables for a guard, and for the code that follows. There
    /// they are `mut`, as a `Mut` must be.
    pub fn bind(&mut self, pattern: &mut Pat, (holds, opening): Matched) -> [Vec<Stmt>; 2] {
        let has_elements = holds > Holds::Slice && patterns::is_slice(pattern);
        self.bindings.bind(pattern, if has_elements { Holds::ElementMut } else { holds });
        if let Some(opening) = opening {
            return self.capitals.close(pattern, opening, self.site(pattern));
        }
        let names = Parts::of(pattern).names.into_iter().filter(|name| {
            holds >= Holds::SliceMut
                && name.mutability.is_none()
                && (self.capitals.is_variable(name) || matches!(pattern, Pat::Ident(_)))
        });
        [Vec::new(), names.flat_map(|name| patterns::rebind(&name.ident, &name.ident)).collect()]
    }

    /// Binds the pattern of a loop or a closure. If it takes an element apart, that moves to the statements returned.
    fn bind_item(&mut self, pattern: &mut Pat, holds: Holds) -> Vec<Stmt> {
        if holds < Holds::ElementMut || !patterns::takes_apart(pattern) {
            let [_, statements] = self.bind(pattern, (holds, None));
            return statements;
        }
        let site = self.site(pattern);
        let item = site.name("item", self.bindings.variables.len());
        self.bindings.variables.push((item.clone(), Holds::Nothing));
        let value = self.capitals.open(&parse_quote!(#item), &[pattern], false, pattern, site);
        let [_, statements] = self.bind(pattern, (holds, Some(Opening { is_place: false, is_slice: false })));
        let pattern = std::mem::replace(pattern, parse_quote!(#item));
        [vec![parse_quote_spanned!(site.span=> let #pattern = #value;)], statements].concat()
    }

    /// Visits what `patterns` are matched against, and opens it if they need that.
    fn visit_scrutinee(&mut self, scrutinee: &mut Expr, patterns: &[&Pat], may_fail: bool) -> Matched {
        let (mut holds, site, written) =
            (self.bindings.of(scrutinee), self.site(scrutinee), scrutinee.clone());
        let is_slice = patterns.iter().any(|pattern| patterns::is_slice(pattern));
        if is_slice && holds == Holds::Nothing {
            holds = self.bindings.of_root(scrutinee).min(Holds::Slice);
        }
        self.visit_expr_mut(scrutinee);
        let is_place = matches!(bare(&written), Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)))
            || Place::new(&written).ends_in_range();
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
            *scrutinee = self.capitals.open(&value, patterns, may_fail, &written, site);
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
    fn visit_guarded(&mut self, condition: &mut Expr, block: &mut Block) {
        self.scoped(|this| {
            let first = this.visit_condition(condition);
            this.visit_block_mut(block);
            block.stmts.splice(..0, first);
        });
    }

    fn visit_arm(&mut self, arm: &mut Arm, matched: Matched) {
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

    /// Visits `body`, and puts `first` before it.
    fn visit_body(&mut self, first: Vec<Stmt>, body: &mut Expr) {
        self.visit_expr_mut(body);
        if !first.is_empty() {
            let mut block = parse_quote_spanned!(self.site(body).span=> { #(#first)* #body });
            let locals: Vec<_> =
                first.iter().flat_map(|statement| names_in(statement.to_token_stream())).collect();
            self.end_loans(&mut block, &locals);
            *body = parse_quote!(#block);
        }
    }

    /// `given` is what the closure is an argument of a method of.
    pub(super) fn visit_closure(&mut self, closure: &mut ExprClosure, given: Option<&Expr>) {
        let (mut first, inputs, outer) = (Vec::new(), closure.inputs.len(), self.bindings.variables.len());
        let holds =
            given.map_or(Holds::Nothing, |given| self.bindings.of(given).max(self.bindings.of_root(given)));
        for (position, input) in closure.inputs.iter_mut().enumerate() {
            let parts = match (input, given.filter(|_| position + 1 == inputs)) {
                (Pat::Type(typed), _) => {
                    let declared = self.count_type(&mut typed.ty);
                    let is_element = holds == Holds::ElementMut && declared == Holds::Nothing;
                    if is_element && matches!(&*typed.ty, Type::Reference(it) if it.mutability.is_some()) {
                        *typed.ty = parse_quote!(_);
                    }
                    vec![(&mut *typed.pat, if is_element { holds } else { declared })]
                }
                (input @ Pat::Tuple(_), Some(given)) => self.bindings.parts_of_items(input, given),
                (input, Some(given))
                    if holds == Holds::ElementMut && self.bindings.yields_elements(given) =>
                {
                    vec![(input, Holds::OneElement)]
                }
                (input, _) => vec![(input, holds)],
            };
            for (pattern, holds) in parts {
                // The type of an earlier input, such as the sum of a `fold`, may not be known yet.
                first.extend(match position + 1 == inputs {
                    true => self.bind_item(pattern, holds),
                    false => self.bind(pattern, (holds, None)).concat(),
                });
            }
        }
        self.visit_body(first, &mut closure.body);
        self.bindings.variables.truncate(outer);
    }

    /// Makes `ty` a counted slice, if it is a slice like one of the function's.
    fn count_type(&self, ty: &mut Type) -> Holds {
        let slice =
            as_slice(ty).filter(|(_, element)| self.elements.iter().any(|ours| same_type(ours, element)));
        let Some((reference, element)) = slice else { return Holds::Nothing };
        let (mutability, runtime) = (reference.mutability, self.site(ty).runtime());
        *ty = parse_quote!(&#mutability #runtime::Counted<#element>);
        if mutability.is_some() {
            Holds::SliceMut
        } else {
            Holds::Slice
        }
    }

    fn visit_local(&mut self, local: &mut Local) -> Vec<Stmt> {
        let mut holds = local.init.as_ref().map_or(Holds::Nothing, |init| self.bindings.of(&init.expr));
        if let Pat::Type(typed) = &mut local.pat {
            let value = local.init.as_mut().map(|init| &mut *init.expr);
            if value.as_deref().is_none_or(is_empty_slice) {
                holds = self.count_type(&mut typed.ty);
                value
                    .into_iter()
                    .filter(|_| holds > Holds::Nothing)
                    .for_each(|empty| *empty = any_empty_slice(empty));
            } else if holds > Holds::Nothing {
                Infer(holds).visit_type_mut(&mut typed.ty);
            }
        }
        let Some(init) = &mut local.init else {
            self.bindings.bind(&local.pat, holds);
            return Vec::new();
        };
        if holds == Holds::ElementMut
            && matches!(&*init.expr, Expr::Reference(it) if matches!(*it.expr, Expr::Index(_)))
        {
            holds = Holds::OneElement;
        }
        let (found, opening) = self.visit_scrutinee(&mut init.expr, &[&local.pat], init.diverge.is_some());
        init.diverge.iter_mut().for_each(|(_, otherwise)| self.visit_expr_mut(otherwise));
        let [_, rebound] = self.bind(&mut local.pat, (holds.max(found), opening));
        let conditions: Vec<_> = local.attrs.iter().filter(|it| it.path().is_ident("cfg")).collect();
        rebound.iter().map(|statement| parse_quote!(#(#conditions)* #statement)).collect()
    }

    /// Leaves the element of `let r = &a[i];` unread, if the statements after it use only its fields.
    fn defer_read(&self, statements: &mut [Stmt]) {
        let [Stmt::Local(Local { pat, init: Some(init), .. }), later @ ..] = statements else { return };
        let Some(unread) = self.unread_element(&init.expr) else { return };
        let block = Block { brace_token: Default::default(), stmts: later.to_vec() };
        let mut scope = Expr::Block(syn::ExprBlock { attrs: Vec::new(), label: None, block });
        if let (true, Expr::Block(scope)) = (self.read_by_fields(vec![(pat.clone(), &mut scope)]), &scope) {
            later.clone_from_slice(&scope.block.stmts);
            *init.expr = unread;
        }
    }

    pub(super) fn visit_operands(&mut self, place: &mut Expr) {
        let (root, indices) = operands_mut(place);
        match bare(root) {
            // What `*p.0` dereferences is no part of an element.
            Expr::Unary(unary)
                if matches!(unary.op, UnOp::Deref(_))
                    && is_quiet(root)
                    && !contains(root, |it| matches!(it, Expr::Index(_))) => {}
            _ => self.visit_expr_mut(root),
        }
        indices.into_iter().for_each(|index| self.visit_expr_mut(index));
    }

    /// Visits a place that is written or borrowed mutably, and marks the `*` that may be a `Mut`'s.
    fn visit_target(&mut self, place: &mut Expr, is_store: bool) {
        let (holds, has_steps) = (self.bindings.of_root(place), Place::new(place).has_steps());
        // No slice can be assigned to, so that guess was too low.
        let holds =
            if holds == Holds::SliceMut && is_store && !has_steps { Holds::ElementMut } else { holds };
        self.visit_operands(place);
        let root = operands_mut(place).0;
        let reference = match bare(root) {
            Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) && holds == Holds::ElementMut => {
                &*unary.expr
            }
            reference if has_steps && holds == Holds::ElementMut => reference,
            _ => return,
        };
        *root = Place::through(reference, self.site(root));
    }

    /// Charges `x.field` for that field alone, if `x` is a `Mut`.
    fn visit_read(&mut self, expr: &mut Expr) {
        let (place, site) = (Place::new(expr), self.site(expr));
        let name = match bare(&place.root) {
            Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => bare(&unary.expr),
            name => name,
        };
        // Otherwise it may well be a slice, on its way to a mutable borrow.
        let is_simple = |index: &&Expr| {
            is_quiet(index)
                && !contains(index, |it| {
                    matches!(it, Expr::Index(_) | Expr::Unary(_) | Expr::Field(_) | Expr::Range(_))
                })
        };
        self.visit_operands(expr);
        if matches!(name, Expr::Path(_))
            && self.bindings.of(name) == Holds::ElementMut
            && (self.bindings.is_in_one_element(name)
                || place.starts_with_named_field()
                || place.indices().iter().all(is_simple))
        {
            *operands_mut(expr).0 = Place::alone(name, site);
        }
    }

    fn visit_for(&mut self, it: &mut syn::ExprForLoop) {
        let mut body = Expr::Block(syn::ExprBlock { attrs: Vec::new(), label: None, block: it.body.clone() });
        self.defer_reads(&mut it.expr, vec![((*it.pat).clone(), &mut body)]);
        if let Expr::Block(body) = body {
            it.body = body.block;
        }
        let parts = self.bindings.parts_of_items(&mut it.pat, &it.expr);
        self.visit_expr_mut(&mut it.expr);
        let first: Vec<_> =
            parts.into_iter().flat_map(|(pattern, holds)| self.bind_item(pattern, holds)).collect();
        self.visit_block_mut(&mut it.body);
        it.body.stmts.splice(..0, first);
    }
}

impl VisitMut for References<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if self.returns_slice && is_empty_slice(expr) {
            return *expr = any_empty_slice(expr);
        }
        match expr {
            Expr::Assign(assign) => {
                match destructure::spelled_out(assign, generated_at(assign.span()), |_| true) {
                    Some(block) => {
                        *expr = block;
                        self.visit_expr_mut(expr);
                    }
                    None => {
                        self.visit_target(&mut assign.left, true);
                        self.visit_expr_mut(&mut assign.right);
                    }
                }
            }
            Expr::Binary(binary) if is_compound(binary.op) => {
                self.visit_target(&mut binary.left, true);
                self.visit_expr_mut(&mut binary.right);
            }
            Expr::Reference(reference) if reference.mutability.is_some() => {
                let (holds, site) = (self.bindings.of_root(&reference.expr), self.site(&reference.expr));
                self.visit_target(&mut reference.expr, false);
                let place = Place::new(&reference.expr);
                if holds >= Holds::SliceMut
                    && (place.reference().is_some() || !place.element_levels().is_empty())
                {
                    reference.attrs.push(site.marker());
                    if place.ends_in_range() {
                        *expr = site.outgoing(expr.span(), &expr, "__aram_row", Default::default());
                    }
                }
            }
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
        self.scoped(|this| {
            let mut statements = std::mem::take(&mut block.stmts);
            for position in 0..statements.len() {
                this.defer_read(&mut statements[position..]);
                let (mut statement, mut after) = (statements[position].clone(), Vec::new());
                match &mut statement {
                    Stmt::Local(local) => after = this.visit_local(local),
                    Stmt::Expr(Expr::MethodCall(call), Some(_)) => this.visit_method_call(call, true),
                    Stmt::Item(item) => {
                        // If only its twin is called, this copy of it must not be reported as dead.
                        if let Item::Fn(function) = item {
                            function.sig.fn_token.span = generated_at(function.sig.fn_token.span);
                        }
                        *item = Item::Verbatim(super::expand_nested(item, &this.around, this.aram));
                    }
                    _ => this.visit_stmt_mut(&mut statement),
                }
                block.stmts.push(statement);
                block.stmts.extend(after);
            }
            let locals: Vec<_> =
                this.bindings.variables[outer..].iter().map(|(name, _)| name.clone()).collect();
            this.end_loans(block, &locals);
        });
        self.around = around;
    }

    fn visit_macro_mut(&mut self, invocation: &mut Macro) {
        std_macros::visit_arguments(self, invocation);
    }

    fn visit_type_mut(&mut self, _: &mut Type) {}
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

/// Leaves to inference the parts of a type that differ in the counted copy, given what the value holds.
pub struct Infer(pub Holds);

impl VisitMut for Infer {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        match (as_slice(ty).map(|(reference, _)| reference.mutability), &*ty) {
            (Some(mutability), _) => *ty = parse_quote!(&#mutability _),
            (None, Type::Reference(it)) if it.mutability.is_some() && self.0 == Holds::ElementMut => {
                *ty = parse_quote!(_)
            }
            _ => visit_mut::visit_type_mut(self, ty),
        }
    }
}

/// Whether `expr` is `&[]` or `&mut []`.
pub fn is_empty_slice(expr: &Expr) -> bool {
    matches!(bare(expr), Expr::Reference(it) if matches!(bare(&it.expr), Expr::Array(array) if array.elems.is_empty()))
}

fn any_empty_slice(empty: &Expr) -> Expr {
    parse_quote_spanned!(generated_at(empty.span())=> ::core::default::Default::default())
}
