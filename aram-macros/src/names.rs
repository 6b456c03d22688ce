//! Questions about the names in a piece of code.

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Attribute, Ident};

/// Every name in `tokens`, in order, and whether it is that of a lifetime.
fn words(tokens: TokenStream) -> Vec<(Ident, bool)> {
    let (mut found, mut after_quote) = (Vec::new(), false);
    for token in tokens {
        match &token {
            TokenTree::Ident(name) => found.push((name.clone(), after_quote)),
            TokenTree::Group(group) => found.extend(words(group.stream())),
            _ => {}
        }
        after_quote = matches!(token, TokenTree::Punct(it) if it.as_char() == '\'');
    }
    found
}

/// Every name in `code`, in order.
pub fn names_in(code: &impl ToTokens) -> Vec<Ident> {
    words(code.to_token_stream()).into_iter().map(|(name, _)| name).collect()
}

pub fn count_mentions(code: &impl ToTokens, name: &Ident) -> usize {
    names_in(code).iter().filter(|it| *it == name).count()
}

/// Whether one of `names` stands anywhere in `code`.
pub fn mentions(code: &impl ToTokens, names: &[&str]) -> bool {
    names_in(code).iter().any(|name| is_among(name, names))
}

pub fn has_lifetime(code: &impl ToTokens, name: &str) -> bool {
    words(code.to_token_stream()).iter().any(|(it, is_lifetime)| *is_lifetime && it == name)
}

/// Whether `code` declares a `static`, also by a macro such as `thread_local!`.
pub fn has_static(code: &impl ToTokens) -> bool {
    words(code.to_token_stream()).iter().any(|(it, is_lifetime)| !is_lifetime && it == "static")
}

pub fn is_among(name: &Ident, names: &[&str]) -> bool {
    names.iter().any(|it| name == it)
}

pub fn is_capitalised(name: &Ident) -> bool {
    name.to_string().starts_with(char::is_uppercase)
}

/// Whether the path of `attribute` is one of `names`.
pub fn is_named(attribute: &Attribute, names: &[&str]) -> bool {
    attribute.path().get_ident().is_some_and(|name| is_among(name, names))
}

/// Whether `name` is in one of `attributes`, at any depth.
pub fn has_attribute(attributes: &[Attribute], name: &str) -> bool {
    attributes.iter().any(|attribute| mentions(attribute, &[name]))
}

/// The `#[cfg]`s among `attributes`.
pub fn conditions(attributes: &[Attribute]) -> Vec<Attribute> {
    attributes.iter().filter(|attribute| is_named(attribute, &["cfg"])).cloned().collect()
}
