//! One function: its new signature, and the choice between the two copies of its body.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned, ToTokens};
use syn::{
    parse_quote, parse_quote_spanned, spanned::Spanned, visit_mut::VisitMut, Block, Expr, FnArg,
    GenericParam, Ident, Item, ItemFn, Lifetime, Pat, Path, ReturnType, Signature, Stmt, Type,
};

use super::{
    bindings::Holds,
    references::References,
    returns::{self, Borrowed, Form, Sources},
    signature::{self, SliceParameter},
};
use crate::{
    attribute::rewrite_body,
    effects::names_in,
    generated::{generated_at, Site},
    grouping::Parenthesise,
    rewrite::Mode,
};

/// What a function belongs to.
#[derive(Clone, Copy, PartialEq)]
pub enum Owner {
    Module,
    Type,
    /// The attribute stands on the function, and sees nothing around it.
    Unknown,
}

pub struct Function<'a> {
    item: ItemFn,
    owner: Owner,
    site: Site<'a>,
    /// Whether it may index arrays of ours too, as under plain `#[aram]`.
    has_arrays: bool,
}

/// A slice that each copy of the body gets under the user's name: a parameter, or an array's `as_std`.
struct Opened {
    pattern: Pat,
    element: Option<Type>,
    is_mutable: bool,
    elements: Ident,
    origin: Ident,
}

impl<'a> Function<'a> {
    pub fn new(mut item: ItemFn, owner: Owner, aram: &'a Path) -> Self {
        Parenthesise.visit_item_fn_mut(&mut item);
        let site = Site { span: generated_at(item.sig.ident.span()), aram };
        let signature = item.sig.to_token_stream();
        let where_clause = item.sig.generics.where_clause.to_token_stream();
        Self { item, owner, site, has_arrays: false }.within(quote!(#signature #where_clause))
    }

    /// Notes the generics or the signature that it stands under.
    pub fn within(mut self, tokens: TokenStream) -> Self {
        self.has_arrays |=
            names_in(tokens).iter().any(|name| ["Memory", "Slice", "Table"].iter().any(|ours| name == ours));
        self
    }

    pub fn expand(self) -> TokenStream {
        let Self { item, site, .. } = &self;
        let (span, runtime, slices) = (site.span, site.runtime(), signature::countable(&item.sig));
        let views = item.block.stmts.iter().rposition(|statement| view_of(statement).is_some());
        if slices.is_empty() && views.is_none() {
            return ItemFn { block: Box::new(self.plain(&item.block)), ..item.clone() }.into_token_stream();
        }
        let mut signature = item.sig.clone();
        let sources = Sources { slices: &slices, elided: returns::elided_source(&item.sig) };
        let (arguments, rebound) = name_parameters(&mut signature, *site);
        let (mut opening, mut opened) = (Vec::new(), Vec::new());
        for slice in &slices {
            let FnArg::Typed(typed) = &item.sig.inputs[slice.position] else {
                unreachable!("`self` is no slice")
            };
            let (name, element) = (&arguments[slice.position], Some(slice.element.clone()));
            opened.push(self.open(
                &mut opening,
                quote!(*#name),
                (*typed.pat).clone(),
                element,
                slice.is_mutable,
            ));
        }
        let returned = self.generalise(&mut signature, sources, &opened);

        // What comes before the last view runs once, and so do items that must not exist twice.
        let mut body = (*item.block).clone();
        for statement in body.stmts.drain(..views.map_or(0, |last| last + 1)) {
            match view_of(&statement) {
                Some((pattern, array, is_mutable)) => {
                    opened.push(self.open(&mut opening, array.to_token_stream(), pattern, None, is_mutable));
                }
                None => opening
                    .extend(self.plain(&parse_quote!({ #statement })).stmts.iter().map(|it| quote!(#it))),
            }
        }
        let is_apart = views.is_none() && !body.stmts.iter().any(is_unique) && self.can_stand_apart();
        let shared: Vec<_> = body
            .stmts
            .extract_if(.., |statement| {
                !is_apart
                    && matches!(statement, Stmt::Item(item) if !matches!(item, Item::Macro(_) | Item::Fn(_)))
                    || is_unique(statement)
            })
            .collect();

        let others: Vec<_> = rebound
            .iter()
            .filter(|(position, _)| slices.iter().all(|slice| slice.position != *position))
            .map(|(_, binding)| binding)
            .collect();
        let (mut attributes, mut nested, mut sibling) = (item.attrs.clone(), None, None);
        let plain = if is_apart {
            let (function, call) = self.apart(&arguments, &slices, &opened);
            *(if self.is_method() { &mut sibling } else { &mut nested }) = Some(function);
            attributes.retain(|attribute| !attribute.path().is_ident("inline"));
            attributes.push(parse_quote!(#[inline(always)]));
            call
        } else {
            let bindings =
                opened.iter().map(|Opened { pattern, elements, .. }| quote!(let #pattern = #elements;));
            let statements = self.plain(&body).stmts;
            quote!({ #(#others)* #(#bindings)* #(#statements)* })
        };
        let counted = self.counted(body, sources, &opened, &others);
        let origins = opened.iter().rfold(quote!(()), |rest, Opened { origin, .. }| quote!((#origin, #rest)));
        let mut choice = quote_spanned! {span=>
            if !#runtime::is_observed(#origins) { #plain } else {
                use #runtime::{Origins as _, Unchanged as _};
                // The plain copy gets the lints.
                #[allow(clippy::all, clippy::pedantic)]
                let _counted = { #counted };
                _counted
            }
        };
        if let Some(returned) = returned {
            attributes
                .push(parse_quote!(#[allow(clippy::type_complexity, clippy::multiple_bound_locations)]));
            // A `return` in the plain copy must come through the conversion too.
            let run = if is_apart { choice } else { quote_spanned!(span=> #runtime::once(|| #choice)) };
            choice = quote_spanned!(span=> let _value = #run; #returned);
        }
        // The user's braces keep the function the user's in the eyes of lints.
        let mut block = TokenStream::new();
        item.block.brace_token.surround(&mut block, |inside| {
            inside.extend(quote!(#nested #(#shared)* #(#opening)*));
            let names = opened.iter().map(|Opened { origin, .. }| origin);
            let origins = names.rfold(quote!(()), |rest, origin| quote!((#origin, #rest)));
            inside.extend(quote_spanned!(span=> let _origins = #origins; #choice));
        });
        let (inner, outer): (Vec<_>, Vec<_>) =
            attributes.into_iter().partition(|it| matches!(it.style, syn::AttrStyle::Inner(_)));
        let inner = inner.iter().map(|attribute| &attribute.meta);
        let visibility = &item.vis;
        quote!(#(#outer)* #(#[#inner])* #visibility #signature #block #sibling)
    }

    /// Adds to `opening` the statement that takes the elements and the origin of `array`.
    fn open(
        &self,
        opening: &mut Vec<TokenStream>,
        array: TokenStream,
        pattern: Pat,
        element: Option<Type>,
        is_mutable: bool,
    ) -> Opened {
        let (site, aram) = (self.site, self.site.aram);
        let (elements, origin) = (site.name("elements", opening.len()), site.name("origin", opening.len()));
        let call = match is_mutable {
            true => quote_spanned!(site.span=> #aram::AsMutSlice::__aram_open_mut(&mut #array)),
            false => quote_spanned!(site.span=> #aram::AsSlice::__aram_open(&#array)),
        };
        opening.push(quote_spanned!(site.span=> let (#elements, #origin) = #call;));
        Opened { pattern, element, is_mutable, elements, origin }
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
        let bound = |slice: &SliceParameter| {
            let element = &slice.element;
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
            let FnArg::Typed(typed) = &mut signature.inputs[slice.position] else { continue };
            let (bound, mutability, mut lifetime) =
                (bound(slice), slice.is_mutable.then(|| quote!(mut)), slice.lifetime.as_ref());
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

    fn plain(&self, body: &Block) -> Block {
        let mut body = body.clone();
        if self.has_arrays && self.item.sig.constness.is_none() {
            rewrite_body(&mut body, &self.item.sig, Mode::Arrays, self.site.aram);
        }
        body
    }

    fn is_method(&self) -> bool {
        let Self { item, owner, .. } = self;
        *owner == Owner::Type
            || *owner == Owner::Unknown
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
        (self.is_method() || self.owner == Owner::Module || !may_be_method)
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

    /// Runs the counted copy, and gives its result in plain references.
    fn counted(
        &self,
        mut body: Block,
        sources: Sources<'_>,
        opened: &[Opened],
        others: &[&Stmt],
    ) -> TokenStream {
        let (site, aram, runtime) = (self.site, self.site.aram, self.site.runtime());
        let mut output = self.item.sig.output.clone();
        let mut convert = |ty: &mut Type, Borrowed { sources, form }: Borrowed<'_>| {
            let element = &sources[0].element;
            let (counted, plain) = match form {
                Form::Slice => (
                    quote!(&#runtime::Counted<#element>),
                    quote_spanned!(site.span=> #aram::AsSlice::__aram_open(_value).0),
                ),
                Form::SliceMut => (
                    quote!(&mut #runtime::Counted<#element>),
                    quote_spanned!(site.span=> #aram::AsMutSlice::__aram_open_mut(_value).0),
                ),
                Form::ElementMut => (
                    quote!(#runtime::Mut<'_, #element>),
                    quote_spanned!(site.span=> _value.__aram_uncounted()),
                ),
            };
            *ty = parse_quote!(#counted);
            plain
        };
        let plain = match &mut output {
            ReturnType::Type(_, ty) => sources.convert(ty, site, &mut convert),
            ReturnType::Default => None,
        };
        let mut references = References::new(
            aram,
            opened.iter().filter_map(|it| it.element.clone()).collect(),
            plain.is_some(),
        );
        let bindings = opened.iter().map(|Opened { pattern, is_mutable, elements, .. }| {
            references.bindings.bind(pattern, if *is_mutable { Holds::SliceMut } else { Holds::Slice });
            let new = if *is_mutable { quote!(new_mut) } else { quote!(new) };
            quote_spanned!(site.span=> let #pattern = #runtime::Counted::#new(#elements);)
        });
        let bindings: Vec<_> = bindings.collect();
        references.visit_block_mut(&mut body);
        rewrite_body(&mut body, &self.item.sig, Mode::Counted, aram);
        let statements = body.stmts;
        let run = quote_spanned!(site.span=> _origins.count(|| #output { #(#others)* #(#bindings)* #(#statements)* }));
        plain.map_or_else(|| run.clone(), |plain| quote_spanned!(site.span=> let _value = #run; #plain))
    }
}

/// Gives each parameter a plain name. Returns those, and by position the statements that bind what the user wrote.
fn name_parameters(signature: &mut Signature, site: Site<'_>) -> (Vec<Ident>, Vec<(usize, Stmt)>) {
    let mut rebound = Vec::new();
    let names = signature.inputs.iter_mut().enumerate().map(|(position, input)| match input {
        FnArg::Receiver(receiver) => Ident::new("self", receiver.self_token.span),
        FnArg::Typed(typed) => {
            let (name, is_plain) = match &*typed.pat {
                Pat::Ident(it) if it.by_ref.is_none() && it.subpat.is_none() => {
                    (it.ident.clone(), it.mutability.is_none())
                }
                _ => (site.name("argument", position), false),
            };
            if !is_plain {
                let pattern = std::mem::replace(&mut *typed.pat, parse_quote!(#name));
                rebound.push((
                    position,
                    parse_quote_spanned!(generated_at(pattern.span())=> let #pattern = #name;),
                ));
            }
            name
        }
    });
    (names.collect(), rebound)
}

/// The pattern and the array of `let pattern = array.as_std();`, and whether it is `as_std_mut`.
fn view_of(statement: &Stmt) -> Option<(Pat, &Expr, bool)> {
    let Stmt::Local(local) = statement else { return None };
    let Expr::MethodCall(call) = &*local.init.as_ref()?.expr else { return None };
    let pattern = if let Pat::Type(typed) = &local.pat { &*typed.pat } else { &local.pat };
    (call.method == "as_std" || call.method == "as_std_mut")
        .then(|| (pattern.clone(), &*call.receiver, call.method == "as_std_mut"))
}

/// Whether two copies of `statement` would differ from one.
fn is_unique(statement: &Stmt) -> bool {
    let is_thread_local =
        |it: &syn::Macro| it.path.segments.last().is_some_and(|last| last.ident == "thread_local");
    match statement {
        Stmt::Item(Item::Static(_) | Item::Impl(_)) => true,
        Stmt::Item(Item::Macro(item)) => is_thread_local(&item.mac),
        Stmt::Macro(statement) => is_thread_local(&statement.mac),
        _ => false,
    }
}
