//! `#[aram(slices)]`.
//!
//! A function becomes generic over what is passed for its slices, and keeps two copies of its body. The plain
//! copy is the user's, token for token, and runs if nobody observes the arguments. The counted copy sees
//! `Counted<T>` for `[T]`, and goes through the pass in [`counted`] and then the rewriter of plain `#[aram]`.

mod body;
mod counted;
mod expand;
mod function;
mod generics;
mod helpers;
mod items;
mod opened;
mod patterns;
mod returns;
mod shared;
mod signature;
mod source;
mod surroundings;
mod types;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::visit_mut::VisitMut;
use syn::{parse_quote, Block, Item, ItemFn, Path};

use crate::names::names_in;
use function::Expander;
use surroundings::methods_of;

pub fn expander(aram: &Path) -> Expander<'_> {
    Expander { aram, expand: |function| function.expand() }
}

/// Expands the item that the attribute stands on. A method on its own looks like a function.
pub fn expand(mut item: Item, aram: &Path) -> TokenStream {
    let first_name = match &item {
        Item::Fn(function) => Some(&function.sig.ident),
        Item::Impl(block) => methods_of(block).next().map(|method| &method.sig.ident),
        _ => None,
    };
    let around = first_name.map(source::surroundings_of).unwrap_or_default();
    expander(aram).item(&item, &around).unwrap_or_else(|| {
        if !matches!(&item, Item::Fn(function) if may_be_helper(function)) {
            Warn(Some(aram)).visit_item_mut(&mut item);
        }
        item.into_token_stream()
    })
}

/// Whether a caller under the attribute may count what `function` does to an element.
fn may_be_helper(function: &ItemFn) -> bool {
    let name = &function.sig.ident;
    (0..function.sig.inputs.len()).any(|position| helpers::takes_element(function, position))
        && source::counted_in_crate(name, &name.to_string())
            .iter()
            .any(|it| names_in(&it.item.block).contains(name))
}

/// Puts a warning in the first function, where an `allow` on the item reaches it.
struct Warn<'a>(Option<&'a Path>);

impl VisitMut for Warn<'_> {
    fn visit_block_mut(&mut self, block: &mut Block) {
        if let Some(aram) = self.0.take() {
            block.stmts.insert(0, parse_quote!(const _: () = #aram::__private::nothing_is_counted();));
        }
    }
}
