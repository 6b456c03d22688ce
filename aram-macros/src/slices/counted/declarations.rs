//! Declares the variables of parameters, `let`s, closures and loops, and adapts the types that are written for them.

use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{parse_quote, parse_quote_spanned, Expr, ExprClosure, FnArg, Local, Pat, Stmt, Type};

use super::bindings::Holds;
use super::Marker;
use crate::generated::generated_at;
use crate::names::conditions;
use crate::place::bare;
use crate::slices::opened::Opened;
use crate::slices::types::{as_slice, same_type};

impl Marker<'_> {
    /// Declares the function's parameters, and the slices that are `opened`. Returns the statements that ready them.
    pub fn bind_parameters(&mut self, opened: &[Opened]) -> Vec<Stmt> {
        let (function, mut statements) = (self.function, Vec::new());
        for (position, input) in function.item.sig.inputs.iter().enumerate() {
            let FnArg::Typed(typed) = input else { continue };
            let holds =
                if function.elements.contains(&position) { Holds::OneElement } else { Holds::Nothing };
            statements.extend(self.bind(&mut typed.pat.clone(), (holds, None)).concat());
        }
        for slice in opened {
            self.bindings.bind(&slice.pattern, if slice.is_mutable { Holds::SliceMut } else { Holds::Slice });
        }
        self.bindings.parameters = self.bindings.variables.len();
        statements
    }

    /// `given` is what the closure is an argument of a method of.
    pub fn visit_closure(&mut self, closure: &mut ExprClosure, given: Option<&Expr>) {
        let (mut first, inputs, outer) = (Vec::new(), closure.inputs.len(), self.bindings.variables.len());
        let holds =
            given.map_or(Holds::Nothing, |given| self.bindings.of(given).max(self.bindings.of_root(given)));
        for (position, input) in closure.inputs.iter_mut().enumerate() {
            let parts = match (input, given.filter(|_| position + 1 == inputs)) {
                (Pat::Type(typed), _) => {
                    let declared = self.count_type(&mut typed.ty);
                    let is_element = holds == Holds::ElementMut && declared == Holds::Nothing;
                    if is_element && matches!(&*typed.ty, Type::Reference(it) if it.mutability.is_some()) {
                        *typed.ty = parse_quote!(_);
                    }
                    vec![(&mut *typed.pat, if is_element { holds } else { declared })]
                }
                (input @ Pat::Tuple(_), Some(given)) => self.bindings.parts_of_items(input, given),
                (input, Some(given))
                    if holds == Holds::ElementMut && self.bindings.yields_elements(given) =>
                {
                    vec![(input, Holds::OneElement)]
                }
                (input, _) => vec![(input, holds)],
            };
            for (pattern, holds) in parts {
                // The type of an earlier input, such as the sum of a `fold`, may not be known yet.
                first.extend(match position + 1 == inputs {
                    true => self.bind_item(pattern, holds),
                    false => self.bind(pattern, (holds, None)).concat(),
                });
            }
        }
        self.visit_body(first, &mut closure.body);
        self.bindings.variables.truncate(outer);
    }

    /// Makes `ty` a counted slice, if it is a slice like one of the function's.
    fn count_type(&self, ty: &mut Type) -> Holds {
        let slice = as_slice(ty)
            .filter(|(_, element)| self.slices.iter().any(|ours| same_type(&ours.element, element)));
        let Some((reference, element)) = slice else { return Holds::Nothing };
        let (mutability, runtime) = (reference.mutability, self.site(ty).runtime());
        *ty = parse_quote!(&#mutability #runtime::Counted<#element>);
        mutability.map_or(Holds::Slice, |_| Holds::SliceMut)
    }

    pub fn visit_local(&mut self, local: &mut Local) -> Vec<Stmt> {
        let mut holds = local.init.as_ref().map_or(Holds::Nothing, |init| self.bindings.of(&init.expr));
        if let Pat::Type(typed) = &mut local.pat {
            let value = local.init.as_mut().map(|init| &mut *init.expr);
            if value.as_deref().is_none_or(is_empty_slice) {
                holds = self.count_type(&mut typed.ty);
                if let Some(empty) = value.filter(|_| holds > Holds::Nothing) {
                    *empty = any_empty_slice(empty);
                }
            } else if holds > Holds::Nothing {
                Infer(holds).visit_type_mut(&mut typed.ty);
            }
        }
        let Some(init) = &mut local.init else {
            self.bindings.bind(&local.pat, holds);
            return Vec::new();
        };
        if holds == Holds::ElementMut
            && matches!(&*init.expr, Expr::Reference(it) if matches!(*it.expr, Expr::Index(_)))
        {
            holds = Holds::OneElement;
        }
        let (found, opening) = self.visit_scrutinee(&mut init.expr, &[&local.pat], init.diverge.is_some());
        init.diverge.iter_mut().for_each(|(_, otherwise)| self.visit_expr_mut(otherwise));
        let [_, rebound] = self.bind(&mut local.pat, (holds.max(found), opening));
        let conditions = conditions(&local.attrs);
        rebound.iter().map(|statement| parse_quote!(#(#conditions)* #statement)).collect()
    }

    pub fn visit_for(&mut self, it: &mut syn::ExprForLoop) {
        self.defer_reads_of_loop(it);
        let parts = self.bindings.parts_of_items(&mut it.pat, &it.expr);
        self.visit_expr_mut(&mut it.expr);
        let first: Vec<_> =
            parts.into_iter().flat_map(|(pattern, holds)| self.bind_item(pattern, holds)).collect();
        self.visit_block_mut(&mut it.body);
        it.body.stmts.splice(..0, first);
    }
}

/// Leaves to inference the parts of a type that differ in the counted copy, given what the value holds.
pub struct Infer(pub Holds);

impl VisitMut for Infer {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        match (as_slice(ty).map(|(reference, _)| reference.mutability), &*ty) {
            (Some(mutability), _) => *ty = parse_quote!(&#mutability _),
            (None, Type::Reference(it)) if it.mutability.is_some() && self.0 == Holds::ElementMut => {
                *ty = parse_quote!(_)
            }
            _ => visit_mut::visit_type_mut(self, ty),
        }
    }
}

/// Whether `expr` is `&[]` or `&mut []`.
pub fn is_empty_slice(expr: &Expr) -> bool {
    matches!(bare(expr), Expr::Reference(it) if matches!(bare(&it.expr), Expr::Array(array) if array.elems.is_empty()))
}

/// An empty slice that is counted or plain, as inference decides.
pub fn any_empty_slice(empty: &Expr) -> Expr {
    parse_quote_spanned!(generated_at(empty.span())=> ::core::default::Default::default())
}
