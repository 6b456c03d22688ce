//! The two copies of a body, and the choice between them.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned, ToTokens};
use syn::{
    parse_quote, parse_quote_spanned, visit::Visit, visit_mut::VisitMut, Block, Expr, FnArg, Ident, Pat,
    ReturnType, Stmt, Type,
};

use super::{
    bindings::{Bindings, Holds},
    function::Function,
    patterns::{Capitals, Parts},
    references::References,
    returns::{Borrowed, Form},
};
use crate::{attribute::rewrite_body, effects::names_in, generated::Site, rewrite::Mode};

/// A slice that each copy of the body gets under the user's name: a parameter, or an array's `as_std`.
pub struct Opened {
    pattern: Pat,
    is_mutable: bool,
    pub elements: Ident,
    pub origin: Ident,
}

impl Opened {
    pub fn new(pattern: Pat, is_mutable: bool, site: Site<'_>, number: usize) -> Self {
        Self {
            pattern,
            is_mutable,
            elements: site.name("elements", number),
            origin: site.name("origin", number),
        }
    }

    /// Takes the elements and the origin of `array`. Unless its type `is_exact`, it is dereferenced as a receiver is.
    pub fn statement(&self, array: impl ToTokens, is_exact: bool, site: Site<'_>) -> TokenStream {
        let (Self { elements, origin, .. }, span, aram) = (self, site.span, site.aram);
        let (kind, method, borrow) = match self.is_mutable {
            true => (quote!(#aram::AsMutSlice), quote!(__aram_open_mut), quote!(&mut)),
            false => (quote!(#aram::AsSlice), quote!(__aram_open), quote!(&)),
        };
        let call = match is_exact {
            true => quote_spanned!(span=> #kind::#method(#borrow #array)),
            false => quote_spanned!(span=> { use #kind as _; (#array).#method() }),
        };
        quote_spanned!(span=> let (#elements, #origin) = #call;)
    }

    fn holds(&self) -> Holds {
        if self.is_mutable {
            Holds::SliceMut
        } else {
            Holds::Slice
        }
    }

    /// Binds the pattern to a counted slice, whose borrow ends with the reference `limit` if there is one.
    fn counted(&self, limit: Option<&Ident>, site: Site<'_>) -> Stmt {
        let (Self { pattern, elements, .. }, runtime) = (self, site.runtime());
        let new = format!(
            "new{}{}",
            if self.is_mutable { "_mut" } else { "" },
            if limit.is_some() { "_until" } else { "" }
        );
        let (new, limit) = (Ident::new(&new, site.span), limit.into_iter());
        parse_quote_spanned!(site.span=> let #pattern = #runtime::Counted::#new(#elements #(, #limit)*);)
    }
}

/// The pattern and the array of `let pattern = array.as_std();`, and whether it is `as_std_mut`.
pub fn view_of(statement: &Stmt) -> Option<(&Pat, &Expr, bool)> {
    let Stmt::Local(local) = statement else { return None };
    let Expr::MethodCall(call) = &*local.init.as_ref()?.expr else { return None };
    let pattern = if let Pat::Type(typed) = &local.pat { &*typed.pat } else { &local.pat };
    (call.method == "as_std" || call.method == "as_std_mut")
        .then(|| (pattern, &*call.receiver, call.method == "as_std_mut"))
}

fn origins_of(opened: &[Opened]) -> TokenStream {
    opened.iter().rfold(quote!(()), |rest, Opened { origin, .. }| quote!((#origin, #rest)))
}

impl Function<'_> {
    /// If the first of `statements` is a view, returns that and the statement that opens it.
    fn open_view(&self, statements: &[Stmt]) -> Option<(Opened, TokenStream)> {
        let (pattern, array, is_mutable) = view_of(statements.first()?)?;
        let opened = Opened::new(
            pattern.clone(),
            is_mutable,
            self.site,
            self.item.sig.inputs.len() + statements.len(),
        );
        let statement = opened.statement(array, false, self.site);
        Some((opened, statement))
    }

    /// Runs `statements` with the slices that are `opened`. The choice of a copy waits for later views, for as long as no
    /// statement uses one of those slices.
    pub fn either_copy(&self, mut statements: &[Stmt], mut opened: Vec<Opened>) -> TokenStream {
        let mut code = TokenStream::new();
        let add_plain = |code: &mut TokenStream, statements: &[Stmt]| {
            code.extend(
                self.plain(&parse_quote!({ #(#statements)* })).stmts.iter().map(Stmt::to_token_stream),
            );
        };
        while statements.iter().any(|statement| view_of(statement).is_some()) {
            let used = names_in(statements[0].to_token_stream());
            if opened
                .iter()
                .flat_map(|it| Parts::of(&it.pattern).names)
                .any(|name| used.contains(&name.ident))
            {
                break;
            }
            match self.open_view(statements) {
                Some((view, statement)) => (opened.push(view), code.extend(statement)).1,
                None => add_plain(&mut code, &statements[..1]),
            }
            statements = &statements[1..];
        }
        if opened.is_empty() {
            add_plain(&mut code, statements);
            return code;
        }
        let bindings =
            opened.iter().map(|Opened { pattern, elements, .. }| quote!(let #pattern = #elements;));
        let rest = self.either_copy(statements, Vec::new());
        code.extend(self.choice(
            &opened,
            quote!(#(#bindings)* #rest),
            self.counted(statements, &opened, Vec::new()),
        ));
        code
    }

    /// The user's braces keep a block the user's in the eyes of lints, and give it their edition's order of drops.
    pub fn in_own_braces(&self, code: TokenStream) -> TokenStream {
        let mut block = TokenStream::new();
        self.item.block.brace_token.surround(&mut block, |inside| inside.extend(code));
        block
    }

    pub fn choice(&self, opened: &[Opened], plain: TokenStream, counted: TokenStream) -> TokenStream {
        let (runtime, origins, plain) = (self.site.runtime(), origins_of(opened), self.in_own_braces(plain));
        quote_spanned! {self.site.span=>
            if !#runtime::is_observed(#origins) #plain else { #counted }
        }
    }

    /// Whether the result may hide a counted slice in a trait object, which would use it when nobody listens.
    fn may_hide_slice(&self) -> bool {
        names_in(self.item.block.to_token_stream())
            .iter()
            .any(|name| ["Box", "Rc", "Arc"].iter().any(|it| name == it))
            && !self.item.sig.output.to_token_stream().to_string().contains('&')
    }

    /// Runs the counted copy of `statements` after those that are `first`, and gives its result in plain references.
    pub fn counted(&self, statements: &[Stmt], opened: &[Opened], mut first: Vec<Stmt>) -> TokenStream {
        let (site, span, aram, runtime) = (self.site, self.site.span, self.site.aram, self.site.runtime());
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
        let has_parameters = self
            .slices
            .first()
            .zip(opened.first())
            .is_some_and(|(slice, opened)| opened.origin == site.name("origin", slice.position));
        let plain = match &mut output {
            ReturnType::Type(_, ty) if has_parameters => self.sources().convert(ty, site, &mut convert),
            _ => None,
        };
        let limit = site.name("limit", 0);
        let limit = self.may_hide_slice().then_some(&limit);

        let mut references = References {
            aram,
            caller: &self.item,
            around: self.around.clone(),
            bindings: Bindings::default(),
            capitals: Capitals::default(),
            twins: &mut self.twins.borrow_mut(),
            elements: self
                .slices
                .iter()
                .filter(|_| has_parameters)
                .map(|slice| slice.element.clone())
                .collect(),
            returns_slice: plain.is_some(),
        };
        references.capitals.visit_block(&self.item.block);
        for (position, input) in self.item.sig.inputs.iter().enumerate() {
            let FnArg::Typed(typed) = input else { continue };
            let holds = if self.elements.contains(&position) { Holds::OneElement } else { Holds::Nothing };
            first.extend(references.bind(&mut typed.pat.clone(), (holds, None)).concat());
        }
        for slice in opened {
            references.bindings.bind(&slice.pattern, slice.holds());
            first.push(slice.counted(limit, site));
        }
        references.bindings.parameters = references.bindings.variables.len();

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
        references.visit_block_mut(&mut body);
        rewrite_body(&mut body, &self.item.sig, Mode::Counted, aram);

        // The compiler prints this name if a slice outlives the call.
        let local = Ident::new("counting_ends_with_the_call_so_use_aram_profile", self.item.sig.ident.span());
        let limit = limit.map(|limit| quote!(let #local = (); let #limit = &#local;));
        let (statements, origins) = (body.stmts, origins_of(opened));
        let block = self.in_own_braces(quote!(#(#first)* #(#statements)*));
        // A twin is counted whatever its slices are.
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
