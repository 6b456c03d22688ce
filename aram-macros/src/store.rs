//! Rewrites plain and compound assignments to indexed places.
//!
//! An assignment becomes two branches, of which the types keep one. For ordinary containers it is the
//! user's own assignment. For an array the operands are evaluated first, in Rust's order; then one
//! call, which borrows the array mutably, makes the store and reports it. No operand runs during that
//! call, so one that leaves early has neither written nor counted a write.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{quote_spanned, ToTokens};
use syn::{parse_quote_spanned, spanned::Spanned, BinOp, Expr, Ident, UnOp};

use crate::{
    generated::Site,
    place::{bare, operands_mut, Place},
};

/// An assignment to a place that may be in an array.
pub struct Store<'a> {
    site: Site<'a>,
    /// Where the user wrote the target.
    line: Span,
    /// The target and the value, with their operands rewritten.
    target: &'a Expr,
    value: &'a Expr,
    place: Place,
    /// The levels that may be an array's, and a variable for the kind of each.
    levels: Vec<usize>,
    kinds: Vec<Ident>,
    /// The target, with each operand replaced by a variable.
    root: Expr,
    indices: Vec<Expr>,
    variables: Vec<Ident>,
    operands: Vec<Expr>,
}

impl<'a> Store<'a> {
    pub fn new(target: &'a Expr, value: &'a Expr, site: Site<'a>) -> Self {
        let place = Place::new(target);
        let levels = place.element_levels();
        let kinds = levels.iter().map(|&level| site.name("kind", level)).collect();
        let (mut root, mut indices): (_, Vec<_>) =
            (place.root.clone(), place.indices().into_iter().cloned().collect());
        let mut operands = Vec::new();
        take_operands(&mut root, &mut operands, site);
        indices.iter_mut().for_each(|index| take_index(index, &mut operands, site));
        let variables = (0..operands.len()).map(|number| site.name("operand", number)).collect();
        Self {
            site,
            line: target.span(),
            target,
            value,
            place,
            levels,
            kinds,
            root,
            indices,
            variables,
            operands,
        }
    }

    /// `target = value`. `written` is the target as the user wrote it.
    pub fn assign(&self, written: &Place) -> TokenStream {
        let Self { site, value, kinds, variables, operands, .. } = self;
        let (span, runtime, probe) = (site.span, site.runtime(), self.probe(written));
        let store = self.store(&quote_spanned!(span=> #runtime::None));
        let target = self.ordinary_target();
        let branches = self.branches(
            quote_spanned!(span=> match (#(#operands,)*) { (#(mut #variables,)*) => { #store } }),
            quote_spanned!(span=> #target = _value),
        );
        quote_spanned!(span=> match #probe.assigned(#value) { ((#(#kinds,)*), _value) => { #branches } })
    }

    /// `target += value`, or another operator. For an array the operator works on a copy of the
    /// part, so that the compiler itself decides whether the target or the value comes first.
    pub fn update(&self, written: &Place, operator: BinOp) -> TokenStream {
        let Self { site, value, kinds, variables, operands, .. } = self;
        let (span, runtime, probe) = (site.span, site.runtime(), self.probe(written));
        let fetch = self.at_the_array(
            quote_spanned!(span=> const),
            |kind, arguments, _| quote_spanned!(span=> #kind.fetch(#arguments, &mut _part)),
        );
        let last = syn::Index { index: variables.len() as u32 + 1, span };
        let expected = match first_name(self.root.to_token_stream()) {
            Some(name) if mentions(value.to_token_stream(), &name) => {
                quote_spanned!(span=> #runtime::Some(_fetched))
            }
            _ => quote_spanned!(span=> #runtime::None),
        };
        let (store, target) = (self.store(&expected), self.ordinary_target());
        let branches = self.branches(
            quote_spanned! {span=>
                let (#(mut #variables,)*);
                let mut _part = _target.part();
                let _ = (
                    *(#(#variables = #operands,)* { #fetch }, _part.updated()).#last #operator #value,
                    {
                        let (_fetched, _value) = _part.finish();
                        #store
                    },
                );
            },
            quote_spanned!(span=> #target #operator #value),
        );
        quote_spanned!(span=> match #probe.updated() { ((#(#kinds,)*), _target) => { #branches } })
    }

    fn probe(&self, written: &Place) -> TokenStream {
        let (span, runtime) = (self.site.span, self.site.runtime());
        let probe = written.probe(
            &self.levels,
            self.site,
            |kinds, place| quote_spanned!(span=> #runtime::target((#(#kinds,)*), #place)),
        );
        quote_spanned!(span=> (if true { #runtime::inferred() } else #probe))
    }

    fn branches(&self, array: TokenStream, ordinary: TokenStream) -> TokenStream {
        let (site, any) = (self.site, self.site.name("any", 0));
        let (first, others) = (&self.kinds[0], &self.kinds[1..]);
        let (array_only, ordinary_only) = (site.array_only(&any), site.ordinary_only(&any));
        quote_spanned! {site.span=>
            let #any = #first #(.or(#others))*;
            if #any.is_array() { #array_only #array } else { #ordinary_only #ordinary }
        }
    }

    /// The user's target, whose indices learn their types from an array.
    fn ordinary_target(&self) -> Expr {
        let mut target = self.target.clone();
        let mut indices = operands_mut(&mut target).1;
        for (&level, kind) in self.levels.iter().zip(&self.kinds) {
            let index = &indices[level];
            *indices[level] = Expr::Verbatim(quote_spanned!(self.site.span=> #kind.index(#index)));
        }
        target
    }

    /// Stores `_value`.
    fn store(&self, expected: &TokenStream) -> TokenStream {
        let span = self.site.span;
        self.at_the_array(quote_spanned!(span=> mut), |kind, arguments, (parameters, part)| {
            // A closure is borrow-checked even where its maker is not.
            let array_only = self.site.array_only(kind);
            quote_spanned!(span=> #kind.store(#arguments, #expected, |#parameters| { #array_only #part = _value }))
        })
    }

    /// Indexes the array, at whichever level it is, with a key that does the work. `key` gets the
    /// level's kind, the arguments that locate the part, and a closure's way to that part.
    fn at_the_array(
        &self,
        mutability: TokenStream,
        key: impl Fn(&Ident, TokenStream, (TokenStream, TokenStream)) -> TokenStream,
    ) -> TokenStream {
        let Self { site, place, root, indices, .. } = self;
        let (span, names) = (site.span, place.index_names(*site));
        let levels = self.levels.iter().zip(&self.kinds).map(|(&level, kind)| {
            let (index, later, later_names) = (&indices[level], &indices[level + 1..], &names[level + 1..]);
            let (before, after) = (place.before(level, indices, *site), place.after(level, &names, *site));
            let parameters = quote_spanned!(span=> _element, (#(#later_names,)*));
            let part = quote_spanned!(span=> (*_element) #after);
            let arguments = quote_spanned!(span=> #index, (#(#later,)*), |#parameters| &raw const #part);
            let (key, array_only) = (key(kind, arguments, (parameters, part)), site.array_only(kind));
            // The access is attributed to these delimiters, so they must be the user's.
            let access = quote_spanned!(self.line=> (#root #before)[#key]);
            quote_spanned! {span=>
                if #kind.is_array() {
                    #array_only
                    let _ = &raw #mutability #access;
                }
            }
        });
        levels.collect()
    }
}

/// Moves out of `place` whatever computes a value, so that the rest can be evaluated twice.
fn take_operands(place: &mut Expr, operands: &mut Vec<Expr>, site: Site<'_>) {
    match place {
        Expr::Path(_) => {}
        Expr::Paren(paren) => take_operands(&mut paren.expr, operands, site),
        Expr::Group(group) => take_operands(&mut group.expr, operands, site),
        Expr::Field(field) => take_operands(&mut field.base, operands, site),
        Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => {
            take_operands(&mut unary.expr, operands, site)
        }
        // Either may be a place, which must not be moved.
        Expr::Index(_) | Expr::Macro(_) => {
            *place = parse_quote_spanned!(site.span=> &mut #place);
            take(place, operands, site);
            *place = parse_quote_spanned!(site.span=> (*#place));
        }
        _ => take(place, operands, site),
    }
}

/// A range is not `Copy`, so its ends are taken.
fn take_index(index: &mut Expr, operands: &mut Vec<Expr>, site: Site<'_>) {
    *index = bare(index).clone();
    match index {
        Expr::Range(range) => {
            range.start.iter_mut().chain(&mut range.end).for_each(|end| take(end, operands, site))
        }
        _ => take(index, operands, site),
    }
}

fn take(operand: &mut Expr, operands: &mut Vec<Expr>, site: Site<'_>) {
    let name = site.name("operand", operands.len());
    operands.push(std::mem::replace(operand, parse_quote_spanned!(site.span=> #name)));
}

fn first_name(tokens: TokenStream) -> Option<Ident> {
    tokens.into_iter().find_map(|token| match token {
        TokenTree::Ident(name) => Some(name),
        TokenTree::Group(group) => first_name(group.stream()),
        _ => None,
    })
}

fn mentions(tokens: TokenStream, name: &Ident) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(other) => other == *name,
        TokenTree::Group(group) => mentions(group.stream(), name),
        _ => false,
    })
}
