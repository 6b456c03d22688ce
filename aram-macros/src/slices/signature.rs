//! Finds the parameters that can be counted.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{
    visit::{self, Visit},
    visit_mut::{self, VisitMut},
    FnArg, ItemFn, Lifetime, ReturnType, Signature, Type, TypeReference,
};

use super::{returns, surroundings::has_attribute};

/// A parameter of type `&[T]` or `&mut [T]`.
#[derive(Clone)]
pub struct SliceParameter {
    /// Its position among the inputs.
    pub position: usize,
    pub element: Type,
    pub lifetime: Option<Lifetime>,
    pub is_mutable: bool,
}

/// `ty` without its parentheses.
pub fn bare_type(ty: &Type) -> &Type {
    match ty {
        Type::Paren(paren) => bare_type(&paren.elem),
        Type::Group(group) => bare_type(&group.elem),
        _ => ty,
    }
}

/// The reference that `ty` is and its `T`, if it is `&[T]` or `&mut [T]`.
pub fn as_slice(ty: &Type) -> Option<(&TypeReference, &Type)> {
    let Type::Reference(reference) = bare_type(ty) else { return None };
    let Type::Slice(slice) = bare_type(&reference.elem) else { return None };
    Some((reference, &slice.elem))
}

pub fn same_type(first: &Type, second: &Type) -> bool {
    first.to_token_stream().to_string() == second.to_token_stream().to_string()
}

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
        (typed.attrs.iter().all(|attribute| !attribute.path().is_ident("cfg")) && may_be_copy(element))
            .then(|| SliceParameter { position, element: element.clone(), lifetime, is_mutable })
    });
    slices.filter(|slice| !escapes(slice, signature)).collect()
}

/// Whether an array could hold this type, and a caller's literal needs no coercion to be one.
pub fn may_be_copy(element: &Type) -> bool {
    struct Search(bool);
    impl Visit<'_> for Search {
        fn visit_type(&mut self, ty: &Type) {
            self.0 &= match ty {
                Type::Path(path) => {
                    let name = &path.path.segments[path.path.segments.len() - 1].ident;
                    !["String", "Vec", "Box", "Rc", "Arc"].iter().any(|owner| name == owner)
                }
                Type::Reference(reference) => reference.mutability.is_none(),
                Type::Array(_) | Type::Tuple(_) | Type::Paren(_) | Type::Group(_) | Type::Macro(_) => true,
                _ => false,
            };
            visit::visit_type(self, ty);
        }
    }
    let mut search = Search(true);
    search.visit_type(element);
    search.0
}

/// Looks for a bound by `Memory`, and for a `Slice` or a `Table` that has two arguments as ours do.
pub struct Arrays(bool);

impl Visit<'_> for Arrays {
    fn visit_trait_bound(&mut self, bound: &syn::TraitBound) {
        self.0 |= bound.path.segments.last().is_some_and(|last| last.ident == "Memory");
        visit::visit_trait_bound(self, bound);
    }

    fn visit_path_segment(&mut self, segment: &syn::PathSegment) {
        self.0 |= (segment.ident == "Slice" || segment.ident == "Table")
            && matches!(&segment.arguments, syn::PathArguments::AngleBracketed(it) if it.args.len() == 2);
        visit::visit_path_segment(self, segment);
    }
}

/// Whether what `visit` shows may have to do with arrays of ours.
pub fn names_arrays(visit: impl FnOnce(&mut Arrays)) -> bool {
    let mut search = Arrays(false);
    visit(&mut search);
    search.0
}

/// Gives a name to each lifetime that `element` leaves out, as a bound must. The names are added to `generics`.
pub fn with_named_lifetimes(element: &Type, generics: &mut syn::Generics) -> Type {
    struct Name<'a>(&'a mut syn::Generics);
    impl VisitMut for Name<'_> {
        fn visit_type_reference_mut(&mut self, reference: &mut TypeReference) {
            reference.lifetime.get_or_insert_with(|| syn::parse_quote!('_));
            visit_mut::visit_type_reference_mut(self, reference);
        }

        fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
            if lifetime.ident == "_" {
                *lifetime = Lifetime::new(&format!("'element{}", self.0.params.len()), Span::mixed_site());
                self.0.params.insert(0, syn::parse_quote!(#lifetime));
            }
        }
    }
    let mut element = element.clone();
    Name(generics).visit_type_mut(&mut element);
    element
}

/// Whether the signature lets a borrow of `slice` be kept in a type that cannot be given a counted one.
fn escapes(slice: &SliceParameter, signature: &Signature) -> bool {
    let output = match &signature.output {
        ReturnType::Type(_, ty) => returns::other_types(ty),
        ReturnType::Default => TokenStream::new(),
    };
    let is_opaque = |name: &syn::Ident| name == "impl" || name == "dyn";
    let names = crate::effects::names_in(output.clone());
    match &slice.lifetime {
        _ if names.iter().any(|name| name == "impl") => true,
        None => returns::elided_source(signature) == Some(slice.position) && has_lifetime(output, "_"),
        Some(lifetime) => {
            let name = lifetime.ident.to_string();
            let keeps = |input: &FnArg| match input {
                FnArg::Typed(typed) => {
                    !matches!(bare_type(&typed.ty), Type::Reference(reference)
                        if !has_lifetime(reference.elem.to_token_stream(), &name))
                        && has_lifetime(typed.ty.to_token_stream(), &name)
                }
                FnArg::Receiver(_) => false,
            };
            signature.generics.lifetimes().all(|declared| declared.lifetime != *lifetime)
                || signature.inputs.iter().any(keeps)
                || has_lifetime(output, &name)
                || names.iter().any(is_opaque)
        }
    }
}

fn has_lifetime(tokens: TokenStream, name: &str) -> bool {
    let mut after_quote = false;
    tokens.into_iter().any(|token| {
        let is_lifetime = std::mem::replace(
            &mut after_quote,
            matches!(&token, TokenTree::Punct(it) if it.as_char() == '\''),
        );
        match token {
            TokenTree::Ident(ident) => is_lifetime && ident == name,
            TokenTree::Group(group) => has_lifetime(group.stream(), name),
            _ => false,
        }
    })
}
