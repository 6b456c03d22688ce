//! Walks a body, and sends each kind of expression to its rewriting rule.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::{
    Attribute, Expr, ImplItemFn, ItemFn, Macro, Path, Signature, TraitItemFn,
    visit_mut::{self, VisitMut},
};

use crate::{assignment::is_compound, place::Usage};

pub struct Rewriter {
    /// The path of `aram_core::__private`.
    pub runtime: TokenStream,
}

impl Rewriter {
    pub fn new(crate_path: &Path) -> Self {
        Self { runtime: quote!(#crate_path::__private) }
    }
}

/// A span that reports errors at the user's tokens, yet hides its names from the user's code and
/// marks its tokens as generated, which keeps lints away.
pub fn generated_at(user: Span) -> Span {
    Span::mixed_site().located_at(user)
}

/// Whether to rewrite a function. Drops an `#[aram]` of its own, so that it is rewritten once.
fn enter_function(attributes: &mut Vec<Attribute>, signature: &Signature) -> bool {
    attributes.retain(|attribute| attribute.path().segments.last().is_none_or(|last| last.ident != "aram"));
    signature.constness.is_none()
}

impl VisitMut for Rewriter {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Assign(_) => self.rewrite_assignment(expr),
            Expr::Binary(binary) if is_compound(binary.op) => self.rewrite_assignment(expr),
            Expr::Reference(reference) if reference.mutability.is_some() => {
                self.rewrite_place(&mut reference.expr, Usage::BorrowMut);
            }
            Expr::Index(_) | Expr::Field(_) => self.rewrite_place(expr, Usage::Read),
            Expr::Repeat(repeat) => self.visit_expr_mut(&mut repeat.expr),
            Expr::Const(_) => {}
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_macro_mut(&mut self, invocation: &mut Macro) {
        self.rewrite_std_macro(invocation);
    }

    fn visit_item_fn_mut(&mut self, function: &mut ItemFn) {
        if enter_function(&mut function.attrs, &function.sig) {
            self.visit_block_mut(&mut function.block);
        }
    }

    fn visit_impl_item_fn_mut(&mut self, function: &mut ImplItemFn) {
        if enter_function(&mut function.attrs, &function.sig) {
            self.visit_block_mut(&mut function.block);
        }
    }

    fn visit_trait_item_fn_mut(&mut self, function: &mut TraitItemFn) {
        if let (true, Some(body)) =
            (enter_function(&mut function.attrs, &function.sig), &mut function.default)
        {
            self.visit_block_mut(body);
        }
    }

    // Constant expressions cannot touch an array, nor call what the rewriting would add.
    fn visit_item_const_mut(&mut self, _: &mut syn::ItemConst) {}
    fn visit_item_static_mut(&mut self, _: &mut syn::ItemStatic) {}
    fn visit_item_enum_mut(&mut self, _: &mut syn::ItemEnum) {}
    fn visit_impl_item_const_mut(&mut self, _: &mut syn::ImplItemConst) {}
    fn visit_trait_item_const_mut(&mut self, _: &mut syn::TraitItemConst) {}
    fn visit_generic_argument_mut(&mut self, _: &mut syn::GenericArgument) {}
    fn visit_type_mut(&mut self, _: &mut syn::Type) {}
    fn visit_attribute_mut(&mut self, _: &mut Attribute) {}
}
