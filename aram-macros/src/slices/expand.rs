//! Puts one function together: its new signature, its two bodies, and the items that they share.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned, ToTokens};
use syn::{parse_quote, FnArg, GenericParam, Ident, ItemFn, Pat, Signature, Stmt};

use super::function::Function;
use super::generics::generalise;
use super::opened::{has_views, Opened};
use super::surroundings::Owner;
use super::{patterns, shared};
use crate::names::{is_capitalised, is_named, mentions, names_in};

impl Function<'_> {
    /// `None` if there is nothing to count.
    pub fn expand(self) -> Option<TokenStream> {
        let Self { item, site, slices, .. } = &self;
        let has_views = has_views(&item.block.stmts);
        if slices.is_empty() && self.elements.is_empty() && !has_views {
            let block = self.around.has_arrays.then(|| self.plain(*item.block.clone()))?.into();
            return Some(ItemFn { block, ..self.item }.into_token_stream());
        }
        let is_apart = !has_views
            && self.elements.is_empty()
            && !shared::has_unique(&item.block)
            && self.can_stand_apart();
        let mut signature = item.sig.clone();
        let (arguments, rebound) = self.name_parameters(&mut signature, is_apart);
        let opened: Vec<_> =
            slices.iter().map(|it| Opened::new(&it.pattern, it.is_mutable, *site, it.position)).collect();
        let opening = opened.iter().map(|it| (it, &arguments[it.number]));
        let opening: TokenStream =
            opening.map(|(it, name)| it.statement(quote!(*#name), true, *site)).collect();
        let returned = generalise(&mut signature, self.sources(), *site);

        let (mut attributes, mut body) = (item.attrs.clone(), (*item.block).clone());
        let (mut nested, mut associated) = (TokenStream::new(), TokenStream::new());
        let mut choice = if is_apart {
            let (function, call) = self.apart(&arguments, &opened);
            function.to_tokens(if self.is_method() { &mut associated } else { &mut nested });
            attributes.retain(|attribute| !attribute.path().is_ident("inline"));
            attributes.push(parse_quote!(#[inline(always)]));
            self.choice(&opened, call, self.counted(&body.stmts, &opened, rebound))
        } else {
            nested.extend(shared::take_shared(&mut body, *site).iter().map(|shared| match shared {
                Stmt::Item(function @ syn::Item::Fn(_)) => self.expander.nested(function, &self.around),
                other => other.to_token_stream(),
            }));
            match self.elements.is_empty() {
                true => self.either_copy(&body.stmts, opened),
                false => self.counted(&body.stmts, &opened, rebound),
            }
        };
        if let Some(returned) = returned {
            let (span, runtime) = (site.span, site.runtime());
            attributes
                .push(parse_quote!(#[allow(clippy::type_complexity, clippy::multiple_bound_locations)]));
            // A `return` in the plain copy must come through the conversion too.
            let run = if is_apart { choice } else { quote_spanned!(span=> #runtime::once(|| { #choice })) };
            choice = quote_spanned!(span=> let _value = #run; #returned);
        }
        let block = self.in_own_braces(quote!(#nested #opening #choice));
        associated.extend(self.associated.take());
        let (inner, outer): (Vec<_>, Vec<_>) =
            attributes.into_iter().partition(|it| matches!(it.style, syn::AttrStyle::Inner(_)));
        let inner = inner.iter().map(|attribute| &attribute.meta);
        let visibility = &item.vis;
        Some(quote!(#(#outer)* #(#[#inner])* #visibility #signature #block #associated))
    }

    /// Gives a plain name to each slice, or to `all` parameters. Returns the names, and the statements that bind the
    /// other parameters as the user wrote them. These move each one in its turn, to keep the order in which they drop.
    fn name_parameters(&self, signature: &mut Signature, all: bool) -> (Vec<Ident>, Vec<Stmt>) {
        let mut rebound = Vec::new();
        let names = signature.inputs.iter_mut().enumerate().map(|(position, input)| match input {
            FnArg::Receiver(receiver) => Ident::new("self", receiver.self_token.span),
            FnArg::Typed(typed) => {
                let (pattern, is_slice) =
                    (typed.pat.clone(), self.slices.iter().any(|it| it.position == position));
                let name = match &*pattern {
                    Pat::Ident(it) if it.by_ref.is_none() && it.subpat.is_none() => it.ident.clone(),
                    _ => self.site.name("argument", position),
                };
                if all || is_slice {
                    *typed.pat = parse_quote!(#name);
                }
                if all && !is_slice {
                    rebound.extend(patterns::rebind(&name, &name));
                    if !matches!(&*pattern, Pat::Ident(it) if it.ident == name) {
                        rebound.push(parse_quote!(let #pattern = #name;));
                    }
                }
                name
            }
        });
        (names.collect(), rebound)
    }

    fn is_method(&self) -> bool {
        let signature = &self.item.sig;
        let has_self = signature.receiver().is_some() || mentions(signature, &["Self"]);
        self.around.owner == Owner::Type || self.around.owner == Owner::Unknown && has_self
    }

    /// Whether the plain copy can be a function of its own. Then it is compiled once, and the optimiser knows that
    /// its slices do not overlap, whatever they were taken from.
    fn can_stand_apart(&self) -> bool {
        const HARMLESS: &[&str] =
            &["doc", "inline", "allow", "warn", "deny", "must_use", "cfg", "cold", "track_caller"];
        // A nested function could name neither `Self` nor a generic parameter of an unseen `impl` block.
        let declared = names_in(&self.item.sig.generics.params);
        let is_outer_parameter = |name: &Ident| {
            name.to_string().len() <= 2 && is_capitalised(name) && name != "Ok" && !declared.contains(name)
        };
        let may_be_method =
            names_in(&self.item).iter().any(|name| name == "Self" || is_outer_parameter(name));
        (self.is_method() || self.around.owner == Owner::Module || !may_be_method)
            && self.item.attrs.iter().all(|attribute| is_named(attribute, HARMLESS))
    }

    /// The plain copy as a function, and the call to it.
    fn apart(&self, arguments: &[Ident], opened: &[Opened]) -> (ItemFn, TokenStream) {
        let (mut function, span) = (self.item.clone(), self.site.span);
        function.attrs.retain(|attribute| !is_named(attribute, &["doc", "must_use"]));
        function.vis = syn::Visibility::Inherited;
        function.sig.ident = format_ident!("_plain_{}", function.sig.ident, span = span);
        *function.block = self.plain(*self.item.block.clone());
        let mut arguments = arguments.to_vec();
        opened.iter().for_each(|slice| arguments[slice.number] = slice.elements.clone());
        let generics = function.sig.generics.params.iter().filter_map(|parameter| match parameter {
            GenericParam::Type(parameter) => Some(&parameter.ident),
            GenericParam::Const(parameter) => Some(&parameter.ident),
            GenericParam::Lifetime(_) => None,
        });
        let (name, owner) = (&function.sig.ident, self.is_method().then(|| quote!(Self::)));
        let mut call = quote_spanned!(span=> #owner #name::<#(#generics),*>(#(#arguments),*));
        if names_in(&function.sig).iter().take_while(|name| *name != "fn").any(|name| name == "unsafe") {
            call = quote_spanned!(span=> unsafe { #call });
        }
        (function, call)
    }
}
