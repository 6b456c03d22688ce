//! Charges a `&T` by its fields, where the code that receives it uses nothing else.
//!
//! A plain `&T` can go anywhere, so it is read whole when it is made. Here it is replaced by an `Unread`, through
//! which each field is read when it is used.

use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{parse_quote_spanned, Block, Expr, ExprForLoop, ExprMethodCall, Ident, Local, Macro, Pat, Stmt};

use super::bindings::Holds;
use super::Marker;
use crate::iterators::SKIPPING;
use crate::names::{count_mentions, is_among};
use crate::place::{as_name, bare, dereferenced, Place};
use crate::std_macros;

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
type Consumer<'e> = (Pat, &'e mut Expr);

fn consumer_in(call_arguments: Option<&mut Expr>) -> Option<Consumer<'_>> {
    let Expr::Closure(closure) = call_arguments? else { return None };
    Some((closure.inputs.last()?.clone(), &mut closure.body))
}

/// Lets `rewrite` have `statements` as one expression.
fn as_expression(statements: &mut [Stmt], rewrite: impl FnOnce(&mut Expr)) {
    let block = Block { brace_token: Default::default(), stmts: statements.to_vec() };
    let mut expr = Expr::Block(syn::ExprBlock { attrs: Vec::new(), label: None, block });
    rewrite(&mut expr);
    let Expr::Block(rewritten) = expr else { unreachable!("only uses of variables are rewritten") };
    statements.clone_from_slice(&rewritten.block.stmts);
}

impl Marker<'_> {
    /// Leaves the element of `let r = &a[i];` unread, if the statements after it use only its fields.
    pub fn defer_read(&self, statements: &mut [Stmt]) {
        let [Stmt::Local(Local { pat, init: Some(init), .. }), later @ ..] = statements else { return };
        let Some(unread) = self.unread_element(&init.expr) else { return };
        as_expression(later, |scope| {
            if self.read_by_fields(vec![(pat.clone(), scope)]) {
                *init.expr = unread;
            }
        });
    }

    /// Leaves the items of a loop unread where it can.
    pub fn defer_reads_of_loop(&self, it: &mut ExprForLoop) {
        as_expression(&mut it.body.stmts, |body| {
            self.defer_reads(&mut it.expr, vec![(*it.pat.clone(), body)])
        });
    }

    /// If `call` is the end of the items of its receiver, leaves them unread where it can.
    pub fn defer_reads_for(&self, call: &mut ExprMethodCall) {
        if call.method == "count" {
            self.defer_reads(&mut call.receiver, Vec::new());
        } else if let (true, Some(consumer)) =
            (is_among(&call.method, CONSUMING), consumer_in(call.args.last_mut()))
        {
            self.defer_reads(&mut call.receiver, vec![consumer]);
        }
    }

    /// Leaves the items of `source` unread, if `consumers` are all that get them, and use only their fields.
    fn defer_reads<'e>(&self, source: &'e mut Expr, mut consumers: Vec<Consumer<'e>>) {
        let (site, user) = (self.site(source), source.span());
        let is_iter = matches!(source, Expr::MethodCall(call) if call.method == "iter");
        if is_iter || self.bindings.is_shared_parameter(source) {
            if self.bindings.of(source) > Holds::Nothing && self.read_by_fields(consumers) {
                let items =
                    if is_iter { source.clone() } else { parse_quote_spanned!(user=> (#source).iter()) };
                *source = site.converted(user, items, "__aram_unread");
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
            name if SKIPPING.contains(&name) => self.defer_reads(&mut call.receiver, consumers),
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
    pub fn unread_element(&self, borrow: &Expr) -> Option<Expr> {
        let Expr::Reference(reference) = borrow else { return None };
        let Expr::Index(element) = &*reference.expr else { return None };
        let (slice, index) = (&element.expr, &element.index);
        (reference.mutability.is_none()
            && self.bindings.is_parameter(slice)
            && !Place::new(&reference.expr).ends_in_range())
        .then(|| parse_quote_spanned!(element.bracket_token.span.join()=> #slice.__aram_unread_at(#index)))
    }

    /// Rewrites the uses in `consumers`, if there are some and all are of fields.
    fn read_by_fields(&self, consumers: Vec<Consumer<'_>>) -> bool {
        let (mut rewritten, mut total) = (Vec::new(), 0);
        for (pattern, body) in consumers {
            let name = match &pattern {
                Pat::Wild(_) => continue,
                Pat::Ident(it) if it.by_ref.is_none() && it.subpat.is_none() => &it.ident,
                _ => return false,
            };
            let (mut uses, mut copy) =
                (FieldUses { marker: self, name, count: 0, same_named_fields: 0 }, body.clone());
            uses.visit_expr_mut(&mut copy);
            if uses.count + uses.same_named_fields != count_mentions(body, name) {
                return false;
            }
            total += uses.count;
            rewritten.push((body, copy));
        }
        rewritten.into_iter().for_each(|(body, copy)| *body = copy);
        total > 0
    }
}

/// Rewrites and counts the uses of a variable that read only a field of it.
struct FieldUses<'a> {
    marker: &'a Marker<'a>,
    name: &'a Ident,
    count: usize,
    same_named_fields: usize,
}

impl VisitMut for FieldUses<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        // A closure would capture the variable, where the user's captures the field.
        if !matches!(expr, Expr::Closure(_)) {
            visit_mut::visit_expr_mut(self, expr);
        }
        match expr {
            Expr::Field(syn::ExprField { base, .. }) | Expr::Index(syn::ExprIndex { expr: base, .. }) => {
                let variable = dereferenced(base).unwrap_or(bare(base));
                if as_name(variable) == Some(self.name) {
                    self.count += 1;
                    **base = Place::alone(variable, self.marker.site(variable));
                }
            }
            // A function under the attribute counts its accesses to a row itself.
            Expr::Call(call) => {
                let rows = self.marker.callee(&call.func).slices();
                self.count +=
                    rows.iter().filter(|&&at| call.args.get(at).and_then(as_name) == Some(self.name)).count();
            }
            _ => {}
        }
    }

    /// A field of the same name is no use of the variable, but is among the mentions.
    fn visit_member_mut(&mut self, member: &mut syn::Member) {
        self.same_named_fields +=
            usize::from(matches!(member, syn::Member::Named(name) if name == self.name));
    }

    fn visit_field_value_mut(&mut self, field: &mut syn::FieldValue) {
        self.visit_expr_mut(&mut field.expr);
    }

    fn visit_field_pat_mut(&mut self, _: &mut syn::FieldPat) {}

    fn visit_macro_mut(&mut self, invocation: &mut Macro) {
        std_macros::visit_arguments(self, invocation);
    }
}
