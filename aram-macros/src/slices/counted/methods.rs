//! Method calls. A receiver that is an element is lent to a method that may change it.

use quote::{quote_spanned, ToTokens};
use syn::spanned::Spanned;
use syn::visit_mut::VisitMut;
use syn::{parse_quote_spanned, Expr, ExprMethodCall};

use super::bindings::{self, Holds};
use super::callee::{is_written_by, Callee, READING};
use super::declarations::Infer;
use super::fields::CONSUMING;
use super::Marker;
use crate::idioms;
use crate::names::is_among;
use crate::place::{as_name, bare, Place};
use crate::read::Usage;
use crate::slices::patterns::rebind;

/// Methods that take `&mut self` and have a result. Any method whose result is dropped may be one too.
const CHANGING: &[&str] = &["get_or_insert", "insert", "next", "pop", "remove", "replace", "take"];

impl Marker<'_> {
    pub fn visit_method_call(&mut self, call: &mut ExprMethodCall, is_statement: bool) {
        self.defer_reads_for(call);
        let (holds, given) = (self.bindings.of_root(&call.receiver), (*call.receiver).clone());
        self.visit_receiver(call, is_statement);
        if let Some(types) = call.turbofish.as_mut().filter(|_| holds > Holds::Nothing) {
            Infer(holds).visit_angle_bracketed_generic_arguments_mut(types);
        }
        let is_own = as_name(&given).is_some_and(|name| name == "self");
        let neighbour =
            self.around.find(&call.method, true).filter(|it| is_own && it.item.sig.receiver().is_some());
        let callee = Callee { neighbour, skipped: 1 };
        let takes_elements = holds == Holds::ElementMut && is_among(&call.method, CONSUMING);
        match call.args.first() {
            Some(Expr::Path(it)) if takes_elements && call.args.len() == 1 && !it.path.is_ident("drop") => {
                self.visit_function(&mut call.args[0], &given)
            }
            _ => _ = self.visit_arguments(&mut call.args, &mut call.method, &callee, Some(&given)),
        }
        if is_among(&call.method, READING) && call.args.len() == 1 {
            idioms::accept_array(&mut call.args[0], &call.method, self.function.site.aram);
        }
    }

    /// Visits the `helper` of `given.for_each(helper)`, as if it were `|item| helper(item)`.
    fn visit_function(&mut self, function: &mut Expr, given: &Expr) {
        let (site, user) = (self.site(function), function.span());
        let item = site.name("item", 0);
        let call = quote_spanned!(user=> #function(#item));
        let mut closure = parse_quote_spanned!(site.span=> move |#item| #call);
        self.visit_closure(&mut closure, Some(given));
        // A variable may be an `FnMut`.
        let variable = as_name(function).filter(|name| self.bindings.has(name));
        let rebound = variable.into_iter().flat_map(|name| rebind(name, name));
        *function = parse_quote_spanned!(site.span=> { #(#rebound)* #closure });
    }

    fn visit_receiver(&mut self, call: &mut ExprMethodCall, is_statement: bool) {
        let (holds, site, name) =
            (self.bindings.of_root(&call.receiver), self.site(&call.receiver), call.method.to_string());
        let (place, usage, user) =
            (Place::new(&call.receiver), Usage::of_receiver(&call.method), call.method.span());
        let (is_row, receiver) = (usage == Usage::Change, &mut *call.receiver);
        let is_place = matches!(bare(&place.root), Expr::Path(_) | Expr::Unary(_));
        let is_element = holds == Holds::ElementMut && is_place
            || holds == Holds::SliceMut && !place.element_levels().is_empty();
        // Numbers have a `rotate_left` too, with a result.
        let changes = is_row && !name.starts_with("rotate")
            || is_statement
            || CHANGING.contains(&&*name)
            || name.ends_with("_assign");
        let consumes = ["for_each", "take"].contains(&&*name) && !call.args.is_empty();
        let mut is_lent = is_element && changes && !consumes;
        if is_lent {
            let is_variable = matches!(bare(receiver), Expr::Path(_));
            *receiver = parse_quote_spanned!(site.span=> &mut #receiver);
            match is_variable {
                true => *receiver = site.converted(user, &receiver, "__aram_receiver"),
                false => self.visit_expr_mut(receiver),
            }
            if is_row {
                *receiver = site.converted(user, &receiver, "__aram_row");
            }
        } else if is_element && matches!((usage, &*receiver), (Usage::Measure(_), Expr::Path(_))) {
            *receiver = Place::alone(receiver, site);
        } else if matches!(bare(receiver), Expr::Field(field) if matches!(field.member, syn::Member::Unnamed(_)))
            && !self.bindings.is_in_one_element(receiver)
        {
            self.visit_operands(receiver);
        } else {
            is_lent = holds == Holds::ElementMut && changes && bindings::is_element(receiver);
            self.visit_expr_mut(receiver);
        }
        if is_lent {
            let is_written = is_written_by(&call.method).to_token_stream();
            *receiver = site.outgoing(user, &receiver, "__aram_lend_receiver", is_written);
        }
    }
}
