//! The two copies of a body, and the choice between them.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned, ToTokens};
use syn::visit_mut::VisitMut;
use syn::{parse_quote, parse_quote_spanned, Block, Ident, ReturnType, Stmt, Type};

use super::counted::Marker;
use super::function::Function;
use super::opened::{has_views, origins_of, view_of, Opened};
use super::patterns::Parts;
use super::returns::{Borrowed, Form};
use crate::names::{mentions, names_in};
use crate::rewrite::{rewrite_copy, Mode};

impl Function<'_> {
    /// If the first of `statements` is a view, returns that and the statement that opens it.
    fn open_view(&self, statements: &[Stmt]) -> Option<(Opened, TokenStream)> {
        let (pattern, array, is_mutable) = view_of(statements.first()?)?;
        let number = self.item.sig.inputs.len() + statements.len();
        let opened = Opened::new(pattern, is_mutable, self.site, number);
        let statement = opened.statement(array, false, self.site);
        Some((opened, statement))
    }

    /// Runs `statements` with the slices that are `opened`. The choice of a copy waits for later views, for as long as no
    /// statement uses one of those slices.
    pub fn either_copy(&self, mut statements: &[Stmt], mut opened: Vec<Opened>) -> TokenStream {
        let mut code = TokenStream::new();
        let plain = |statements: &[Stmt]| {
            let statements = self.plain(parse_quote!({ #(#statements)* })).stmts;
            quote!(#(#statements)*)
        };
        while has_views(statements) {
            let used = names_in(&statements[0]);
            let mut names = opened.iter().flat_map(|it| Parts::of(&it.pattern).names);
            if names.any(|name| used.contains(&name.ident)) {
                break;
            }
            match self.open_view(statements) {
                Some((view, statement)) => (opened.push(view), code.extend(statement)).1,
                None => code.extend(plain(&statements[..1])),
            }
            statements = &statements[1..];
        }
        if opened.is_empty() {
            code.extend(plain(statements));
            return code;
        }
        let bindings =
            opened.iter().map(|Opened { pattern, elements, .. }| quote!(let #pattern = #elements;));
        let rest = self.either_copy(statements, Vec::new());
        let counted = self.counted(statements, &opened, Vec::new());
        code.extend(self.choice(&opened, quote!(#(#bindings)* #rest), counted));
        code
    }

    pub fn choice(&self, opened: &[Opened], plain: TokenStream, counted: TokenStream) -> TokenStream {
        let (runtime, origins, plain) = (self.site.runtime(), origins_of(opened), self.in_own_braces(plain));
        quote_spanned! {self.site.span=>
            if !#runtime::is_observed(#origins) #plain else { #counted }
        }
    }

    /// Whether the result may hide a counted slice in a trait object, which would use it after counting has ended.
    fn may_hide_slice(&self) -> bool {
        mentions(&self.item.block, &["Box", "Rc", "Arc"])
            && !self.item.sig.output.to_token_stream().to_string().contains('&')
    }

    /// Gives `output` the types of the counted copy. Returns the expression that turns its `_value` into plain
    /// references, if the result borrows from a slice.
    fn count_output(&self, output: &mut ReturnType) -> Option<TokenStream> {
        let (span, aram, runtime) = (self.site.span, self.site.aram, self.site.runtime());
        let ReturnType::Type(_, ty) = output else { return None };
        self.sources().convert(ty, self.site, &mut |ty: &mut Type, Borrowed { sources, form }| {
            let element = &sources[0].element;
            *ty = match form {
                Form::Slice => parse_quote!(&#runtime::Counted<#element>),
                Form::SliceMut => parse_quote!(&mut #runtime::Counted<#element>),
                Form::ElementMut => parse_quote!(#runtime::Mut<'_, #element>),
            };
            match form {
                Form::Slice => quote_spanned!(span=> #aram::AsSlice::__aram_open(_value).0),
                Form::SliceMut => quote_spanned!(span=> #aram::AsMutSlice::__aram_open_mut(_value).0),
                Form::ElementMut => quote_spanned!(span=> _value.__aram_uncounted()),
            }
        })
    }

    /// Runs the counted copy of `statements` after those that are `first`, and gives its result in plain references.
    pub fn counted(&self, statements: &[Stmt], opened: &[Opened], mut first: Vec<Stmt>) -> TokenStream {
        let (site, span, runtime) = (self.site, self.site.span, self.site.runtime());
        // Behind a view in the plain copy, the parameters are plain slices.
        let has_parameters = opened.iter().any(|it| it.number < self.item.sig.inputs.len());
        let mut output = self.item.sig.output.clone();
        let plain = if has_parameters { self.count_output(&mut output) } else { None };
        let limit = site.name("limit", 0);
        let limit = self.may_hide_slice().then_some(&limit);

        let mut marker = Marker::new(self, if has_parameters { &self.slices } else { &[] }, plain.is_some());
        first.extend(marker.bind_parameters(opened));
        first.extend(opened.iter().map(|slice| slice.counted(limit, site)));

        // What follows a later view runs while that is observed too.
        let mut body: Block = parse_quote!({ #(#statements)* });
        for position in (0..statements.len()).rev() {
            let Some((view, open)) = self.open_view(&statements[position..]) else { continue };
            let (rest, origin, bind) =
                (body.stmts.split_off(position + 1), &view.origin, view.counted(limit, site));
            let nested: Vec<Stmt> =
                parse_quote_spanned!(span=> #open (#origin, ()).register(|| #output { #bind #(#rest)* }));
            body.stmts.splice(position.., nested);
        }
        marker.visit_block_mut(&mut body);
        rewrite_copy(&mut body, &self.item.sig, Mode::Counted, site.aram);

        // The compiler prints this name if a slice outlives the call.
        let local = Ident::new("counting_ends_with_the_call_so_use_aram_profile", self.item.sig.ident.span());
        let limit = limit.map(|limit| quote!(let #local = (); let #limit = &#local;));
        let (statements, origins) = (body.stmts, origins_of(opened));
        let block = self.in_own_braces(quote!(#(#first)* #(#statements)*));
        // A copy of a helper is counted whatever its slices are.
        let run = if self.elements.is_empty() { quote!(count) } else { quote!(register) };
        let plain = plain.unwrap_or_else(|| quote_spanned!(span=> _value));
        quote_spanned! {span=>
            use #runtime::{BoundCopy as _, BoundOther as _, Origins as _, Unchanged as _};
            #limit
            // The plain copy gets the lints.
            #[allow(clippy::all, clippy::pedantic)]
            let _value = #origins.#run(|| #output #block);
            #plain
        }
    }
}
