//! Functions under the attribute that take an element as `&mut T`.
//!
//! Their signatures must stay, since any `&mut T` may come by a coercion. So a caller that has an element to pass makes a
//! twin of the function, which takes a `Mut` and is counted like the caller itself.

use std::rc::Rc;

use proc_macro2::{Group, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, ToTokens};
use syn::{
    parse_quote,
    visit_mut::{self, VisitMut},
    Expr, FnArg, Ident, ItemFn, Macro, Pat, Stmt, Type, UnOp,
};

use super::{
    function::Function,
    items,
    references::References,
    signature::{self, bare_type},
    surroundings::Neighbour,
};
use crate::{
    effects::names_in,
    place::{bare, Place},
    std_macros,
};

/// How the names of the usual methods of numbers begin. They change nothing.
const OF_NUMBERS: &[&str] = &[
    "abs",
    "checked_",
    "clamp",
    "is_",
    "len",
    "max",
    "min",
    "pow",
    "rotate_",
    "saturating_",
    "sqrt",
    "wrapping_",
];

/// Whether a twin of `function` can take a `Mut` at `position`. If not, the function is lent its element.
pub fn takes_element(function: &ItemFn, position: usize) -> bool {
    let Some(FnArg::Typed(typed)) = function.sig.inputs.iter().nth(position) else { return false };
    let (Pat::Ident(name), Type::Reference(reference)) = (&*typed.pat, bare_type(&typed.ty)) else {
        return false;
    };
    let (body, mut uses) =
        (function.block.to_token_stream(), Uses { name: &name.ident, simple: 0, nearby: 0 });
    uses.visit_block_mut(&mut function.block.clone());
    reference.mutability.is_some()
        && signature::may_be_copy(&reference.elem)
        && signature::is_ordinary(function)
        && !function
            .sig
            .output
            .to_token_stream()
            .to_string()
            .replace("& 'static", "")
            .replace("&'static", "")
            .contains(['&', '\''])
        && uses.simple == uses.mentions_in(&body)
        && !names_in(body.clone()).iter().any(|name| name == "ref")
        && !body.to_string().contains(&format!("{{{}:", name.ident))
        && !items::has_static(body)
}

/// Counts the uses of a `&mut T` that are sure to compile for a `Mut`.
struct Uses<'a> {
    name: &'a Ident,
    simple: usize,
    /// The mentions in the statement or condition, which is as long as a loan lasts.
    nearby: usize,
}

impl Uses<'_> {
    fn mentions_in(&self, code: &impl ToTokens) -> usize {
        names_in(code.to_token_stream()).iter().filter(|name| *name == self.name).count()
    }

    fn is_root_of(&self, place: &Expr) -> bool {
        match bare(&Place::new(place).root) {
            Expr::Unary(unary) => matches!(unary.op, UnOp::Deref(_)) && self.is_root_of(&unary.expr),
            root => matches!(root, Expr::Path(path) if path.path.is_ident(self.name)),
        }
    }

    fn note(&mut self, place: &mut Expr, is_simple: bool) {
        self.simple += usize::from(is_simple && !Place::new(place).ends_in_range());
        crate::place::operands_mut(place).1.into_iter().for_each(|index| self.visit_expr_mut(index));
    }

    fn visit_operand(&mut self, operand: &mut Expr, is_simple: bool) {
        match operand {
            Expr::Reference(it) if it.mutability.is_some() && self.is_root_of(&it.expr) => {
                self.note(&mut it.expr, is_simple)
            }
            Expr::Path(_) if self.is_root_of(operand) => self.note(operand, is_simple),
            _ => self.visit_expr_mut(operand),
        }
    }
}

impl VisitMut for Uses<'_> {
    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        let mentions = match statement {
            Stmt::Expr(Expr::If(it), _) if !matches!(*it.cond, Expr::Let(_)) => self.mentions_in(&it.cond),
            _ => self.mentions_in(statement),
        };
        let outer = std::mem::replace(&mut self.nearby, mentions);
        match statement {
            Stmt::Expr(Expr::MethodCall(call), Some(_)) if self.is_root_of(&call.receiver) => {
                self.note(&mut call.receiver, mentions == 1)
            }
            _ => visit_mut::visit_stmt_mut(self, statement),
        }
        self.nearby = outer;
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Call(call) if !super::bindings::is_constructor(call) => {
                call.args.iter_mut().for_each(|argument| self.visit_operand(argument, self.nearby == 1));
            }
            Expr::MethodCall(call) => {
                match self.is_root_of(&call.receiver) {
                    true => self.note(
                        &mut call.receiver,
                        OF_NUMBERS.iter().any(|it| call.method.to_string().starts_with(it)),
                    ),
                    false => self.visit_expr_mut(&mut call.receiver),
                }
                call.args.iter_mut().for_each(|argument| {
                    self.visit_operand(argument, self.nearby == 1 && call.method != "push")
                });
            }
            Expr::Reference(it) if it.mutability.is_some() && self.is_root_of(&it.expr) => {}
            Expr::Path(_) => {}
            _ if self.is_root_of(expr) => self.note(expr, true),
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn visit_macro_mut(&mut self, invocation: &mut Macro) {
        std_macros::visit_arguments(self, invocation);
    }
}

/// A twin that can be called: its helper, the positions of its elements, and its name.
pub type Twin = (Rc<Neighbour>, Vec<usize>, Ident);

/// The twins that one function knows.
#[derive(Default)]
pub struct Twins {
    /// Those that enclose it, and those in its `impl` block.
    pub known: Vec<Twin>,
    /// What it adds to its `impl` block.
    pub associated: TokenStream,
}

impl References<'_> {
    /// Whether the names that `helper` calls would mean the same here. Those of items have been checked already.
    pub(super) fn can_copy(&self, helper: &Neighbour) -> bool {
        let (text, own) =
            (helper.item.block.to_token_stream().to_string(), names_in(helper.item.sig.to_token_stream()));
        let is_called = |name: &Ident| {
            [format!("{name}("), format!("{name} (")].iter().any(|call| {
                text.match_indices(call).any(|(at, _)| {
                    !text[..at].trim_end().ends_with('.')
                        && !text[..at].ends_with(|it: char| it == '_' || it.is_alphanumeric())
                })
            })
        };
        helper.is_associated
            || self.bindings.variables.iter().all(|(name, _)| own.contains(name) || !is_called(name))
    }

    /// Makes `call` the name of the twin of `helper` that takes elements at `positions`. Returns the twin, if that must
    /// stand at the call.
    pub(super) fn call_twin(
        &mut self,
        helper: &Rc<Neighbour>,
        positions: Vec<usize>,
        call: &mut Ident,
    ) -> Option<TokenStream> {
        let known =
            self.twins.known.iter().find(|(known, at, _)| Rc::ptr_eq(known, helper) && *at == positions);
        if let Some((.., name)) = known {
            *call = Ident::new(&name.to_string(), call.span());
            return None;
        }
        let mut twin = helper.item.clone();
        // Text from the source file has the attribute's position. The call is a better line for a profile.
        if twin.sig.ident.span().source_text() != Some(twin.sig.ident.to_string()) {
            twin =
                syn::parse2(placed_at(twin.into_token_stream(), call.span())).expect("it was parsed before");
        }
        let [caller, callee] = [&self.caller.sig.ident, &*call]
            .map(|name| name.to_string().replace("r#", "").trim_matches('_').to_owned());
        *call = format_ident!("_{caller}_calls_{callee}{}", self.twins.known.len(), span = call.span());
        (twin.sig.ident, twin.vis) = (call.clone(), syn::Visibility::Inherited);
        twin.attrs
            .retain(|it| ["allow", "expect", "track_caller"].iter().any(|name| it.path().is_ident(name)));
        twin.attrs.extend(self.caller.attrs.iter().filter(|it| it.path().is_ident("cfg")).cloned());
        for &position in &positions {
            let FnArg::Typed(typed) = &mut twin.sig.inputs[position] else { continue };
            let Type::Reference(reference) = bare_type(&typed.ty).clone() else { continue };
            let (aram, element, lifetime) =
                (self.aram, reference.elem, reference.lifetime.unwrap_or_else(|| parse_quote!('_)));
            *typed.ty = parse_quote!(#aram::__private::Mut<#lifetime, #element>);
        }
        let (entry, mut known) =
            ((helper.clone(), positions.clone(), call.clone()), self.twins.known.clone());
        known.push(entry.clone());
        let around = if helper.is_associated { self.around.clone() } else { self.around.among([], true) };
        let twin = Function::new(twin, &around, self.aram).into_twin(positions, known).expand();
        if !helper.is_associated {
            return Some(quote!(#twin));
        }
        self.twins.known.push(entry);
        self.twins.associated.extend(twin);
        None
    }
}

fn placed_at(tokens: TokenStream, span: Span) -> TokenStream {
    let placed = tokens.into_iter().map(|mut token| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), placed_at(group.stream(), span)).into();
        }
        token.set_span(span);
        token
    });
    placed.collect()
}
