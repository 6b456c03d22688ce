//! The macros of aram. Use them through the `aram` crate.

mod attribute;
mod destructure;
mod element;
mod generated;
mod grouping;
mod idioms;
mod labels;
mod place;
mod read;
mod rewrite;
mod std_macros;
mod store;

use proc_macro::TokenStream;

/// Lets a function, a method, or a whole `impl` block or trait assign to array elements, and
/// charges `a[i].field` for that field alone.
///
/// 1. Every access to an array is counted exactly once, however the array was reached.
/// 2. What cannot be counted, such as `&mut a[i]`, does not compile.
/// 3. Indexing any other type keeps its meaning.
///
/// # Limits
///
/// - The arguments of the standard assertion and formatting macros, `vec!` and `matches!` are
///   rewritten. Other macros are left alone: inside one, a read costs the whole element and an
///   assignment does not compile.
/// - `a[i].method()` and `&a[i]` cost the whole element, once. The `len` of a row costs nothing.
///
/// If the crate is renamed, or only `aram-core` is used, write `#[aram(crate = path)]`.
#[proc_macro_attribute]
pub fn aram(arguments: TokenStream, item: TokenStream) -> TokenStream {
    attribute::expand(arguments.into(), item.into()).into()
}

/// Implements `Element` for a `#[repr(C)]` or `#[repr(transparent)]` struct of elements.
///
/// It refuses padding, pointers and types with invalid bit patterns, since elements are read from
/// files. `#[repr(C, packed)]` never has padding, which suits generic structs. A generic struct is
/// checked when an array of it is created.
///
/// If the crate is renamed, or only `aram-core` is used, add `#[element(crate = path)]`.
#[proc_macro_derive(Element, attributes(element))]
pub fn derive_element(item: TokenStream) -> TokenStream {
    let item = syn::parse_macro_input!(item as syn::DeriveInput);
    element::expand(&item).unwrap_or_else(syn::Error::into_compile_error).into()
}
