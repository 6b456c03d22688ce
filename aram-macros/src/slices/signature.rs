//! Finds the parameters that can be counted.

use proc_macro2::TokenStream;
use syn::{FnArg, ItemFn, ReturnType, Signature, Type};

use super::returns;
use super::types::{as_slice, bare_type, may_be_copy, SliceParameter};
use crate::names::{conditions, has_attribute, has_lifetime, mentions};

/// Whether `function` is one that can be generic, and can call what counting takes.
pub fn is_ordinary(function: &ItemFn) -> bool {
    let signature = &function.sig;
    signature.constness.is_none()
        && signature.asyncness.is_none()
        && signature.abi.is_none()
        && !["no_mangle", "export_name"].iter().any(|name| has_attribute(&function.attrs, name))
}

/// The slices of `function` that no borrow outlives uncounted. The others stay plain, so that an array
/// cannot be passed for them.
pub fn countable(function: &ItemFn) -> Vec<SliceParameter> {
    let signature = &function.sig;
    if !is_ordinary(function) {
        return Vec::new();
    }
    let slices = signature.inputs.iter().enumerate().filter_map(|(position, input)| {
        let FnArg::Typed(typed) = input else { return None };
        let (reference, element) = as_slice(&typed.ty)?;
        let lifetime = reference.lifetime.clone().filter(|lifetime| lifetime.ident != "_");
        let is_mutable = reference.mutability.is_some();
        let (pattern, element) = (*typed.pat.clone(), element.clone());
        let is_countable = conditions(&typed.attrs).is_empty() && may_be_copy(&element);
        is_countable.then_some(SliceParameter { position, pattern, element, lifetime, is_mutable })
    });
    slices.filter(|slice| !escapes(slice, signature)).collect()
}

/// Whether the signature lets a borrow of `slice` be kept in a type that cannot be given a counted one.
fn escapes(slice: &SliceParameter, signature: &Signature) -> bool {
    let output = match &signature.output {
        ReturnType::Type(_, ty) => returns::other_types(ty),
        ReturnType::Default => TokenStream::new(),
    };
    match &slice.lifetime {
        _ if mentions(&output, &["impl"]) => true,
        None => returns::elided_source(signature) == Some(slice.position) && has_lifetime(&output, "_"),
        Some(lifetime) => {
            let name = lifetime.ident.to_string();
            let keeps = |input: &FnArg| match input {
                FnArg::Typed(typed) => {
                    !matches!(bare_type(&typed.ty), Type::Reference(reference)
                        if !has_lifetime(&reference.elem, &name))
                        && has_lifetime(&typed.ty, &name)
                }
                FnArg::Receiver(_) => false,
            };
            signature.generics.lifetimes().all(|declared| declared.lifetime != *lifetime)
                || signature.inputs.iter().any(keeps)
                || has_lifetime(&output, &name)
                || mentions(&output, &["dyn"])
        }
    }
}
