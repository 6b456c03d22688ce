//! `#[derive(Element)]`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned, ToTokens};
use syn::punctuated::Punctuated;
use syn::{parse_quote, Data, DeriveInput, Error, Fields, Meta, Result, Token, WherePredicate};

use crate::attribute::CratePath;
use crate::generated::generated_at;

pub fn expand(item: &DeriveInput) -> Result<TokenStream> {
    let fields = validate(item)?;
    let aram = match item.attrs.iter().find(|attribute| attribute.path().is_ident("element")) {
        Some(attribute) => attribute.parse_args::<CratePath>()?.0,
        None => CratePath::default().0,
    };
    let name = &item.ident;
    let types: Vec<_> = fields.iter().map(|field| &field.ty).collect();
    let labels = fields.members().enumerate().map(|(position, member)| {
        format!("{}{}:", if position == 0 { "" } else { "," }, member.to_token_stream())
    });

    let mut generics = item.generics.clone();
    if !generics.params.is_empty() {
        generics.make_where_clause().predicates.push(
            parse_quote!(Self: ::core::marker::Copy + ::core::marker::Send + ::core::marker::Sync + 'static),
        );
        generics
            .make_where_clause()
            .predicates
            .extend(types.iter().map(|ty| -> WherePredicate { parse_quote!(#ty: #aram::Element) }));
    }
    let (parameters, arguments, bounds) = generics.split_for_impl();

    let message = format!(
        "`{name}` has padding: reorder its fields, fill the gap with a field, or use #[repr(C, packed)]"
    );
    let span = generated_at(name.span());
    let no_padding = |ty: TokenStream| {
        quote_spanned! {span=>
            ::core::assert!(::core::mem::size_of::<#ty>() == 0 #(+ ::core::mem::size_of::<#types>())*, #message)
        }
    };
    // Without parameters the check need not wait for an array, so `cargo check` reports it.
    let (now, on_use) = if item.generics.params.is_empty() {
        let check = no_padding(quote!(#name));
        (quote!(const _: () = #check;), quote!())
    } else {
        (quote!(), no_padding(quote!(Self)))
    };

    // A later attribute may change the struct after this macro has seen it.
    let (members, variables): (Vec<_>, Vec<_>) = fields
        .members()
        .enumerate()
        .map(|(position, member)| (member, quote::format_ident!("_field{position}")))
        .unzip();
    let is_as_seen = quote! {
        let _ = |this: Self| {
            let Self { #(#members: #variables,)* } = this;
            #(let _: ::core::marker::PhantomData<*mut #types> = #aram::__private::type_of(#variables);)*
        };
    };

    Ok(quote! {
        #now

        // SAFETY: every field is an element, and the size check leaves no room for padding.
        #[automatically_derived]
        unsafe impl #parameters #aram::Element for #name #arguments #bounds {
            const CHECK: () = { #(<#types as #aram::Element>::CHECK;)* #on_use };

            fn describe(layout: &mut #aram::__private::String) {
                #is_as_seen
                layout.push('{');
                #(layout.push_str(#labels); <#types as #aram::Element>::describe(layout);)*
                layout.push('}');
            }
        }
    })
}

fn validate(item: &DeriveInput) -> Result<&Fields> {
    let Data::Struct(data) = &item.data else {
        let message = "only a struct can be an `Element`, since any bits must be a valid value: store an integer instead";
        return Err(Error::new_spanned(&item.ident, message));
    };
    for attribute in item.attrs.iter().filter(|attribute| attribute.path().is_ident("repr")) {
        let hints = attribute.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated)?;
        if hints.iter().any(|hint| hint.path().is_ident("C") || hint.path().is_ident("transparent")) {
            return Ok(&data.fields);
        }
    }
    Err(Error::new_spanned(&item.ident, "an `Element` needs a fixed layout: add #[repr(C)]"))
}
