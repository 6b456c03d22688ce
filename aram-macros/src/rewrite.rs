//! Walks a body, and sends each kind of expression to its rewriting rule.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned, ToTokens};
use syn::parse::{ParseStream, Parser};
use syn::spanned::Spanned;
use syn::visit::Visit;
use syn::visit_mut::{self, VisitMut};
use syn::{
    parse_quote_spanned, Arm, Attribute, Block, Expr, ExprClosure, FieldValue, Ident, ImplItemFn, ItemFn,
    Macro, Path, Signature, Stmt, TraitItemFn,
};

use crate::effects::{contains, is_assignment};
use crate::generated::{generated_at, is_marked, Site};
use crate::labels::Labeller;
use crate::names::{conditions, is_capitalised, mentions};
use crate::place::{as_name, operands_mut, Place};
use crate::read::{self, Usage};
use crate::store::Store;
use crate::{borrow, destructure, idioms, std_macros};

/// What kind of body is rewritten.
#[derive(Clone, Copy)]
pub enum Mode<'a> {
    /// One that may index arrays. The closure expands a function that takes one `as_std`, and refuses any other.
    Arrays(&'a dyn Fn(&Signature, &Block) -> Option<Block>),
    /// The counted copy of a function under `#[aram(slices)]`, whose elements need not be `Copy`.
    Counted,
}

pub struct Rewriter<'a> {
    aram: &'a Path,
    mode: Mode<'a>,
    capitalised: CapitalisedVariables,
    /// The `let` statements that the statement being rewritten needs ahead of it.
    declarations: Vec<TokenStream>,
    declared: usize,
}

impl<'a> Rewriter<'a> {
    pub fn new(aram: &'a Path, mode: Mode<'a>) -> Self {
        Self {
            aram,
            mode,
            capitalised: CapitalisedVariables::default(),
            declarations: Vec::new(),
            declared: 0,
        }
    }

    /// Rewrites the operands of `place`, and returns the place to repeat for its types. That is the
    /// shorter one as written, unless an operand compiles only when rewritten.
    fn rewrite_operands(&mut self, place: &mut Expr) -> Place {
        let written = (!needs_rewriting(place)).then(|| Place::new(place));
        let (root, indices) = operands_mut(place);
        self.visit_expr_mut(root);
        indices.into_iter().for_each(|index| self.visit_expr_mut(index));
        let mut written = written.unwrap_or_else(|| Place::new(place));
        written.is_local = as_name(&written.root).is_some_and(|name| self.capitalised.0.contains(name));
        written
    }

    fn rewrite_place(&mut self, place: &mut Expr, usage: Usage) {
        let site = Site::at(place, self.aram);
        let written = self.rewrite_operands(place);
        read::rewrite(place, &written, usage, site, || {
            self.declared += 1;
            let (name, runtime) = (site.name("level", self.declared), site.runtime());
            self.declarations.push(quote_spanned!(site.span=> let mut #name = #runtime::inferred();));
            name
        });
    }

    fn rewrite_assignment(&mut self, expr: &mut Expr) {
        let site = Site::at(expr, self.aram);
        let (attributes, target, operator, value) = match expr {
            Expr::Assign(assign) => (&assign.attrs, &mut *assign.left, None, &mut *assign.right),
            Expr::Binary(binary) => (&binary.attrs, &mut *binary.left, Some(binary.op), &mut *binary.right),
            _ => return,
        };
        let written = self.rewrite_operands(target);
        self.visit_expr_mut(value);
        if written.reference().is_none() && (written.element_levels().is_empty() || written.ends_in_range()) {
            return;
        }
        let store = Store::new(target, value, site);
        let store = match operator {
            Some(operator) => store.update(&written, operator, matches!(self.mode, Mode::Arrays(_))),
            None => store.assign(&written),
        };
        *expr = Expr::Verbatim(quote!(#(#attributes)* #store));
    }

    /// Visits `node`, and gives what it declares the `#[cfg]` attributes that it has itself.
    fn visit_configured<Node: ToTokens>(
        &mut self,
        node: &mut Node,
        visit: impl FnOnce(&mut Self, &mut Node),
    ) {
        let earlier = self.declarations.len();
        visit(self, node);
        if self.declarations.len() > earlier {
            let leading =
                |input: ParseStream| Ok((Attribute::parse_outer(input)?, input.parse::<TokenStream>()?).0);
            let conditions = conditions(&leading.parse2(node.to_token_stream()).unwrap_or_default());
            for declaration in &mut self.declarations[earlier..] {
                *declaration = quote!(#(#conditions)* #declaration);
            }
        }
    }

    /// Runs `visit`, and takes what it declares.
    fn declared_by(&mut self, visit: impl FnOnce(&mut Self)) -> Vec<TokenStream> {
        let earlier = self.declarations.len();
        visit(self);
        self.declarations.split_off(earlier)
    }

    fn rewrite_expr(&mut self, expr: &mut Expr) {
        destructure::spell_out(expr, is_indexed);
        match expr {
            _ if is_assignment(expr) => self.rewrite_assignment(expr),
            Expr::Reference(reference) if is_marked(&reference.attrs) => {
                let (site, written) =
                    (Site::at(&reference.expr, self.aram), self.rewrite_operands(&mut reference.expr));
                *expr = borrow::rewrite(&reference.expr, &written, site);
            }
            Expr::Reference(reference) if reference.mutability.is_some() => {
                self.rewrite_place(&mut reference.expr, Usage::BorrowMut);
            }
            Expr::MethodCall(call) => {
                let copies_range = idioms::copies_range(call);
                let usage = match Usage::of_receiver(&call.method) {
                    Usage::Measure(_) if !call.args.is_empty() || call.turbofish.is_some() => Usage::Read,
                    usage => usage,
                };
                self.rewrite_place(&mut call.receiver, usage);
                call.args.iter_mut().for_each(|argument| self.visit_expr_mut(argument));
                if copies_range {
                    idioms::accept_array(&mut call.args[0], &call.method, self.aram);
                }
            }
            Expr::ForLoop(for_loop) if matches!(self.mode, Mode::Arrays(_)) => {
                idioms::accept_values(for_loop, Site::at(&for_loop.pat, self.aram));
                visit_mut::visit_expr_for_loop_mut(self, for_loop);
            }
            Expr::Index(_) | Expr::Field(_) => self.rewrite_place(expr, Usage::Read),
            Expr::Repeat(repeat) => self.visit_expr_mut(&mut repeat.expr),
            Expr::Const(_) => {}
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    /// Rewrites a function's body. Drops an `#[aram]` of its own, so that it is rewritten once, and leaves
    /// one with `#[aram(slices)]` to that.
    fn rewrite_function(
        &mut self,
        attributes: &mut Vec<Attribute>,
        signature: &Signature,
        body: Option<&mut Block>,
    ) {
        let is_ours =
            |attribute: &Attribute| attribute.path().segments.last().is_some_and(|last| last.ident == "aram");
        if attributes.iter().any(|attribute| is_ours(attribute) && mentions(attribute, &["slices"])) {
            return;
        }
        attributes.retain(|attribute| !is_ours(attribute));
        let (None, Some(body)) = (signature.constness, body) else { return };
        let expanded = if let Mode::Arrays(views) = self.mode { views(signature, body) } else { None };
        match expanded {
            Some(expanded) => *body = expanded,
            None => self.rewrite_body(signature, body),
        }
    }

    fn rewrite_body(&mut self, signature: &Signature, body: &mut Block) {
        let outer = std::mem::take(&mut self.capitalised);
        self.capitalised.visit_signature(signature);
        self.capitalised.visit_block(body);
        self.visit_block_mut(body);
        self.capitalised = outer;
    }
}

impl VisitMut for Rewriter<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        self.visit_configured(expr, Self::rewrite_expr);
    }

    fn visit_arm_mut(&mut self, arm: &mut Arm) {
        self.visit_configured(arm, visit_mut::visit_arm_mut);
    }

    fn visit_field_value_mut(&mut self, field: &mut FieldValue) {
        self.visit_configured(field, visit_mut::visit_field_value_mut);
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        for mut statement in std::mem::take(&mut block.stmts) {
            let declarations =
                self.declared_by(|this| this.visit_configured(&mut statement, visit_mut::visit_stmt_mut));
            block
                .stmts
                .extend(declarations.into_iter().map(|tokens| Stmt::Item(syn::Item::Verbatim(tokens))));
            block.stmts.push(statement);
        }
    }

    // A closure must not capture what its body declares.
    fn visit_expr_closure_mut(&mut self, closure: &mut ExprClosure) {
        let body = &mut *closure.body;
        let span = generated_at(body.span());
        let declarations = self.declared_by(|this| this.visit_expr_mut(body));
        if !declarations.is_empty() {
            *body = parse_quote_spanned!(span=> { #(#declarations)* #body });
        }
    }

    fn visit_macro_mut(&mut self, invocation: &mut Macro) {
        std_macros::visit_arguments(self, invocation);
    }

    fn visit_item_fn_mut(&mut self, function: &mut ItemFn) {
        self.rewrite_function(&mut function.attrs, &function.sig, Some(&mut function.block));
    }

    fn visit_impl_item_fn_mut(&mut self, function: &mut ImplItemFn) {
        self.rewrite_function(&mut function.attrs, &function.sig, Some(&mut function.block));
    }

    fn visit_trait_item_fn_mut(&mut self, function: &mut TraitItemFn) {
        self.rewrite_function(&mut function.attrs, &function.sig, function.default.as_mut());
    }

    // Constant expressions cannot touch an array, nor call what the rewriting would add.
    fn visit_item_const_mut(&mut self, _: &mut syn::ItemConst) {}
    fn visit_item_static_mut(&mut self, _: &mut syn::ItemStatic) {}
    fn visit_item_enum_mut(&mut self, _: &mut syn::ItemEnum) {}
    fn visit_impl_item_const_mut(&mut self, _: &mut syn::ImplItemConst) {}
    fn visit_trait_item_const_mut(&mut self, _: &mut syn::TraitItemConst) {}
    fn visit_generic_argument_mut(&mut self, _: &mut syn::GenericArgument) {}
    fn visit_generics_mut(&mut self, _: &mut syn::Generics) {}
    fn visit_type_mut(&mut self, _: &mut syn::Type) {}
    fn visit_attribute_mut(&mut self, _: &mut Attribute) {}
}

/// Rewrites one copy of a body for `#[aram(slices)]`.
pub fn rewrite_copy(body: &mut Block, signature: &Signature, mode: Mode<'_>, aram: &Path) {
    Labeller::default().visit_block_mut(body);
    Rewriter::new(aram, mode).rewrite_body(signature, body);
}

fn is_indexed(target: &Expr) -> bool {
    !Place::new(target).indices().is_empty()
}

fn needs_rewriting(place: &Expr) -> bool {
    contains(place, |expr| is_assignment(expr) || matches!(expr, Expr::Reference(it) if is_marked(&it.attrs)))
}

/// The variables with a capital that a function binds, as those of matrices often have.
#[derive(Default)]
struct CapitalisedVariables(Vec<Ident>);

impl Visit<'_> for CapitalisedVariables {
    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        self.0.extend(is_capitalised(&pattern.ident).then(|| pattern.ident.clone()));
    }

    // In a pattern that may fail, such a name is more likely a constant.
    fn visit_arm(&mut self, arm: &Arm) {
        self.visit_expr(&arm.body);
    }

    fn visit_expr_let(&mut self, condition: &syn::ExprLet) {
        self.visit_expr(&condition.expr);
    }
}
