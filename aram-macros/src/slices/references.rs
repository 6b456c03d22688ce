//! Prepares the counted copy of a body, in which a mutable reference to an element is a `Mut`.
//!
//! A store through one, and a `&mut` that may make one, are marked for the rewriter. One that goes to other
//! code, as an argument or as a receiver, is lent to it.

use quote::{quote_spanned, ToTokens};
use syn::{
    parse_quote, parse_quote_spanned,
    spanned::Spanned,
    visit_mut::{self, VisitMut},
    Block, Expr, ExprCall, ExprClosure, ExprMethodCall, Ident, Item, Local, Macro, Pat, Path, Stmt, Type,
    UnOp,
};

use super::{
    bindings::{self, is_constructor, Bindings, Holds},
    function::Owner,
    patterns,
    signature::{as_slice, same_type},
};
use crate::{
    destructure,
    effects::{contains, is_compound, is_quiet, names_in},
    generated::{generated_at, reporting_call, Site},
    idioms,
    place::{bare, operands_mut, Place},
    read::{self, Usage},
    std_macros,
};

/// The functions and methods that always write the element that they are lent, besides `add_assign` and its kin.
const WRITING: &[&str] = &["clone_from", "replace", "swap", "take"];
/// Methods that take `&mut self` and have a result. Any method whose result is dropped is taken to be one too.
const CHANGING: &[&str] = &["get_or_insert", "insert", "next", "pop", "remove", "replace", "take"];
/// The functions and methods that read all of the slice that is their last argument.
const READING: &[&str] =
    &["clone_from_slice", "copy_from_slice", "extend_from_slice", "from_utf8_lossy", "write_all"];

pub struct References<'a> {
    pub bindings: Bindings,
    aram: &'a Path,
    /// The element types of the function's slices.
    elements: Vec<Type>,
    /// Whether the function returns a part of one.
    returns_slice: bool,
}

impl<'a> References<'a> {
    pub fn new(aram: &'a Path, elements: Vec<Type>, returns_slice: bool) -> Self {
        Self { bindings: Bindings::default(), aram, elements, returns_slice }
    }

    fn site(&self, user: &impl Spanned) -> Site<'a> {
        Site { span: generated_at(user.span()), aram: self.aram }
    }

    fn scoped(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = self.bindings.0.len();
        visit(self);
        self.bindings.0.truncate(outer);
    }

    /// Binds `pattern`, and returns the statements that make its variables `mut`, as a `Mut` must be.
    fn bind(&mut self, pattern: &Pat, holds: Holds) -> Vec<Stmt> {
        if holds > Holds::Nothing && patterns::is_slice(pattern) {
            let outer = self.bindings.0.len();
            self.bindings.bind(pattern, if holds == Holds::Slice { holds } else { Holds::ElementMut });
            let names = self.bindings.0[outer..].iter().map(|(name, _)| name);
            let variables = names.filter(|name| !name.to_string().starts_with(char::is_uppercase));
            return variables.map(|name| patterns::close(name, self.site(name))).collect();
        }
        let fixed = self.bindings.bind(pattern, holds).into_iter().filter(|_| holds >= Holds::SliceMut);
        fixed.map(|name| parse_quote_spanned!(generated_at(name.span())=> #[allow(unused_mut)] let mut #name = #name;)).collect()
    }

    /// Visits what `patterns` are matched against, and returns what that holds.
    fn visit_scrutinee<'p>(
        &mut self,
        scrutinee: &mut Expr,
        mut patterns: impl Iterator<Item = &'p Pat> + Clone,
    ) -> Holds {
        let (mut holds, site) = (self.bindings.of(scrutinee), self.site(scrutinee));
        let has_slice = patterns.clone().any(patterns::is_slice);
        if has_slice && holds == Holds::Nothing {
            holds = self.bindings.of_root(scrutinee).min(Holds::Slice);
        }
        self.visit_expr_mut(scrutinee);
        if has_slice && holds > Holds::Nothing {
            patterns::open(scrutinee, &mut patterns, |variable| passed_again(variable, site), site);
        }
        holds
    }

    /// Visits the condition of an `if` or a `while`, and then the block in which its variables are bound.
    fn visit_guarded(&mut self, condition: &mut Expr, block: &mut Block) {
        fn visit(this: &mut References<'_>, condition: &mut Expr, first: &mut Vec<Stmt>) {
            match condition {
                Expr::Binary(both) if matches!(both.op, syn::BinOp::And(_)) => {
                    [&mut both.left, &mut both.right].into_iter().for_each(|side| visit(this, side, first));
                }
                Expr::Let(it) => {
                    let holds = this.visit_scrutinee(&mut it.expr, std::iter::once(&*it.pat));
                    first.extend(this.bind(&it.pat, holds));
                }
                _ => this.visit_expr_mut(condition),
            }
        }
        self.scoped(|this| {
            let mut first = Vec::new();
            visit(this, condition, &mut first);
            this.visit_block_mut(block);
            block.stmts.splice(..0, first);
        });
    }

    /// Visits `body`, in which each pattern is bound to what it holds.
    fn visit_body(&mut self, patterns: Vec<(Pat, Holds)>, body: &mut Expr) {
        self.scoped(|this| {
            let first: Vec<_> =
                patterns.iter().flat_map(|(pattern, holds)| this.bind(pattern, *holds)).collect();
            this.visit_expr_mut(body);
            if !first.is_empty() {
                *body = parse_quote_spanned!(this.site(body).span=> { #(#first)* #body });
            }
        });
    }

    /// `given` is what the closure is an argument of a method of.
    fn visit_closure(&mut self, closure: &mut ExprClosure, given: Option<&Expr>) {
        let (mut patterns, inputs) = (Vec::new(), closure.inputs.len());
        let holds =
            given.map_or(Holds::Nothing, |given| self.bindings.of(given).max(self.bindings.of_root(given)));
        for (position, input) in closure.inputs.iter_mut().enumerate() {
            match (input, given) {
                (Pat::Type(typed), _) => {
                    let declared = self.count_type(&mut typed.ty);
                    let is_element = holds == Holds::ElementMut && declared == Holds::Nothing;
                    if is_element && matches!(&*typed.ty, Type::Reference(it) if it.mutability.is_some()) {
                        *typed.ty = parse_quote!(_);
                    }
                    patterns.push(((*typed.pat).clone(), if is_element { holds } else { declared }));
                }
                (input @ Pat::Tuple(_), Some(given)) if position + 1 == inputs => {
                    patterns.extend(self.bindings.parts_of_items(input, given));
                }
                (input, _) => patterns.push((input.clone(), holds)),
            }
        }
        self.visit_body(patterns, &mut closure.body);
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
        if let Some(init) = &mut local.init {
            holds = holds.max(self.visit_scrutinee(&mut init.expr, std::iter::once(&local.pat)));
            init.diverge.iter_mut().for_each(|(_, otherwise)| self.visit_expr_mut(otherwise));
        }
        let rebound = self.bind(&local.pat, holds);
        if local.init.is_some() && !local.attrs.iter().any(|it| it.path().is_ident("cfg")) {
            rebound
        } else {
            Vec::new()
        }
    }

    fn visit_operands(&mut self, place: &mut Expr) {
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
        let indices = place.indices();
        // The indices are evaluated twice.
        let is_simple = |index: &&Expr| {
            is_quiet(index)
                && !contains(index, |it| {
                    matches!(it, Expr::Index(_) | Expr::Unary(_) | Expr::Field(_) | Expr::Range(_))
                })
        };
        if matches!(name, Expr::Path(_))
            && self.bindings.of(name) == Holds::ElementMut
            && indices.iter().all(is_simple)
        {
            let (runtime, part) =
                (site.runtime(), read::part_used(&place, None, &indices, Usage::Read, site));
            let read =
                reporting_call(name.span(), "__aram_read", quote_spanned!(site.span=> |_element, ()| #part));
            *operands_mut(expr).0 =
                Expr::Verbatim(quote_spanned!(site.span=> (*#runtime::Reference::new(&#name) #read)));
        } else {
            self.visit_operands(expr);
        }
    }

    /// Lends `value` if it is a `Mut`.
    fn lend(&self, value: &mut Expr, callee: &Ident) {
        let (site, name) = (self.site(value), callee.to_string());
        let (runtime, is_written) = (site.runtime(), WRITING.contains(&&*name) || name.ends_with("_assign"));
        let lend = reporting_call(
            callee.span(),
            "__aram_lend",
            quote_spanned!(site.span=> #is_written, &mut #runtime::None),
        );
        *value = parse_quote_spanned!(site.span=> #runtime::Outgoing(#value) #lend);
    }

    fn visit_arguments<'e>(
        &mut self,
        arguments: impl Iterator<Item = &'e mut Expr>,
        callee: &Ident,
        given: Option<&Expr>,
    ) {
        for argument in arguments {
            let (holds, site) = (self.bindings.of(argument), self.site(argument));
            match argument {
                Expr::Closure(closure) => self.visit_closure(closure, given),
                // These take an iterator, or keep the reference.
                _ if holds != Holds::ElementMut
                    || ["zip", "chain", "push", "drop"].iter().any(|name| callee == name) =>
                {
                    if !is_empty_slice(argument) {
                        self.visit_expr_mut(argument);
                    }
                }
                Expr::Path(_) | Expr::Field(_) => {
                    *argument = passed_again(argument, site);
                    self.lend(argument, callee);
                }
                _ => {
                    let is_element = bindings::is_element(argument);
                    self.visit_expr_mut(argument);
                    if is_element {
                        self.lend(argument, callee);
                    }
                }
            }
        }
    }

    fn visit_call(&mut self, call: &mut ExprCall) {
        let path = names_in(call.func.to_token_stream());
        let (Expr::Path(function), false) = (&*call.func, is_constructor(call)) else {
            return visit_mut::visit_expr_call_mut(self, call);
        };
        let name = function.path.segments[function.path.segments.len() - 1].ident.clone();
        self.visit_arguments(call.args.iter_mut(), &name, None);
        if READING.iter().any(|it| name == it) || name == "from_utf8" && path.iter().any(|it| it == "str") {
            call.args
                .last_mut()
                .into_iter()
                .for_each(|source| idioms::accept_array(source, name.span(), self.site(&name)));
        }
    }

    fn visit_method_call(&mut self, call: &mut ExprMethodCall, is_statement: bool) {
        let (holds, site, name) =
            (self.bindings.of_root(&call.receiver), self.site(&call.receiver), call.method.to_string());
        let (place, given, runtime) = (Place::new(&call.receiver), (*call.receiver).clone(), site.runtime());
        let (is_row, receiver) = (Usage::of_receiver(&call.method) == Usage::Change, &mut *call.receiver);
        let is_place = matches!(bare(&place.root), Expr::Path(_) | Expr::Unary(_));
        let is_element = holds == Holds::ElementMut && is_place
            || holds == Holds::SliceMut && !place.element_levels().is_empty();
        // Numbers have a `rotate_left` too, with a result.
        let changes = is_row && !name.starts_with("rotate")
            || is_statement
            || CHANGING.contains(&&*name)
            || name.ends_with("_assign");
        let consumes = ["for_each", "take"].contains(&&*name) && !call.args.is_empty();
        if is_element && changes && !consumes {
            *receiver = match bare(receiver) {
                Expr::Path(_) => {
                    parse_quote_spanned!(site.span=> #runtime::Outgoing(&mut #receiver).__aram_receiver())
                }
                _ => {
                    let mut borrow: Expr = parse_quote_spanned!(site.span=> &mut #receiver);
                    self.visit_expr_mut(&mut borrow);
                    borrow
                }
            };
            if is_row {
                *receiver = parse_quote_spanned!(site.span=> #runtime::Outgoing(#receiver).__aram_row());
            }
            self.lend(receiver, &call.method);
        } else if matches!(bare(receiver), Expr::Field(field) if matches!(field.member, syn::Member::Unnamed(_)))
        {
            self.visit_operands(receiver);
        } else {
            let is_lent = holds == Holds::ElementMut && changes && bindings::is_element(receiver);
            self.visit_expr_mut(receiver);
            if is_lent {
                self.lend(receiver, &call.method);
            }
        }
        if holds > Holds::Nothing {
            call.turbofish
                .iter_mut()
                .for_each(|types| Infer(holds).visit_angle_bracketed_generic_arguments_mut(types));
        }
        self.visit_arguments(call.args.iter_mut(), &call.method, Some(&given));
        if READING.contains(&&*name) && call.args.len() == 1 {
            idioms::accept_array(&mut call.args[0], call.method.span(), self.site(&call.method));
        }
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
                        let runtime = site.runtime();
                        *expr = parse_quote_spanned!(site.span=> #runtime::Outgoing(#expr).__aram_row());
                    }
                }
            }
            Expr::Field(_) | Expr::Index(_) => self.visit_read(expr),
            Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => self.visit_operands(&mut unary.expr),
            Expr::Call(call) => self.visit_call(call),
            Expr::MethodCall(call) => self.visit_method_call(call, false),
            Expr::Closure(closure) => self.visit_closure(closure, None),
            Expr::ForLoop(it) => self.scoped(|this| {
                let parts = this.bindings.parts_of_items(&it.pat, &it.expr);
                this.visit_expr_mut(&mut it.expr);
                let first: Vec<_> =
                    parts.iter().flat_map(|(pattern, holds)| this.bind(pattern, *holds)).collect();
                this.visit_block_mut(&mut it.body);
                it.body.stmts.splice(..0, first);
            }),
            Expr::While(it) => self.visit_guarded(&mut it.cond, &mut it.body),
            Expr::If(it) => {
                self.visit_guarded(&mut it.cond, &mut it.then_branch);
                it.else_branch.iter_mut().for_each(|(_, otherwise)| self.visit_expr_mut(otherwise));
            }
            Expr::Match(it) => {
                let holds = self.visit_scrutinee(&mut it.expr, it.arms.iter().map(|arm| &arm.pat));
                for arm in &mut it.arms {
                    self.visit_pat_mut(&mut arm.pat);
                    self.visit_body(vec![(arm.pat.clone(), holds)], &mut arm.body);
                }
            }
            Expr::Const(_) => {}
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        self.scoped(|this| {
            for mut statement in std::mem::take(&mut block.stmts) {
                let mut after = Vec::new();
                match &mut statement {
                    Stmt::Local(local) => after = this.visit_local(local),
                    Stmt::Expr(Expr::MethodCall(call), Some(_)) => this.visit_method_call(call, true),
                    Stmt::Item(item) => {
                        *item = Item::Verbatim(super::expand_item(item.clone(), Owner::Module, this.aram))
                    }
                    _ => this.visit_stmt_mut(&mut statement),
                }
                block.stmts.push(statement);
                block.stmts.extend(after);
            }
        });
    }

    fn visit_macro_mut(&mut self, invocation: &mut Macro) {
        std_macros::visit_arguments(self, invocation);
    }

    fn visit_type_mut(&mut self, _: &mut Type) {}
}

/// Leaves to inference the parts of a type that differ in the counted copy, given what the value holds.
struct Infer(Holds);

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
fn is_empty_slice(expr: &Expr) -> bool {
    matches!(bare(expr), Expr::Reference(it) if matches!(bare(&it.expr), Expr::Array(array) if array.elems.is_empty()))
}

fn any_empty_slice(empty: &Expr) -> Expr {
    parse_quote_spanned!(generated_at(empty.span())=> ::core::default::Default::default())
}

/// `variable` as an argument. Like a `&mut`, a `Mut` is borrowed again, and can be used afterwards.
fn passed_again(variable: &Expr, site: Site<'_>) -> Expr {
    let (span, runtime, kind) = (site.span, site.runtime(), site.name("passing", 0));
    let (never, array_only, ordinary_only) = (
        site.gate(quote_spanned!(span=> #runtime::never())),
        site.array_only(&kind),
        site.ordinary_only(&kind),
    );
    parse_quote_spanned! {span=>
        match (if true { #runtime::inferred() } else { #never #runtime::Reference::new(&#variable).__aram_passing() }) {
            #kind => if #kind.is_array() { #array_only #kind.again(&mut #variable) } else { #ordinary_only #kind.same(#variable) },
        }
    }
}
