//! Marks the places that are read, written or borrowed through what may be a `Mut`.

use quote::quote_spanned;
use syn::spanned::Spanned;
use syn::visit_mut::VisitMut;
use syn::{parse_quote_spanned, Expr};

use super::bindings::Holds;
use super::Marker;
use crate::effects::{contains, is_quiet};
use crate::generated::Site;
use crate::place::{bare, dereferenced, operands_mut, Place};

impl Marker<'_> {
    /// Visits the root and the indices of `place`, and leaves its own accesses as they are.
    pub fn visit_operands(&mut self, place: &mut Expr) {
        let (root, indices) = operands_mut(place);
        // What `*p.0` dereferences is no part of an element.
        if dereferenced(root).is_none()
            || !is_quiet(root)
            || contains(root, |it| matches!(it, Expr::Index(_)))
        {
            self.visit_expr_mut(root);
        }
        indices.into_iter().for_each(|index| self.visit_expr_mut(index));
    }

    pub fn visit_store(&mut self, target: &mut Expr, value: &mut Expr) {
        self.visit_target(target, true);
        self.visit_expr_mut(value);
    }

    /// Visits a place that is written or borrowed mutably, and marks the `*` that may be a `Mut`'s.
    fn visit_target(&mut self, place: &mut Expr, is_store: bool) {
        let (holds, has_steps) = (self.bindings.of_root(place), Place::new(place).has_steps());
        // No slice can be assigned to, so that guess was too low.
        let holds =
            if holds == Holds::SliceMut && is_store && !has_steps { Holds::ElementMut } else { holds };
        self.visit_operands(place);
        let root = operands_mut(place).0;
        let reference = dereferenced(root).or(has_steps.then(|| bare(root)));
        if let (Some(reference), Holds::ElementMut) = (reference, holds) {
            *root = Place::through(reference, self.site(root));
        }
    }

    /// Charges `x.field` for that field alone, if `x` is a `Mut`.
    pub fn visit_read(&mut self, expr: &mut Expr) {
        let (place, site) = (Place::new(expr), self.site(expr));
        let name = bare(dereferenced(&place.root).unwrap_or(&place.root));
        // Otherwise it may well be a slice, on its way to a mutable borrow.
        let is_simple = |index: &&Expr| {
            is_quiet(index)
                && !contains(index, |it| {
                    matches!(it, Expr::Index(_) | Expr::Unary(_) | Expr::Field(_) | Expr::Range(_))
                })
        };
        self.visit_operands(expr);
        if matches!(name, Expr::Path(_))
            && self.bindings.of(name) == Holds::ElementMut
            && (self.bindings.is_in_one_element(name)
                || place.starts_with_named_field()
                || place.indices().iter().all(is_simple))
        {
            *operands_mut(expr).0 = Place::alone(name, site);
        }
    }

    /// Visits `&mut place`, and marks it if it may borrow from a counted slice.
    pub fn visit_borrow(&mut self, expr: &mut Expr) {
        let Expr::Reference(reference) = expr else { return };
        let (holds, site) = (self.bindings.of_root(&reference.expr), self.site(&reference.expr));
        self.visit_target(&mut reference.expr, false);
        let place = Place::new(&reference.expr);
        if holds >= Holds::SliceMut && (place.reference().is_some() || !place.element_levels().is_empty()) {
            reference.attrs.push(site.marker());
            if place.ends_in_range() {
                *expr = site.converted(expr.span(), &expr, "__aram_row");
            }
        }
    }
}

/// `variable` as an argument. Like a `&mut`, a `Mut` is borrowed again, and can be used afterwards.
pub fn passed_again(variable: &Expr, site: Site<'_>) -> Expr {
    let (span, runtime, kind) = (site.span, site.runtime(), site.name("passing", 0));
    let (array_only, ordinary_only) = (site.array_only(&kind), site.ordinary_only(&kind));
    let probe =
        site.inferred_from(quote_spanned!(span=> #runtime::Reference::new(&#variable).__aram_passing()));
    parse_quote_spanned! {span=>
        match #probe {
            #kind => if #kind.is_array() { #array_only #kind.again(&mut #variable) } else { #ordinary_only #kind.same(#variable) },
        }
    }
}
