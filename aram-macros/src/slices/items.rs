//! Finds the functions in an `impl` block, a module or a body, and expands each.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{parse_quote, ImplItem, Item};

use super::function::{Expander, Function};
use super::surroundings::{attributes_of, Surroundings};
use crate::names::has_attribute;

impl Expander<'_> {
    /// An item in the body of a function.
    pub fn nested(self, item: &Item, around: &Surroundings) -> TokenStream {
        self.inner(item, &around.among([], true)).unwrap_or_else(|| item.to_token_stream())
    }

    /// An item inside the one that the attribute stands on. One with an `#[aram]` of its own is left to that.
    fn inner(self, item: &Item, around: &Surroundings) -> Option<TokenStream> {
        match has_attribute(attributes_of(item), "aram") {
            true => Some(item.to_token_stream()),
            false => self.item(item, around),
        }
    }

    /// `None` if nothing in `item` is counted.
    pub fn item(self, item: &Item, around: &Surroundings) -> Option<TokenStream> {
        let mut is_counted = false;
        let mut expand_part = |part: Item, around: &Surroundings| {
            let expanded = self.inner(&part, around);
            is_counted |= expanded.is_some();
            expanded.unwrap_or_else(|| part.into_token_stream())
        };
        let expanded = match item.clone() {
            Item::Fn(function) => return (self.expand)(Function::new(function, around, self)),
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
}
