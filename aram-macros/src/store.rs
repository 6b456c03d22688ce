//! Rewrites plain and compound assignments to indexed places.
//!
//! An assignment becomes two branches, of which the types keep one. For ordinary containers it is the
//! user's own assignment. For an array the operands are evaluated first, in Rust's order; then one
//! call, which borrows the array mutably, makes the store and reports it. No operand runs during that
//! call, so one that leaves early has neither written nor counted a write.

use proc_macro2::TokenStream;
use quote::{quote_spanned, ToTokens};
use syn::spanned::Spanned;
use syn::{parse_quote_spanned, BinOp, Expr, Ident, Lifetime, UnOp};

use crate::effects::{is_quiet, may_leave_loop};
use crate::generated::{reporting_call, Site};
use crate::names::names_in;
use crate::place::{bare, operands_mut, Place};

/// An assignment to a place that may be in an array.
pub struct Store<'a> {
    site: Site<'a>,
    /// The target and the value, with their operands rewritten.
    target: &'a Expr,
    value: &'a Expr,
    place: Place,
    /// The levels that may be an array's, where `None` is the root's reference, and a variable for the kind of each.
    levels: Vec<Option<usize>>,
    kinds: Vec<Ident>,
    /// The target, with each operand replaced by a variable.
    root: Expr,
    indices: Vec<Expr>,
    operands: Vec<Expr>,
}

impl<'a> Store<'a> {
    pub fn new(target: &'a Expr, value: &'a Expr, site: Site<'a>) -> Self {
        let place = Place::new(target);
        let indexed = place.element_levels().into_iter().map(Some);
        let levels: Vec<_> = place.reference().map(|_| None).into_iter().chain(indexed).collect();
        let kinds = (0..levels.len()).map(|number| site.name("kind", number)).collect();
        let (mut root, mut indices): (_, Vec<_>) =
            (place.plain_root(), place.indices().into_iter().cloned().collect());
        let mut operands = Vec::new();
        take_operands(&mut root, &mut operands, site);
        indices.iter_mut().for_each(|index| take_index(index, &mut operands, site));
        Self { site, target, value, place, levels, kinds, root, indices, operands }
    }

    /// `target = value`. `written` is the target as the user wrote it.
    pub fn assign(&self, written: &Place) -> TokenStream {
        let Self { site, value, kinds, .. } = self;
        let (span, runtime, probe) = (site.span, site.runtime(), self.probe(written));
        let store = self.store(&quote_spanned!(span=> #runtime::Prior::Ignored), quote_spanned!(span=> =));
        let target = self.ordinary_target();
        self.branches(
            [quote_spanned!(span=> ((#(#kinds,)*), _value)), quote_spanned!(span=> #probe.assigned(#value))],
            self.with_operands(store),
            quote_spanned!(span=> #target = _value),
            may_leave_loop(self.target),
        )
    }

    /// `target += value`, or another operator. The old value can be fetched ahead only if it `is_copy`.
    pub fn update(&self, written: &Place, operator: BinOp, is_copy: bool) -> TokenStream {
        let Self { site, value, kinds, .. } = self;
        let (span, runtime, probe) = (site.span, site.runtime(), self.probe(written));
        let with_value =
            |then| quote_spanned!(span=> match _types.__aram_same(#value) { _value => { #then } });
        let store = |prior| self.store(&prior, operator.to_token_stream());
        let mut array = with_value(self.with_operands(store(quote_spanned!(span=> #runtime::Prior::Read))));
        // The operator gives the value its type. Its two sides also show which the compiler evaluates first:
        // the value if both are primitive, and otherwise the target.
        let label = Lifetime::new("'order", span);
        let is_value_first = quote_spanned! {span=> #label: {
            *(if true { break #label false } else { _types.__aram_target() })
                #operator (if true { break #label true } else { _types.__aram_value() });
            true
        }};
        if is_quiet(value) && (is_quiet(self.target) || matches!(bare(value), Expr::Lit(_))) {
            array = quote_spanned!(span=> let _ = #is_value_first; #array);
        } else {
            let may_change = names_in(&self.root).first().is_some_and(|name| names_in(value).contains(name));
            let store =
                with_value(store(quote_spanned!(span=> #runtime::Prior::after(_fetched, #may_change))));
            let fetch = is_copy.then(|| self.fetch());
            let target_first =
                self.with_operands(quote_spanned!(span=> let mut _fetched = #runtime::None; #fetch #store));
            array = quote_spanned!(span=> if #is_value_first { #array } else { #target_first });
        }
        let target = self.ordinary_target();
        self.branches(
            [quote_spanned!(span=> ((#(#kinds,)*), _types)), quote_spanned!(span=> #probe.updated())],
            array,
            quote_spanned!(span=> #target #operator #value),
            may_leave_loop(self.target) || may_leave_loop(value),
        )
    }

    fn probe(&self, written: &Place) -> TokenStream {
        let (span, runtime) = (self.site.span, self.site.runtime());
        let probe = written.probe(
            &written.element_levels(),
            true,
            self.site,
            |kinds, place| quote_spanned!(span=> #runtime::target((#(#kinds,)*), #place)),
        );
        quote_spanned!(span=> (if true { #runtime::inferred() } else #probe))
    }

    /// Binds `pattern` to `known`, and then takes one of the branches.
    fn branches(
        &self,
        [pattern, known]: [TokenStream; 2],
        array: TokenStream,
        ordinary: TokenStream,
        may_leave_loop: bool,
    ) -> TokenStream {
        let (site, any) = (self.site, self.site.name("any", 0));
        let (first, others) = (&self.kinds[0], &self.kinds[1..]);
        let (array_only, ordinary_only) = (site.array_only(&any), site.ordinary_only(&any));
        let choose = quote_spanned!(site.span=> let #any = #first #(.or(#others))*;);
        if may_leave_loop || is_quiet(self.target) && is_quiet(self.value) {
            return quote_spanned! {site.span=> match #known { #pattern => {
                #choose
                if #any.is_array() { #array_only #array } else { #ordinary_only #ordinary }
            }}};
        }
        // An arm or a branch would drop the operands' temporaries before the statement ends.
        let inner = names_in(&ordinary).iter().filter(|name| name.to_string().starts_with("store")).count();
        let label = Lifetime::new(&format!("'store{inner}"), site.span);
        quote_spanned! {site.span=> {
            let _known;
            (_known = #known, #label: {
                let #pattern = _known;
                #choose
                if #any.is_array() { #array_only #array; break #label; }
                #ordinary_only
                #ordinary
            }).1
        }}
    }

    /// The user's target, whose indices learn their types from an array.
    fn ordinary_target(&self) -> Expr {
        let mut target = self.target.clone();
        let (root, mut indices) = operands_mut(&mut target);
        *root = self.place.plain_root();
        for (level, kind) in self.levels.iter().zip(&self.kinds) {
            let Some(level) = *level else { continue };
            let index = &indices[level];
            *indices[level] = Expr::Verbatim(quote_spanned!(self.site.span=> #kind.index(#index)));
        }
        target
    }

    /// Evaluates the operands of the target, and `then` the rest.
    fn with_operands(&self, then: TokenStream) -> TokenStream {
        let Self { site, operands, .. } = self;
        let variables = (0..operands.len()).map(|number| site.name("operand", number));
        quote_spanned!(site.span=> match (#(#operands,)*) { (#(mut #variables,)*) => { #then } })
    }

    /// Reads the target into `_fetched`, unless a container's own indexing would then run twice.
    fn fetch(&self) -> TokenStream {
        let span = self.site.span;
        self.at_the_array(quote_spanned!(span=> const), |level, kind, arguments, _| {
            (level == Some(0)).then(|| quote_spanned!(span=> #kind.fetch(#arguments, &mut _fetched)))
        })
    }

    /// Applies `operator` to the target and `_value`.
    fn store(&self, prior: &TokenStream, operator: TokenStream) -> TokenStream {
        let span = self.site.span;
        self.at_the_array(quote_spanned!(span=> mut), |_, kind, arguments, (parameters, part)| {
            // A closure is borrow-checked even where its maker is not.
            let array_only = self.site.array_only(kind);
            Some(quote_spanned!(span=> #kind.store(#arguments, #prior, |#parameters| { #array_only #part #operator _value })))
        })
    }

    /// Indexes the array, at whichever level it is, with a key that does the work. `key` gets the
    /// level and its kind, the arguments that locate the part, and a closure's way to that part.
    fn at_the_array(
        &self,
        mutability: TokenStream,
        key: impl Fn(Option<usize>, &Ident, TokenStream, (TokenStream, TokenStream)) -> Option<TokenStream>,
    ) -> TokenStream {
        let Self { site, place, root, indices, .. } = self;
        let (span, line, names) = (site.span, self.target.span(), place.index_names(*site));
        let levels = self.levels.iter().zip(&self.kinds).filter_map(|(&level, kind)| {
            let index =
                level.map_or_else(|| quote_spanned!(span=> ()), |level| indices[level].to_token_stream());
            let first_later = level.map_or(0, |level| level + 1);
            let (later, later_names) = (&indices[first_later..], &names[first_later..]);
            let [steps, route] = place.within(level, &names, *site);
            let parameters = quote_spanned!(span=> _element, (#(#later_names,)*));
            let part = quote_spanned!(span=> (*_element) #steps);
            let arguments =
                quote_spanned!(span=> #index, (#(#later,)*), |#parameters| (&raw const #part, #route));
            let (key, array_only) = (key(level, kind, arguments, (parameters, part))?, site.array_only(kind));
            // The access is attributed to these tokens, so they must be the user's.
            let access = match (level, bare(root)) {
                (Some(level), _) => {
                    let before = place.before(level, indices, *site);
                    let place = quote_spanned!(line=> (#root #before)[#key]);
                    quote_spanned!(span=> let _ = &raw #mutability #place;)
                }
                (None, Expr::Unary(syn::ExprUnary { expr: reference, .. })) => {
                    let store =
                        reporting_call(line, "store_through", quote_spanned!(span=> &mut #reference, #key));
                    quote_spanned!(span=> #kind #store;)
                }
                (None, _) => unreachable!("only a dereference is marked"),
            };
            Some(quote_spanned!(span=> if #kind.is_array() { #array_only #access }))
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
