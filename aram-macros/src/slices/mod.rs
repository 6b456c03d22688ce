//! `#[aram(slices)]`.
//!
//! A function becomes generic over what is passed for its slices, and keeps two copies of its body. The plain
//! copy is the user's, token for token, and runs if nobody observes the arguments. The counted copy sees
//! `Counted<T>` for `[T]`, and goes through [`references`] and then the rewriter of plain `#[aram]`.

mod bindings;
mod function;
mod patterns;
mod references;
mod returns;
mod signature;

use proc_macro2::TokenStream;
use quote::{quote, ToTokens};
use syn::{ImplItem, Item, ItemFn, Path};

use function::{Function, Owner};

/// Expands the item that the attribute stands on. A method on its own looks like a function.
pub fn expand(item: Item, aram: &Path) -> TokenStream {
    expand_item(item, Owner::Unknown, aram)
}

fn expand_item(item: Item, owner: Owner, aram: &Path) -> TokenStream {
    match item {
        Item::Fn(function) if !has_own_attribute(&function.attrs) || owner == Owner::Unknown => {
            Function::new(function, owner, aram).expand()
        }
        // The trait has fixed the signatures.
        Item::Impl(mut block) if block.trait_.is_none() => {
            let generics = block.generics.to_token_stream();
            for item in &mut block.items {
                let ImplItem::Fn(method) = item else { continue };
                if !has_own_attribute(&method.attrs) {
                    let method: ItemFn = syn::parse_quote!(#method);
                    let function = Function::new(method, Owner::Type, aram).within(generics.clone());
                    *item = ImplItem::Verbatim(function.expand());
                }
            }
            block.into_token_stream()
        }
        Item::Mod(mut module) => {
            for item in module.content.iter_mut().flat_map(|(_, items)| items) {
                let attributes = match item {
                    Item::Impl(block) => &block.attrs[..],
                    Item::Mod(inner) => &inner.attrs,
                    _ => &[],
                };
                if !has_own_attribute(attributes) {
                    *item = Item::Verbatim(expand_item(item.clone(), Owner::Module, aram));
                }
            }
            module.into_token_stream()
        }
        other => quote!(#other),
    }
}

/// An item with an `#[aram]` of its own is left to that.
fn has_own_attribute(attributes: &[syn::Attribute]) -> bool {
    attributes
        .iter()
        .any(|attribute| attribute.path().segments.last().is_some_and(|last| last.ident == "aram"))
}
