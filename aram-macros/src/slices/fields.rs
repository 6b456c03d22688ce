//! Charges a `&T` by its fields, where the code that receives it uses nothing else.
//!
//! A plain `&T` can go anywhere, so it is read whole when it is made. Here it is replaced by an `Unread`, through
//! which each field is read when it is used.

use quote::ToTokens;
use syn::{
    parse_quote_spanned,
    spanned::Spanned,
    visit_mut::{self, VisitMut},
    Expr, ExprMethodCall, Ident, Macro, Pat, UnOp,
};

use super::references::References;
use crate::{
    effects::names_in,
    place::{bare, Place},
    std_macros,
};

/// The methods of an iterator that give each item to their closure, and to nothing else.
pub const CONSUMING: &[&str] = &[
    "all",
    "any",
    "filter_map",
    "find_map",
    "flat_map",
    "fold",
    "for_each",
    "map",
    "map_while",
    "position",
    "rposition",
    "try_fold",
    "try_for_each",
];
/// Those that show each item to their closure, and pass it on.
const INSPECTING: &[&str] = &["filter", "inspect", "skip_while", "take_while"];

/// A pattern that receives items, and the code in which it is bound.
pub type Consumer<'e> = (Pat, &'e mut Expr);

fn consumer_in(call_arguments: Option<&mut Expr>) -> Option<Consumer<'_>> {
    let Expr::Closure(closure) = call_arguments? else { return None };
    Some((closure.inputs.last()?.clone(), &mut closure.body))
}

impl References<'_> {
    /// If `call` is the end of the items of its receiver, leaves them unread where it can.
    pub(super) fn defer_reads_for(&self, call: &mut ExprMethodCall) {
        if call.method == "count" {
            self.defer_reads(&mut call.receiver, Vec::new());
        } else if CONSUMING.iter().any(|name| call.method == name) {
            if let Some(consumer) = consumer_in(call.args.last_mut()) {
                self.defer_reads(&mut call.receiver, vec![consumer]);
            }
        }
    }

    /// Leaves the items of `source` unread, if `consumers` are all that get them, and use only their fields.
    pub(super) fn defer_reads<'e>(&self, source: &'e mut Expr, mut consumers: Vec<Consumer<'e>>) {
        let (site, user) = (self.site(source), source.span());
        let is_iter = matches!(source, Expr::MethodCall(call) if call.method == "iter");
        if is_iter || self.bindings.is_shared_parameter(source) {
            if self.bindings.of(source) > super::bindings::Holds::Nothing && self.read_by_fields(consumers) {
                let items =
                    if is_iter { source.clone() } else { parse_quote_spanned!(user=> (#source).iter()) };
                *source = site.outgoing(user, items, "__aram_unread", Default::default());
            }
            return;
        }
        let Expr::MethodCall(call) = source else { return };
        let mut follow = |position: usize, source: &mut Expr| {
            let parts = consumers.iter_mut().map(|(pattern, body)| match pattern {
                Pat::Tuple(pair) if pair.elems.len() == 2 => {
                    Some((pair.elems[position].clone(), &mut **body))
                }
                _ => None,
            });
            parts.collect::<Option<_>>().into_iter().for_each(|parts| self.defer_reads(source, parts));
        };
        match call.method.to_string().as_str() {
            "enumerate" => follow(1, &mut call.receiver),
            "zip" => {
                follow(0, &mut call.receiver);
                call.args.iter_mut().for_each(|other| follow(1, other));
            }
            "rev" | "skip" | "take" | "step_by" => self.defer_reads(&mut call.receiver, consumers),
            name if INSPECTING.contains(&name) => {
                if let Some(consumer) = consumer_in(call.args.last_mut()) {
                    consumers.push(consumer);
                    self.defer_reads(&mut call.receiver, consumers);
                }
            }
            _ => {}
        }
    }

    /// `&a[i]` with nothing read, if `a` is a parameter.
    pub(super) fn unread_element(&self, borrow: &Expr) -> Option<Expr> {
        let Expr::Reference(reference) = borrow else { return None };
        let Expr::Index(element) = &*reference.expr else { return None };
        let (slice, index) = (&element.expr, &element.index);
        (reference.mutability.is_none()
            && self.bindings.is_parameter(slice)
            && !Place::new(&reference.expr).ends_in_range())
        .then(|| parse_quote_spanned!(element.bracket_token.span.join()=> #slice.__aram_unread_at(#index)))
    }

    /// Rewrites the uses in `consumers`, if there are some and all are of fields.
    pub(super) fn read_by_fields(&self, consumers: Vec<Consumer<'_>>) -> bool {
        let (mut rewritten, mut total) = (Vec::new(), 0);
        for (pattern, body) in consumers {
            let name = match &pattern {
                Pat::Wild(_) => continue,
                Pat::Ident(it) if it.by_ref.is_none() && it.subpat.is_none() => &it.ident,
                _ => return false,
            };
            let (mut uses, mut copy) =
                (Uses { references: self, name, count: 0, namesakes: 0 }, body.clone());
            uses.visit_expr_mut(&mut copy);
            if uses.count + uses.namesakes
                != names_in(body.to_token_stream()).iter().filter(|it| *it == name).count()
            {
                return false;
            }
            total += uses.count;
            rewritten.push((body, copy));
        }
        rewritten.into_iter().for_each(|(body, copy)| *body = copy);
        total > 0
    }
}

struct Uses<'a> {
    references: &'a References<'a>,
    name: &'a Ident,
    count: usize,
    namesakes: usize,
}

impl Uses<'_> {
    fn is_it(&self, expr: &Expr) -> bool {
        matches!(expr, Expr::Path(path) if path.path.is_ident(self.name))
    }
}

impl VisitMut for Uses<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        // A closure would capture the variable, where the user's captures the field.
        if !matches!(expr, Expr::Closure(_)) {
            visit_mut::visit_expr_mut(self, expr);
        }
        match expr {
            Expr::Field(syn::ExprField { base, .. }) | Expr::Index(syn::ExprIndex { expr: base, .. }) => {
                let variable = match bare(base) {
                    Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => &unary.expr,
                    variable => variable,
                };
                if self.is_it(variable) {
                    self.count += 1;
                    **base = Place::alone(variable, self.references.site(variable));
                }
            }
            // A function under the attribute counts its accesses to a row itself.
            Expr::Call(call) => {
                let rows = self.references.callee(&call.func).slices();
                self.count +=
                    rows.iter().filter(|&&at| call.args.get(at).is_some_and(|it| self.is_it(it))).count();
            }
            _ => {}
        }
    }

    /// A field of the same name is no use of the variable, but is among the mentions.
    fn visit_member_mut(&mut self, member: &mut syn::Member) {
        self.namesakes += usize::from(matches!(member, syn::Member::Named(name) if name == self.name));
    }

    fn visit_field_value_mut(&mut self, field: &mut syn::FieldValue) {
        self.visit_expr_mut(&mut field.expr);
    }

    fn visit_field_pat_mut(&mut self, _: &mut syn::FieldPat) {}

    fn visit_macro_mut(&mut self, invocation: &mut Macro) {
        std_macros::visit_arguments(self, invocation);
    }
}
