//! The macros of aram. Use them through the `aram` crate.

mod attribute;
mod borrow;
mod destructure;
mod effects;
mod element;
mod generated;
mod grouping;
mod idioms;
mod iterators;
mod labels;
mod names;
mod place;
mod read;
mod rewrite;
mod slices;
mod std_macros;
mod store;

use proc_macro::TokenStream;

/// Counts a function's accesses to arrays. Every access is counted exactly once, what cannot be counted does
/// not compile, and indexing any other type keeps its meaning.
///
/// # `#[aram(slices)]`
///
/// It goes on a function, a method, an `impl` block or an inline module whose parameters are ordinary `&[T]` and
/// `&mut [T]`. Each such parameter then takes any of aram's arrays too. On plain slices, `Ram` and `Mmap` the
/// function runs as it was written. The manual's page on plain slices has its rules and limits.
///
/// # `#[aram]`
///
/// It goes on a function, a method, an `impl` block or a trait that works on `Slice`s. It lets them assign to
/// elements, and charges `a[i].field` for that field alone.
///
/// - `&mut a[i]` does not compile.
/// - `a[i].method()` and `&a[i]` cost the whole element, once, and so does an element's own `Index`. The `len`
///   of a row costs nothing.
///
/// # In both forms
///
/// The arguments of the standard assertion and formatting macros, `vec!` and `matches!` are rewritten. Other
/// macros are left alone: inside one, a read costs the whole element and an assignment does not compile.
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
