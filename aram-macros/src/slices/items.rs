//! The items in a function's body that must not exist twice.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{
    visit_mut::{self, VisitMut},
    Attribute, Block, Item, Stmt,
};

use crate::effects::names_in;

pub fn attributes_of(item: &Item) -> &[Attribute] {
    match item {
        Item::Fn(function) => &function.attrs,
        Item::Impl(block) => &block.attrs,
        Item::Mod(module) => &module.attrs,
        _ => &[],
    }
}

/// Whether `tokens` declare a `static`, also by a macro such as `thread_local!`.
pub fn has_static(tokens: TokenStream) -> bool {
    let mut is_lifetime = false;
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(name) => !std::mem::take(&mut is_lifetime) && name == "static",
        TokenTree::Group(group) => has_static(group.stream()),
        other => {
            is_lifetime = other.to_string() == "'";
            false
        }
    })
}

/// Whether two copies of `body` would differ from one.
pub fn has_unique(body: &Block) -> bool {
    has_static(body.to_token_stream()) || body.stmts.iter().any(|it| matches!(it, Stmt::Item(Item::Impl(_))))
}

/// Takes out of `body` the items that its copies share: the unique ones, and those that these may use.
pub fn take_shared(body: &mut Block) -> Vec<Stmt> {
    let with_functions =
        body.stmts.iter().any(|it| matches!(it, Stmt::Item(Item::Fn(_))) && has_static(it.to_token_stream()));
    let is_shared = |statement: &mut Stmt| match statement {
        Stmt::Item(Item::Fn(_)) => with_functions,
        Stmt::Item(Item::Macro(_)) | Stmt::Macro(_) => has_state(statement),
        _ => matches!(statement, Stmt::Item(_)),
    };
    let mut shared = Deeper(body.stmts.extract_if(.., is_shared).collect());
    shared.visit_block_mut(body);
    shared.0
}

/// A table of numbers may exist twice.
fn has_state(statement: &Stmt) -> bool {
    match statement {
        Stmt::Item(Item::Static(item)) => {
            matches!(item.mutability, syn::StaticMutability::Mut(_))
                || names_in(item.ty.to_token_stream())
                    .iter()
                    .any(|it| it.to_string().starts_with(char::is_uppercase))
        }
        Stmt::Item(Item::Macro(item)) if item.ident.is_some() => false,
        Stmt::Item(_) | Stmt::Macro(_) => has_static(statement.to_token_stream()),
        _ => false,
    }
}

/// Takes what has state out of inner blocks.
struct Deeper(Vec<Stmt>);

impl VisitMut for Deeper {
    fn visit_block_mut(&mut self, block: &mut Block) {
        self.0.extend(block.stmts.extract_if(.., |statement| has_state(statement)));
        visit_mut::visit_block_mut(self, block);
    }
}
