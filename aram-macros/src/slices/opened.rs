//! The slices that a body works on, and the statements that take them out of arrays.

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned, ToTokens};
use syn::{parse_quote_spanned, Expr, Ident, Pat, Stmt};

use crate::generated::Site;

/// A slice that each copy of the body gets under the user's name: a parameter, or an array's `as_std`.
pub struct Opened {
    pub pattern: Pat,
    pub is_mutable: bool,
    /// A parameter's position. A view has a number past those.
    pub number: usize,
    pub elements: Ident,
    pub origin: Ident,
}

impl Opened {
    pub fn new(pattern: &Pat, is_mutable: bool, site: Site<'_>, number: usize) -> Self {
        let (elements, origin) = (site.name("elements", number), origin_name(site, number));
        Self { pattern: pattern.clone(), is_mutable, number, elements, origin }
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

    /// Binds the pattern to a counted slice, whose borrow ends with the reference `limit` if there is one.
    pub fn counted(&self, limit: Option<&Ident>, site: Site<'_>) -> Stmt {
        let (Self { pattern, elements, .. }, runtime) = (self, site.runtime());
        let (access, until) = (if self.is_mutable { "_mut" } else { "" }, limit.map_or("", |_| "_until"));
        let (new, limit) = (format_ident!("new{access}{until}", span = site.span), limit.into_iter());
        parse_quote_spanned!(site.span=> let #pattern = #runtime::Counted::#new(#elements #(, #limit)*);)
    }
}

/// The variable that says where the slice with this `number` comes from.
pub fn origin_name(site: Site<'_>, number: usize) -> Ident {
    site.name("origin", number)
}

/// The pattern and the array of `let pattern = array.as_std();`, and whether it is `as_std_mut`.
pub fn view_of(statement: &Stmt) -> Option<(&Pat, &Expr, bool)> {
    let Stmt::Local(local) = statement else { return None };
    let Expr::MethodCall(call) = &*local.init.as_ref()?.expr else { return None };
    let pattern = if let Pat::Type(typed) = &local.pat { &*typed.pat } else { &local.pat };
    (call.method == "as_std" || call.method == "as_std_mut")
        .then(|| (pattern, &*call.receiver, call.method == "as_std_mut"))
}

pub fn has_views(statements: &[Stmt]) -> bool {
    statements.iter().any(|statement| view_of(statement).is_some())
}

/// The origins as nested pairs, which is how the run time takes them.
pub fn origins_of(opened: &[Opened]) -> TokenStream {
    opened.iter().rfold(quote!(()), |rest, Opened { origin, .. }| quote!((#origin, #rest)))
}
