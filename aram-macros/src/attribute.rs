//! Parses what `#[aram]` stands on, and hands it to the rewriter.

use proc_macro2::TokenStream;
use quote::{quote, ToTokens};
use syn::{
    parse::{Parse, ParseStream},
    parse_quote,
    visit_mut::VisitMut,
    Error, Item, Path, Result, Token, TraitItemFn,
};

use crate::{grouping::Parenthesise, labels::Labeller, rewrite::Rewriter};

/// The path of the crate that expansions call into: `crate = path`, or nothing for `::aram`.
pub struct CratePath(pub Path);

impl Default for CratePath {
    fn default() -> Self {
        Self(parse_quote!(::aram))
    }
}

impl Parse for CratePath {
    fn parse(input: ParseStream) -> Result<Self> {
        if input.is_empty() {
            return Ok(Self::default());
        }
        if !input.peek(Token![crate]) {
            return Err(input.error("unknown argument: the only one is `crate = path`"));
        }
        input.parse::<Token![crate]>()?;
        input.parse::<Token![=]>()?;
        Ok(Self(input.parse()?))
    }
}

pub fn expand(arguments: TokenStream, item: TokenStream) -> TokenStream {
    // The item is kept after an error, so that its users and the IDE still see it.
    try_expand(arguments, item.clone()).unwrap_or_else(|error| {
        let error = error.into_compile_error();
        quote!(#error #item)
    })
}

fn try_expand(arguments: TokenStream, tokens: TokenStream) -> Result<TokenStream> {
    let CratePath(aram) = syn::parse2(arguments)?;
    match syn::parse2::<Item>(tokens.clone())? {
        mut item @ (Item::Fn(_) | Item::Impl(_) | Item::Trait(_)) => {
            Parenthesise.visit_item_mut(&mut item);
            Labeller::default().visit_item_mut(&mut item);
            Rewriter::new(&aram).visit_item_mut(&mut item);
            Ok(item.into_token_stream())
        }
        // A trait's method without a body has nothing to rewrite.
        _ if syn::parse2::<TraitItemFn>(tokens.clone()).is_ok() => Ok(tokens),
        other => {
            Err(Error::new_spanned(other, "#[aram] goes on a function, a method, an `impl` block or a trait"))
        }
    }
}
