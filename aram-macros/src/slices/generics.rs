//! Makes a signature generic over what is passed for its slices.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::visit_mut::{self, VisitMut};
use syn::{parse_quote, FnArg, Lifetime, ReturnType, Signature, Type, TypeReference};

use super::opened::origin_name;
use super::returns::{Borrowed, Form, Sources};
use super::types::SliceParameter;
use crate::generated::Site;

/// Makes `signature` take any array for a slice. Returns the expression that turns a plain `_value` into its
/// result, if that borrows from one.
pub fn generalise(signature: &mut Signature, sources: Sources<'_>, site: Site<'_>) -> Option<TokenStream> {
    let (aram, runtime) = (site.aram, site.runtime());
    let elided = Lifetime::new("'source", Span::mixed_site());
    let type_of = |slice: &SliceParameter| format_ident!("Source{}", slice.position);
    let (mut named, mut predicates) = (Vec::new(), Vec::<syn::WherePredicate>::new());
    let mut convert = |ty: &mut Type, Borrowed { sources: slices, form }: Borrowed<'_>| {
        let (element, lifetime) = (&slices[0].element, slices[0].lifetime.as_ref().unwrap_or(&elided));
        let first = type_of(slices[0]);
        let (origin, returns) = (
            quote!(<#first as #aram::AsSlice<#element>>::Origin),
            quote!(#runtime::Returns<#lifetime, #element>),
        );
        predicates.extend([parse_quote!(#origin: #returns), parse_quote!(#element: #lifetime)]);
        predicates.extend(slices[1..].iter().map(|other| {
            let other = type_of(other);
            parse_quote!(#other: #aram::AsSlice<#element, Origin = #origin>)
        }));
        named.extend(slices.iter().map(|slice| slice.position));
        let (result, method) = match form {
            Form::Slice => (quote!(Slice), quote!(slice)),
            Form::SliceMut => (quote!(SliceMut), quote!(slice_mut)),
            Form::ElementMut => (quote!(ElementMut), quote!(element_mut)),
        };
        *ty = parse_quote!(<#origin as #returns>::#result);
        let mut origins = slices.iter().map(|slice| origin_name(site, slice.position));
        let first = origins.next();
        quote_spanned!(site.span=> #runtime::Returns::#method(#runtime::part_of(_value, #first, &[#(#origins),*]), _value))
    };
    let returned = match &mut signature.output {
        ReturnType::Type(_, ty) => sources.convert(ty, site, &mut convert),
        ReturnType::Default => None,
    };
    for slice in sources.slices {
        let element = with_named_lifetimes(&slice.element, &mut signature.generics);
        let FnArg::Typed(typed) = &mut signature.inputs[slice.position] else { continue };
        let (bound, mutability) = match slice.is_mutable {
            true => (quote!(#aram::AsMutSlice<#element>), quote!(mut)),
            false => (quote!(#aram::AsSlice<#element>), quote!()),
        };
        let mut lifetime = slice.lifetime.as_ref();
        // Only a type that the result depends on is named, since callers who name their generics cannot know it.
        let referent = if named.contains(&slice.position) {
            let name = type_of(slice);
            signature.generics.params.push(parse_quote!(#name: #bound + ?::core::marker::Sized));
            if lifetime.is_none() {
                signature.generics.params.insert(0, parse_quote!(#elided));
                lifetime = Some(&elided);
            }
            quote!(#name)
        } else {
            quote!((impl #bound + ?::core::marker::Sized))
        };
        *typed.ty = parse_quote!(&#lifetime #mutability #referent);
    }
    signature.generics.make_where_clause().predicates.extend(predicates);
    returned
}

/// Gives a name to each lifetime that `element` leaves out, as a bound must. The names are added to `generics`.
fn with_named_lifetimes(element: &Type, generics: &mut syn::Generics) -> Type {
    struct Name<'a>(&'a mut syn::Generics);
    impl VisitMut for Name<'_> {
        fn visit_type_reference_mut(&mut self, reference: &mut TypeReference) {
            reference.lifetime.get_or_insert_with(|| parse_quote!('_));
            visit_mut::visit_type_reference_mut(self, reference);
        }

        fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
            if lifetime.ident == "_" {
                *lifetime = Lifetime::new(&format!("'element{}", self.0.params.len()), Span::mixed_site());
                self.0.params.insert(0, parse_quote!(#lifetime));
            }
        }
    }
    let mut element = element.clone();
    Name(generics).visit_type_mut(&mut element);
    element
}
