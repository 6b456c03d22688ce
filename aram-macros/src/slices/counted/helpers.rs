//! Calls to functions under the attribute that take an element as `&mut T`.
//!
//! Their signatures must stay, since any `&mut T` may come by a coercion. So a caller that has an element to pass makes a
//! copy of the function, which takes a `Mut` and is counted like the caller itself.

use std::rc::Rc;

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, ToTokens};
use syn::{parse_quote, FnArg, Ident, Type};

use super::Marker;
use crate::names::{conditions, is_named, names_in};
use crate::slices::function::Function;
use crate::slices::surroundings::Neighbour;
use crate::slices::types::bare_type;

impl Marker<'_> {
    /// Whether the names that `helper` calls would mean the same here. Those of items have been checked already.
    pub fn can_copy(&self, helper: &Neighbour) -> bool {
        let (text, own) = (helper.item.block.to_token_stream().to_string(), names_in(&helper.item.sig));
        let is_called = |name: &Ident| {
            [format!("{name}("), format!("{name} (")].iter().any(|call| {
                text.match_indices(call).any(|(at, _)| {
                    !text[..at].trim_end().ends_with('.')
                        && !text[..at].ends_with(|it: char| it == '_' || it.is_alphanumeric())
                })
            })
        };
        helper.is_associated
            || self.bindings.variables.iter().all(|(name, _)| own.contains(name) || !is_called(name))
    }

    /// Makes `call` the name of the copy of `helper` that takes elements at `positions`. Returns the copy, if that must
    /// stand at the call.
    pub fn call_copy(
        &mut self,
        helper: &Rc<Neighbour>,
        positions: Vec<usize>,
        call: &mut Ident,
    ) -> Option<TokenStream> {
        let Function { item: caller, expander, helpers, associated, .. } = self.function;
        let mut known = helpers.borrow().clone();
        if let Some((.., name)) = known.iter().find(|(it, at, _)| Rc::ptr_eq(it, helper) && *at == positions)
        {
            *call = Ident::new(&name.to_string(), call.span());
            return None;
        }
        let mut copy = helper.item.clone();
        // Text from the source file has the attribute's position. The call is a better line for a profile.
        if copy.sig.ident.span().source_text() != Some(copy.sig.ident.to_string()) {
            copy =
                syn::parse2(placed_at(copy.into_token_stream(), call.span())).expect("it was parsed before");
        }
        let [from, to] = [&caller.sig.ident, &*call]
            .map(|name| name.to_string().replace("r#", "").trim_matches('_').to_owned());
        *call = format_ident!("_{from}_calls_{to}{}", known.len(), span = call.span());
        (copy.sig.ident, copy.vis) = (call.clone(), syn::Visibility::Inherited);
        copy.attrs.retain(|it| is_named(it, &["allow", "expect", "track_caller"]));
        copy.attrs.extend(conditions(&caller.attrs));
        for &position in &positions {
            let FnArg::Typed(typed) = &mut copy.sig.inputs[position] else { continue };
            let Type::Reference(reference) = bare_type(&typed.ty).clone() else { continue };
            let (aram, element, lifetime) =
                (expander.aram, reference.elem, reference.lifetime.unwrap_or_else(|| parse_quote!('_)));
            *typed.ty = parse_quote!(#aram::__private::Mut<#lifetime, #element>);
        }
        // The copy knows itself, so that a recursive helper is copied once.
        known.push((helper.clone(), positions.clone(), call.clone()));
        let around = if helper.is_associated { self.around.clone() } else { self.around.among([], true) };
        let copy = Function::new(copy, &around, *expander);
        let copy = (expander.expand)(Function { elements: positions, helpers: known.clone().into(), ..copy });
        if !helper.is_associated {
            return Some(quote!(#copy));
        }
        helpers.replace(known);
        associated.borrow_mut().extend(copy);
        None
    }
}

fn placed_at(tokens: TokenStream, span: Span) -> TokenStream {
    let placed = tokens.into_iter().map(|mut token| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), placed_at(group.stream(), span)).into();
        }
        token.set_span(span);
        token
    });
    placed.collect()
}
