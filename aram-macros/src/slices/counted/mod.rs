//! The first pass over the counted copy of a body, in which a mutable reference to an element is a `Mut`.
//!
//! It marks each store through one, and each `&mut` that may make one, for the rewriter. This file has the state of the
//! pass, and [`walk`] sends each piece of syntax to its rule. A rule comes back only through `VisitMut`.

mod bindings;
mod callee;
mod calls;
mod declarations;
mod fields;
mod helpers;
mod matching;
mod methods;
mod places;
mod walk;

use syn::spanned::Spanned;
use syn::visit::Visit;
use syn::visit_mut::VisitMut;
use syn::{parse_quote, parse_quote_spanned, Block, Expr, Ident, Stmt};

use super::function::Function;
use super::patterns::KnownVariables;
use super::surroundings::Surroundings;
use super::types::SliceParameter;
use crate::generated::Site;
use crate::names::names_in;
use bindings::{Bindings, Holds};

pub struct Marker<'a> {
    /// The function whose body this is.
    function: &'a Function<'a>,
    around: Surroundings,
    bindings: Bindings,
    known: KnownVariables,
    /// The parameters that are counted in this copy.
    slices: &'a [SliceParameter],
    /// Whether the function returns a part of one.
    returns_slice: bool,
}

impl<'a> Marker<'a> {
    pub fn new(function: &'a Function<'a>, slices: &'a [SliceParameter], returns_slice: bool) -> Self {
        let (around, mut known) = (function.around.clone(), KnownVariables::default());
        known.visit_block(&function.item.block);
        Self { function, around, bindings: Bindings::default(), known, slices, returns_slice }
    }

    fn site(&self, user: &impl Spanned) -> Site<'a> {
        Site::at(user, self.function.site.aram)
    }

    fn scoped(&mut self, visit: impl FnOnce(&mut Self)) {
        let outer = self.bindings.variables.len();
        visit(self);
        self.bindings.variables.truncate(outer);
    }

    /// Visits `body`, and puts `first` before it.
    fn visit_body(&mut self, first: Vec<Stmt>, body: &mut Expr) {
        self.visit_expr_mut(body);
        if !first.is_empty() {
            let mut block = parse_quote_spanned!(self.site(body).span=> { #(#first)* #body });
            let locals: Vec<_> = first.iter().flat_map(names_in).collect();
            self.end_loans(&mut block, &locals);
            *body = parse_quote!(#block);
        }
    }

    /// A loan in the last expression of `block` would outlive the variable that it borrows, if that is among `locals`.
    fn end_loans(&self, block: &mut Block, locals: &[Ident]) {
        use Expr::{Block, Break, ForLoop, If, Loop, Return, Unsafe, While};
        let Some(Stmt::Expr(last, None)) = block.stmts.last() else { return };
        if matches!(
            last,
            Block(_) | Break(_) | ForLoop(_) | If(_) | Loop(_) | Return(_) | Unsafe(_) | While(_)
        ) {
            return;
        }
        let names = names_in(last);
        let is_local_element =
            |name| locals.contains(name) && self.bindings.of_name(name) == Holds::ElementMut;
        if names.iter().any(|name| name.to_string().starts_with("__aram_lend"))
            && names.iter().any(is_local_element)
        {
            let ending: Vec<Stmt> = parse_quote_spanned!(self.site(last).span=> let _last = #last; _last);
            block.stmts.splice(block.stmts.len() - 1.., ending);
        }
    }
}
