//! One function: its new signature, and the place of the plain copy of its body.

use std::cell::RefCell;

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned, ToTokens};
use syn::{
    parse_quote, visit::Visit, visit_mut::VisitMut, Block, FnArg, GenericParam, Ident, ItemFn, Lifetime, Pat,
    Path, ReturnType, Signature, Stmt, Type,
};

use super::{
    body::{self, Opened},
    helpers::{Twin, Twins},
    items, patterns,
    returns::{self, Borrowed, Form, Sources},
    signature::{self, SliceParameter},
    surroundings::{items_of, Owner, Surroundings},
};
use crate::{
    attribute::rewrite_body,
    effects::names_in,
    generated::{generated_at, Site},
    grouping::Parenthesise,
    rewrite::Mode,
};

pub struct Function<'a> {
    pub item: ItemFn,
    pub around: Surroundings,
    pub site: Site<'a>,
    pub slices: Vec<SliceParameter>,
    /// The positions of the parameters that are `Mut`s. Only a twin has any.
    pub elements: Vec<usize>,
    pub twins: RefCell<Twins>,
}

impl<'a> Function<'a> {
    pub fn new(mut item: ItemFn, around: &Surroundings, aram: &'a Path) -> Self {
        Parenthesise.visit_item_fn_mut(&mut item);
        let (site, mut around) = (Site { span: generated_at(item.sig.ident.span()), aram }, around.clone());
        around.has_arrays |= signature::names_arrays(|search| search.visit_signature(&item.sig));
        around.has_arrays &= item.sig.constness.is_none();
        around.enter(items_of(&item.block), true);
        let slices = if around.owner == Owner::Fixed { Vec::new() } else { signature::countable(&item) };
        Self { item, around, site, slices, elements: Vec::new(), twins: RefCell::default() }
    }

    pub fn into_twin(self, elements: Vec<usize>, known: Vec<Twin>) -> Self {
        Self { elements, twins: RefCell::new(Twins { known, ..Twins::default() }), ..self }
    }

    pub fn sources(&self) -> Sources<'_> {
        Sources { slices: &self.slices, elided: returns::elided_source(&self.item.sig) }
    }

    /// `None` if there is nothing to count.
    pub fn expand(self) -> Option<TokenStream> {
        let Self { item, site, slices, .. } = &self;
        let has_views = item.block.stmts.iter().any(|statement| body::view_of(statement).is_some());
        if slices.is_empty() && self.elements.is_empty() && !has_views {
            let plain =
                || ItemFn { block: Box::new(self.plain(&item.block)), ..item.clone() }.into_token_stream();
            return self.around.has_arrays.then(plain);
        }
        let is_apart = !has_views
            && self.elements.is_empty()
            && !items::has_unique(&item.block)
            && self.can_stand_apart();
        let (mut signature, mut opening) = (item.sig.clone(), TokenStream::new());
        let (arguments, rebound) = self.name_parameters(&mut signature, is_apart);
        let opened = slices.iter().map(|slice| {
            let FnArg::Typed(typed) = &item.sig.inputs[slice.position] else {
                unreachable!("`self` is no slice")
            };
            let (name, pattern) = (&arguments[slice.position], (*typed.pat).clone());
            let opened = Opened::new(pattern, slice.is_mutable, *site, slice.position);
            opening.extend(opened.statement(quote!(*#name), true, *site));
            opened
        });
        let opened: Vec<_> = opened.collect();
        let returned = self.generalise(&mut signature, self.sources(), &opened);

        let (mut attributes, mut body) = (item.attrs.clone(), (*item.block).clone());
        let (mut nested, mut associated) = (TokenStream::new(), TokenStream::new());
        let mut choice = if is_apart {
            let (function, call) = self.apart(&arguments, slices, &opened);
            function.to_tokens(if self.is_method() { &mut associated } else { &mut nested });
            attributes.retain(|attribute| !attribute.path().is_ident("inline"));
            attributes.push(parse_quote!(#[inline(always)]));
            self.choice(&opened, call, self.counted(&body.stmts, &opened, rebound))
        } else {
            nested.extend(items::take_shared(&mut body, *site).iter().map(|shared| match shared {
                Stmt::Item(function @ syn::Item::Fn(_)) => {
                    super::expand_nested(function, &self.around, site.aram)
                }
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
        associated.extend(self.twins.take().associated);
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

    /// Makes `signature` take any array for a slice. Returns the expression that turns a plain `_value` into its
    /// result, if that borrows from one.
    fn generalise(
        &self,
        signature: &mut Signature,
        sources: Sources<'_>,
        opened: &[Opened],
    ) -> Option<TokenStream> {
        let (site, aram, runtime) = (self.site, self.site.aram, self.site.runtime());
        let elided = Lifetime::new("'source", Span::mixed_site());
        let type_of = |slice: &SliceParameter| format_ident!("Source{}", slice.position);
        let bound = |slice: &SliceParameter, element: Type| {
            if slice.is_mutable {
                quote!(#aram::AsMutSlice<#element>)
            } else {
                quote!(#aram::AsSlice<#element>)
            }
        };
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
            let all = sources.slices.iter().zip(opened);
            let mut origins = all
                .filter(|(it, _)| slices.iter().any(|slice| slice.position == it.position))
                .map(|(_, it)| &it.origin);
            let first = origins.next();
            quote_spanned!(site.span=> #runtime::Returns::#method(#runtime::part_of(_value, #first, &[#(#origins),*]), _value))
        };
        let returned = match &mut signature.output {
            ReturnType::Type(_, ty) => sources.convert(ty, site, &mut convert),
            ReturnType::Default => None,
        };
        for slice in sources.slices {
            let element = signature::with_named_lifetimes(&slice.element, &mut signature.generics);
            let FnArg::Typed(typed) = &mut signature.inputs[slice.position] else { continue };
            let (bound, mutability, mut lifetime) =
                (bound(slice, element), slice.is_mutable.then(|| quote!(mut)), slice.lifetime.as_ref());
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

    pub fn plain(&self, body: &Block) -> Block {
        let mut body = body.clone();
        if self.around.has_arrays {
            rewrite_body(&mut body, &self.item.sig, Mode::Arrays, self.site.aram);
        }
        body
    }

    fn is_method(&self) -> bool {
        let (item, owner) = (&self.item, self.around.owner);
        owner == Owner::Type
            || owner == Owner::Unknown
                && (item.sig.receiver().is_some()
                    || names_in(item.sig.to_token_stream()).iter().any(|name| name == "Self"))
    }

    /// Whether the plain copy can be a function of its own. Then it is compiled once, and the optimiser knows that
    /// its slices do not overlap, whatever they were taken from.
    fn can_stand_apart(&self) -> bool {
        const HARMLESS: &[&str] =
            &["doc", "inline", "allow", "warn", "deny", "must_use", "cfg", "cold", "track_caller"];
        let tokens = self.item.to_token_stream();
        let may_be_method = names_in(tokens.clone()).iter().any(|name| name == "Self")
            || returns::has_outer_parameter(tokens, &self.item.sig.generics);
        (self.is_method() || self.around.owner == Owner::Module || !may_be_method)
            && self
                .item
                .attrs
                .iter()
                .all(|attribute| HARMLESS.iter().any(|name| attribute.path().is_ident(name)))
    }

    /// The plain copy as a function, and the call to it.
    fn apart(
        &self,
        arguments: &[Ident],
        slices: &[SliceParameter],
        opened: &[Opened],
    ) -> (ItemFn, TokenStream) {
        let (mut function, span) = (self.item.clone(), self.site.span);
        function
            .attrs
            .retain(|attribute| !attribute.path().is_ident("doc") && !attribute.path().is_ident("must_use"));
        function.vis = syn::Visibility::Inherited;
        function.sig.ident = format_ident!("_plain_{}", function.sig.ident, span = span);
        *function.block = self.plain(&function.block);
        let mut arguments = arguments.to_vec();
        for (slice, opened) in slices.iter().zip(opened) {
            arguments[slice.position] = opened.elements.clone();
        }
        let generics = function.sig.generics.params.iter().filter_map(|parameter| match parameter {
            GenericParam::Type(parameter) => Some(&parameter.ident),
            GenericParam::Const(parameter) => Some(&parameter.ident),
            GenericParam::Lifetime(_) => None,
        });
        let (name, owner) = (&function.sig.ident, self.is_method().then(|| quote!(Self::)));
        let mut call = quote_spanned!(span=> #owner #name::<#(#generics),*>(#(#arguments),*));
        if names_in(function.sig.to_token_stream())
            .iter()
            .take_while(|name| *name != "fn")
            .any(|name| name == "unsafe")
        {
            call = quote_spanned!(span=> unsafe { #call });
        }
        (function, call)
    }
}
