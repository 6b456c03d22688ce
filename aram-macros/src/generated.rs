//! The spans, names and small pieces that generated code is made of.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote_spanned, ToTokens};
use syn::spanned::Spanned;
use syn::{parse_quote_spanned, Attribute, Expr, Ident, Path};

/// A span that reports errors at the user's tokens, yet hides its names from the user's code and
/// marks its tokens as generated, which keeps lints away.
pub fn generated_at(user: Span) -> Span {
    Span::mixed_site().located_at(user)
}

/// Where code is being generated.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub span: Span,
    /// The path of the aram crate.
    pub aram: &'a Path,
}

impl<'a> Site<'a> {
    pub fn at(user: &impl Spanned, aram: &'a Path) -> Self {
        Self { span: generated_at(user.span()), aram }
    }

    /// The path of the macro's run-time half.
    pub fn runtime(self) -> TokenStream {
        let aram = self.aram;
        quote_spanned!(self.span=> #aram::__private)
    }

    /// A variable that the user's code cannot name.
    pub fn name(self, stem: &str, number: usize) -> Ident {
        format_ident!("_{stem}{number}", span = self.span)
    }

    /// `Outgoing(value).method(arguments)`. It begins and ends with tokens of the `user`'s, so that it has their line in
    /// a profile, and their edition in a chain of `let`s.
    pub fn outgoing(self, user: Span, value: impl ToTokens, method: &str, arguments: TokenStream) -> Expr {
        let (runtime, call) = (self.runtime(), reporting_call(user, method, arguments));
        let wrapped = quote_spanned!(self.span=> #runtime::Outgoing(#value));
        parse_quote_spanned!(user=> (#wrapped) #call)
    }

    /// [`outgoing`](Self::outgoing), with no arguments.
    pub fn converted(self, user: Span, value: impl ToTokens, method: &str) -> Expr {
        self.outgoing(user, value, method, TokenStream::new())
    }

    /// What the first pass over a counted body leaves on an expression, for the rewriter to take off.
    pub fn marker(self) -> Attribute {
        parse_quote_spanned!(self.span=> #[__aram_counted])
    }

    /// A statement that makes `call`. If the call's type has no values, what follows is still
    /// type-checked, but is neither borrow-checked nor compiled. The `match` keeps the compiler from
    /// warning of that, which an `allow` could not do under `forbid`.
    fn gate(self, call: TokenStream) -> TokenStream {
        quote_spanned!(self.span=> match 0u8 { _ => { #call; } })
    }

    /// The value whose type `probe` has. `probe` is type-checked, but never run.
    pub fn inferred_from(self, probe: TokenStream) -> TokenStream {
        let (runtime, never) = (self.runtime(), self.never());
        quote_spanned!(self.span=> (if true { #runtime::inferred() } else { #never #probe }))
    }

    /// A statement that nothing gets past.
    pub fn never(self) -> TokenStream {
        let runtime = self.runtime();
        self.gate(quote_spanned!(self.span=> #runtime::never()))
    }

    /// A statement that only arrays get past.
    pub fn array_only(self, kind: &Ident) -> TokenStream {
        self.gate(quote_spanned!(self.span=> #kind.array_only()))
    }

    /// A statement that only ordinary containers get past.
    pub fn ordinary_only(self, kind: &Ident) -> TokenStream {
        self.gate(quote_spanned!(self.span=> #kind.ordinary_only()))
    }
}

/// Whether these are the attributes of an expression with a [`Site::marker`].
pub fn is_marked(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| attribute.path().is_ident("__aram_counted"))
}

/// `.method(arguments)`, for a method that reports an access. The access is attributed to the name and the
/// parentheses, so they must be the user's.
pub fn reporting_call(user: Span, method: &str, arguments: TokenStream) -> TokenStream {
    let method = Ident::new(method, user);
    quote_spanned!(user=> .#method(#arguments))
}
