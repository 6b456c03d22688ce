//! The items in a function's body that must not exist twice.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{
    parse_quote_spanned,
    visit_mut::{self, VisitMut},
    Attribute, Block, Ident, Item, Stmt,
};

use crate::{effects::names_in, generated::Site};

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
pub fn take_shared(body: &mut Block, site: Site<'_>) -> Vec<Stmt> {
    let with_functions =
        body.stmts.iter().any(|it| matches!(it, Stmt::Item(Item::Fn(_))) && has_static(it.to_token_stream()));
    let is_shared = |statement: &mut Stmt| match statement {
        Stmt::Item(Item::Fn(_)) => with_functions,
        Stmt::Item(Item::Macro(_)) | Stmt::Macro(_) => has_state(statement),
        _ => matches!(statement, Stmt::Item(_)),
    };
    let mentions = names_in(body.to_token_stream());
    let mut deeper = Deeper {
        taken: body.stmts.extract_if(.., is_shared).collect(),
        mentions,
        is_nested_in_items: false,
        site,
    };
    body.stmts.iter_mut().for_each(|statement| deeper.visit_stmt_mut(statement));
    deeper.taken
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

/// Takes what has state out of inner blocks, where no name would change its meaning by that.
struct Deeper<'a> {
    taken: Vec<Stmt>,
    /// Every name in the body.
    mentions: Vec<Ident>,
    /// Whether an enclosing block has items that stay.
    is_nested_in_items: bool,
    site: Site<'a>,
}

impl VisitMut for Deeper<'_> {
    fn visit_block_mut(&mut self, block: &mut Block) {
        let outer = self.is_nested_in_items;
        self.is_nested_in_items |= block.stmts.iter().any(|it| matches!(it, Stmt::Item(_)) && !has_state(it));
        let (inside, stateful) =
            (names_in(block.to_token_stream()), block.stmts.iter().filter(|it| has_state(it)));
        let names: Vec<_> = stateful
            .flat_map(|it| names_in(it.to_token_stream()))
            .filter(|it| it != "mut" && it != "ref")
            .collect();
        let count = |names: &[Ident], name: &Ident| names.iter().filter(|it| *it == name).count();
        let mut declared = names.windows(2).filter(|pair| pair[0] == "static" || pair[0] == "fn");
        if !self.is_nested_in_items
            && declared.all(|pair| count(&inside, &pair[1]) == count(&self.mentions, &pair[1]))
        {
            self.taken.extend(block.stmts.extract_if(.., |statement| has_state(statement)));
        } else if let Some(name) = names.first() {
            let runtime = self.site.runtime();
            self.taken
                .push(parse_quote_spanned!(name.span()=> const _: () = #runtime::static_exists_twice();));
        }
        visit_mut::visit_block_mut(self, block);
        self.is_nested_in_items = outer;
    }

    fn visit_item_mut(&mut self, _: &mut Item) {}
}
