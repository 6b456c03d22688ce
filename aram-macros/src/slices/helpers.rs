//! Functions under the attribute that take an element as `&mut T`.
//!
//! Their signatures must stay, since any `&mut T` may come by a coercion. So a caller that has an element to pass makes a
//! twin of the function, which takes a `Mut` and is counted like the caller itself.

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{format_ident, ToTokens};
use syn::{parse_quote, FnArg, Ident, ItemFn, Path, Type};

use super::{
    function::Function,
    items,
    signature::{self, bare_type},
    surroundings::{Neighbour, Surroundings},
};

/// Whether a twin of `function` could take a `Mut` at `position`.
pub fn takes_element(function: &ItemFn, position: usize) -> bool {
    let Some(FnArg::Typed(typed)) = function.sig.inputs.iter().nth(position) else { return false };
    matches!(bare_type(&typed.ty), Type::Reference(it) if it.mutability.is_some() && signature::may_be_copy(&it.elem))
        && signature::is_ordinary(function)
        && !function.sig.output.to_token_stream().to_string().contains(['&', '\''])
        && !items::has_static(function.block.to_token_stream())
}

/// The twins that one function calls.
#[derive(Default)]
pub struct Twins {
    /// Each helper with the positions of its elements, and the name of its twin. Those of the callers are here too.
    pub known: Vec<((Ident, Vec<usize>), Ident)>,
    /// Those that stand inside the function.
    pub nested: TokenStream,
    /// Those that stand in its `impl` block.
    pub associated: TokenStream,
}

impl Twins {
    /// The name of the twin of `helper` that takes elements at `positions`, for a call of it in `caller`.
    pub fn name_of(
        &mut self,
        helper: &Neighbour,
        positions: Vec<usize>,
        [caller, call]: [&Ident; 2],
        around: &Surroundings,
        aram: &Path,
    ) -> Ident {
        let key = (call.clone(), positions);
        if let Some((_, name)) = self.known.iter().find(|(known, _)| *known == key) {
            return Ident::new(&name.to_string(), call.span());
        }
        let name = format_ident!(
            "_{}_calls_{}{}",
            caller.to_string().trim_matches('_'),
            call,
            self.known.len(),
            span = call.span()
        );
        let mut twin = helper.item.clone();
        // Text from the source file has the attribute's position. The call is a better line for a profile.
        if twin.sig.ident.span().source_text() != Some(twin.sig.ident.to_string()) {
            twin =
                syn::parse2(placed_at(twin.into_token_stream(), call.span())).expect("it was parsed before");
        }
        (twin.sig.ident, twin.vis) = (name.clone(), syn::Visibility::Inherited);
        twin.attrs.retain(|attribute| {
            attribute.path().is_ident("allow") || attribute.path().is_ident("track_caller")
        });
        for &position in &key.1 {
            let FnArg::Typed(typed) = &mut twin.sig.inputs[position] else { continue };
            let Type::Reference(reference) = bare_type(&typed.ty).clone() else { continue };
            let (element, lifetime) =
                (reference.elem, reference.lifetime.unwrap_or_else(|| parse_quote!('_)));
            *typed.ty = parse_quote!(#aram::__private::Mut<#lifetime, #element>);
        }
        let positions = key.1.clone();
        self.known.push((key, name.clone()));
        let free = around.among([].into_iter(), true);
        let (around, home) =
            if helper.is_associated { (around, &mut self.associated) } else { (&free, &mut self.nested) };
        // A twin in the `impl` block cannot see those inside a function.
        let mut known = self.known.clone();
        known.retain(|((name, _), _)| !helper.is_associated || around.find(name, true).is_some());
        home.extend(Function::new(twin, around, aram).into_twin(positions, known).expand());
        name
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
