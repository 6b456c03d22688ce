//! Parses what `#[aram]` stands on, and hands it to the rewriter.

use proc_macro2::TokenStream;
use quote::{quote, ToTokens};
use syn::parse::{Parse, ParseStream};
use syn::visit_mut::VisitMut;
use syn::{parse_quote, Error, Item, Path, Result, Token, TraitItemFn};

use crate::grouping::Parenthesise;
use crate::labels::Labeller;
use crate::rewrite::{Mode, Rewriter};
use crate::slices;

mod keyword {
    syn::custom_keyword!(slices);
}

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

/// `slices` and `crate = path`, each of which is optional.
struct Arguments {
    slices: bool,
    aram: Path,
}

impl Parse for Arguments {
    fn parse(input: ParseStream) -> Result<Self> {
        let mut arguments = Self { slices: false, aram: CratePath::default().0 };
        while !input.is_empty() {
            if input.peek(Token![crate]) {
                arguments.aram = input.parse::<CratePath>()?.0;
            } else if input.parse::<Option<keyword::slices>>()?.is_some() {
                arguments.slices = true;
            } else {
                return Err(input.error("unknown argument: there are `slices` and `crate = path`"));
            }
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        Ok(arguments)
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
    let Arguments { slices, aram } = syn::parse2(arguments)?;
    match syn::parse2::<Item>(tokens.clone())? {
        item @ (Item::Fn(_) | Item::Impl(_) | Item::Mod(_)) if slices => Ok(slices::expand(item, &aram)),
        other if slices => Err(Error::new_spanned(
            other,
            "#[aram(slices)] goes on a function, a method, an `impl` block or an inline module",
        )),
        mut item @ (Item::Fn(_) | Item::Impl(_) | Item::Trait(_)) => {
            Parenthesise.visit_item_mut(&mut item);
            Labeller::default().visit_item_mut(&mut item);
            let views = |signature: &_, body: &_| slices::expander(&aram).views(signature, body);
            Rewriter::new(&aram, Mode::Arrays(&views)).visit_item_mut(&mut item);
            Ok(item.into_token_stream())
        }
        // A trait's method without a body has nothing to rewrite.
        _ if syn::parse2::<TraitItemFn>(tokens.clone()).is_ok() => Ok(tokens),
        other => {
            Err(Error::new_spanned(other, "#[aram] goes on a function, a method, an `impl` block or a trait"))
        }
    }
}
