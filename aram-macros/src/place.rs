//! Rewrites an indexed place such as `a[i].field`.
//!
//! The place stays as it is but for its indices: `a[i].field` becomes, in effect,
//! `a[kind_of(a).load(i, |element| &element.field)].field`. For anything but an array, `load`
//! returns `i`, so evaluation order, borrows and auto-referencing are the compiler's own.

use proc_macro2::{Span, TokenStream};
use quote::quote_spanned;
use syn::{Expr, Ident, spanned::Spanned, visit_mut::VisitMut};

use crate::{
    purity::is_repeatable,
    rewrite::{Rewriter, generated_at},
};

/// What the surrounding expression does with a place.
#[derive(Clone, Copy, PartialEq)]
pub enum Usage {
    /// Anything but the below. A method call or a pattern that needs the place mutable will not
    /// compile for an array, whose key for this usage has no `IndexMut`.
    Read,
    Assign,
    Update,
    BorrowMut,
}

/// The operand that `place` is a field or an element of, if any.
pub fn base_of(place: &Expr) -> Option<&Expr> {
    match place {
        Expr::Index(index) => Some(&index.expr),
        Expr::Field(field) => Some(&field.base),
        Expr::Paren(paren) => Some(&paren.expr),
        Expr::Group(group) => Some(&group.expr),
        _ => None,
    }
}

pub fn base_of_mut(place: &mut Expr) -> Option<&mut Expr> {
    match place {
        Expr::Index(index) => Some(&mut index.expr),
        Expr::Field(field) => Some(&mut field.base),
        Expr::Paren(paren) => Some(&mut paren.expr),
        Expr::Group(group) => Some(&mut group.expr),
        _ => None,
    }
}

/// The index expressions along `place`, outermost first.
pub fn indices_of(place: &Expr) -> impl Iterator<Item = &Expr> {
    std::iter::successors(Some(place), |place| base_of(place)).filter_map(|step| match step {
        Expr::Index(step) => Some(&*step.index),
        _ => None,
    })
}

impl Rewriter {
    pub fn rewrite_place(&mut self, place: &mut Expr, usage: Usage) {
        self.rewrite_operands(place);
        self.insert_keys(place, usage, TokenStream::new());
    }

    fn rewrite_operands(&mut self, place: &mut Expr) {
        if let Expr::Index(step) = place {
            self.visit_expr_mut(&mut step.index);
        }
        match base_of_mut(place) {
            Some(base) => self.rewrite_operands(base),
            None => self.visit_expr_mut(place),
        }
    }

    /// `projection` is what the steps already passed select from `place`.
    fn insert_keys(&self, place: &mut Expr, usage: Usage, mut projection: TokenStream) {
        let span = generated_at(place.span());
        match place {
            Expr::Field(field) => {
                let member = &field.member;
                projection = quote_spanned!(span=> .#member #projection);
            }
            Expr::Index(step) => {
                let index = (*step.index).clone();
                // A whole element is read by the array's plain `Index`.
                if usage != Usage::Read || !projection.is_empty() {
                    *step.index = Expr::Verbatim(self.key(&step.expr, &index, usage, &projection, span));
                }
                projection = if is_repeatable(&index) {
                    let inner = inner_ident();
                    quote_spanned!(span=> [#inner.index(&(#index))] #projection)
                } else {
                    TokenStream::new()
                };
            }
            _ => {}
        }
        if let Some(base) = base_of_mut(place) {
            self.insert_keys(base, usage, projection);
        }
    }

    fn key(
        &self,
        base: &Expr,
        index: &Expr,
        usage: Usage,
        projection: &TokenStream,
        span: Span,
    ) -> TokenStream {
        let runtime = &self.runtime;
        // The copy of `base` is type-checked, but neither run nor borrow-checked.
        let kind = quote_spanned! {span=>
            (if true {
                #runtime::inferred()
            } else {
                #[allow(unreachable_code, unused_imports)]
                {
                    use #runtime::Ordinary as _;
                    #runtime::never();
                    (#base).__aram_kind()
                }
            })
        };
        let inner = inner_ident();
        let project = quote_spanned!(span=> |element, #inner| &raw const (*element) #projection);
        match usage {
            Usage::Read => quote_spanned!(span=> #kind.load(#index, #project)),
            Usage::Assign => quote_spanned!(span=> #kind.pending(false).store(#index, #project)),
            Usage::Update => quote_spanned!(span=> #kind.pending(true).store(#index, #project)),
            Usage::BorrowMut => quote_spanned!(span=> #kind.borrow_mut(#index)),
        }
    }
}

fn inner_ident() -> Ident {
    Ident::new("_inner", Span::mixed_site())
}
