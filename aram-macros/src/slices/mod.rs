//! `#[aram(slices)]`.
//!
//! A function becomes generic over what is passed for its slices, and keeps two copies of its body. The plain
//! copy is the user's, token for token, and runs if nobody observes the arguments. The counted copy sees
//! `Counted<T>` for `[T]`, and goes through [`references`] and then the rewriter of plain `#[aram]`.

mod bindings;
mod body;
mod calls;
mod fields;
mod function;
mod helpers;
mod items;
mod patterns;
mod references;
mod returns;
mod signature;
mod surroundings;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{
    parse_quote, parse_quote_spanned, visit_mut::VisitMut, Block, ImplItem, Item, ItemFn, Path, Signature,
};

use function::Function;
use surroundings::{counted_in_crate, has_attribute, methods_of, Owner, Surroundings};

use crate::effects::names_in;

/// Expands the item that the attribute stands on. A method on its own looks like a function.
pub fn expand(mut item: Item, aram: &Path) -> TokenStream {
    let first_name = match &item {
        Item::Fn(function) => Some(&function.sig.ident),
        Item::Impl(block) => methods_of(block).next().map(|method| &method.sig.ident),
        _ => None,
    };
    let around = first_name.map(Surroundings::in_source_of).unwrap_or_default();
    expand_item(&item, &around, aram).unwrap_or_else(|| {
        if !matches!(&item, Item::Fn(function) if may_have_twin(function)) {
            Warn(Some(aram)).visit_item_mut(&mut item);
        }
        item.into_token_stream()
    })
}

/// Whether a caller under the attribute may count what `function` does to an element.
fn may_have_twin(function: &ItemFn) -> bool {
    let name = &function.sig.ident;
    (0..function.sig.inputs.len()).any(|position| helpers::takes_element(function, position))
        && counted_in_crate(name, &name.to_string())
            .iter()
            .any(|it| names_in(it.item.block.to_token_stream()).contains(name))
}

/// The body of a function under plain `#[aram]`, if it takes an array `as_std`.
pub fn expand_views(signature: &Signature, block: &Block, aram: &Path) -> Option<Block> {
    block.stmts.iter().find_map(body::view_of)?;
    let around = Surroundings {
        owner: Owner::Fixed,
        has_arrays: true,
        ..Surroundings::in_source_of(&signature.ident)
    };
    // Only the body is kept, so nothing can be added to the `impl` block.
    let around = Surroundings { neighbours: around.among([], true).neighbours, ..around };
    let function = Function::new(parse_quote!(#signature #block), &around, aram).expand()?;
    syn::parse2::<ItemFn>(function).ok().map(|function| *function.block)
}

/// An item in the body of a function.
fn expand_nested(item: &Item, around: &Surroundings, aram: &Path) -> TokenStream {
    let is_own = has_attribute(items::attributes_of(item), "aram");
    let expanded = (!is_own).then(|| expand_item(item, &around.among([], true), aram));
    expanded.flatten().unwrap_or_else(|| item.to_token_stream())
}

/// `None` if nothing in `item` is counted.
fn expand_item(item: &Item, around: &Surroundings, aram: &Path) -> Option<TokenStream> {
    let mut is_counted = false;
    // An item with an `#[aram]` of its own is left to that.
    let mut expand_part = |part: Item, around: &Surroundings| {
        let is_own = has_attribute(items::attributes_of(&part), "aram");
        let expanded = if is_own { Some(part.to_token_stream()) } else { expand_item(&part, around, aram) };
        is_counted |= expanded.is_some();
        expanded.unwrap_or_else(|| part.into_token_stream())
    };
    let expanded = match item.clone() {
        Item::Fn(function) => return Function::new(function, around, aram).expand(),
        Item::Impl(mut block) => {
            let around = around.inside_impl(&block, true);
            for item in &mut block.items {
                let ImplItem::Fn(method) = item else { continue };
                *item = ImplItem::Verbatim(expand_part(Item::Fn(parse_quote!(#method)), &around));
            }
            block.into_token_stream()
        }
        Item::Mod(mut module) => {
            let items = &mut module.content.as_mut()?.1;
            let around = Surroundings::default().among(items.iter(), true);
            items.iter_mut().for_each(|item| *item = Item::Verbatim(expand_part(item.clone(), &around)));
            module.into_token_stream()
        }
        _ => return None,
    };
    is_counted.then_some(expanded)
}

/// Puts a warning in the first function, where an `allow` on the item reaches it.
struct Warn<'a>(Option<&'a Path>);

impl VisitMut for Warn<'_> {
    fn visit_block_mut(&mut self, block: &mut Block) {
        if let Some(aram) = self.0.take() {
            let span = proc_macro2::Span::call_site();
            block.stmts.insert(
                0,
                parse_quote_spanned!(span=> const _: () = #aram::__private::nothing_is_counted();),
            );
        }
    }
}
