//! Passes arguments. An element that goes to other code is lent to it, unless that code is known to count for itself.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{parse_quote_spanned, Expr, ExprCall, Ident, Token};

use super::bindings::{self, Holds};
use super::callee::{is_written_by, may_take_row, Callee, READING};
use super::declarations::is_empty_slice;
use super::places::passed_again;
use super::Marker;
use crate::effects::is_constructor;
use crate::idioms;
use crate::names::{is_among, names_in};
use crate::slices::helpers::takes_element;

/// These take an iterator, or keep the reference.
const KEEPING: &[&str] = &["chain", "drop", "push", "zip"];

impl Marker<'_> {
    /// Visits an argument that may be one element. Returns whether it is.
    fn visit_element(&mut self, argument: &mut Expr) -> bool {
        let is_own_field = matches!(argument, Expr::Field(_)) && self.bindings.is_in_one_element(argument);
        if matches!(argument, Expr::Path(_) | Expr::Field(_)) && !is_own_field {
            *argument = passed_again(argument, self.site(argument));
            return true;
        }
        let is_element = bindings::is_element(argument);
        self.visit_expr_mut(argument);
        is_element
    }

    /// `given` is the receiver, if it is a method that is called. Returns the copy of a helper that must stand at the call.
    pub fn visit_arguments(
        &mut self,
        arguments: &mut Punctuated<Expr, Token![,]>,
        name: &mut Ident,
        callee: &Callee,
        given: Option<&Expr>,
    ) -> Option<TokenStream> {
        let (slices, mut elements, user) = (callee.slices(), Vec::new(), name.span());
        for (position, argument) in arguments.iter_mut().enumerate() {
            let (holds, site) = (self.bindings.of(argument), self.site(argument));
            let (span, runtime, takes_row) = (site.span, site.runtime(), slices.contains(&position));
            let as_row = |argument: &Expr| site.converted(user, argument, "__aram_row");
            if let Expr::Closure(closure) = argument {
                self.visit_closure(closure, given);
            } else if let Some(mut row) = self.unread_element(argument).filter(|_| takes_row) {
                self.visit_expr_mut(&mut row);
                *argument = as_row(&row);
            } else if takes_row
                && (holds == Holds::ElementMut || holds == Holds::Slice && matches!(argument, Expr::Path(_)))
            {
                if self.visit_element(argument) {
                    *argument = as_row(argument);
                }
            } else if holds != Holds::ElementMut || is_among(name, KEEPING) {
                let is_refused = holds > Holds::Nothing
                    && callee.takes_plain_slice(position)
                    && !is_among(name, READING)
                    && self.bindings.is_parameter(argument);
                if is_refused {
                    *argument = parse_quote_spanned!(span=> #runtime::uncounted(#argument));
                } else if !is_empty_slice(argument) {
                    self.visit_expr_mut(argument);
                }
            } else if !self.visit_element(argument) {
                // An iterator or a tuple of elements goes as it is.
            } else if callee
                .counted()
                .is_some_and(|it| takes_element(&it.item, position + callee.skipped) && self.can_copy(it))
            {
                elements.push(position + callee.skipped);
                *argument = parse_quote_spanned!(span=> #runtime::Mut::from(#argument));
            } else {
                let is_written = callee.neighbour.is_none() && is_written_by(name);
                let mut lend = |method, first: TokenStream| {
                    let arguments = quote_spanned!(span=> #first, &mut #runtime::None);
                    *argument = site.outgoing(user, &argument, method, arguments);
                };
                if callee.neighbour.is_none() && may_take_row(name) {
                    lend("__aram_lend_row", quote_spanned!(span=> 0));
                }
                lend("__aram_lend", quote_spanned!(span=> #is_written));
            }
        }
        self.call_copy(callee.counted().filter(|_| !elements.is_empty())?, elements, name)
    }

    pub fn visit_call(&mut self, call: &mut ExprCall) {
        let (path, callee, is_constructor) =
            (names_in(&call.func), self.callee(&call.func), is_constructor(call));
        // A pointer would outlive a loan, so these get none, and do not compile.
        let makes_pointer = path.iter().any(|it| it == "NonNull")
            || path.windows(2).any(|it| it[0] == "ptr" && it[1] == "from_mut");
        let (Expr::Path(function), false) = (&mut *call.func, is_constructor || makes_pointer) else {
            return visit_mut::visit_expr_call_mut(self, call);
        };
        let name = &mut function.path.segments.last_mut().expect("a path has a segment").ident;
        let copy = self.visit_arguments(&mut call.args, name, &callee, None);
        let reads_all = is_among(name, READING) || name == "from_utf8" && path.iter().any(|it| it == "str");
        if let Some(source) = call.args.last_mut().filter(|_| reads_all) {
            idioms::accept_array(source, name, self.function.site.aram);
        }
        if let Some(copy) = copy {
            let function = &call.func;
            *call.func = Expr::Verbatim(quote_spanned!(function.span()=> ({ #copy #function })));
        }
    }
}
