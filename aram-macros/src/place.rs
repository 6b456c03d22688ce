//! An indexed place such as `self.rows[i].cells[j]`, taken apart.
//!
//! Syntax cannot tell which index, if any, is an array's. So [`Place::probe`] asks the types, and
//! the code for each answer is gated, so that only the code for the true one is compiled.

use proc_macro2::TokenStream;
use quote::{quote_spanned, ToTokens};
use syn::{parse_quote_spanned, Expr, Ident, Member, UnOp};

use crate::generated::{is_marked, Site};
use crate::names::is_capitalised;

/// What follows the root of a place.
#[derive(Clone)]
enum Step {
    Field(Member),
    Index(Box<Expr>),
}

/// A root, and the fields and indices that select from it.
#[derive(Clone)]
pub struct Place {
    pub root: Expr,
    steps: Vec<Step>,
    /// Whether the root is a variable, though its name has a capital.
    pub is_local: bool,
}

impl Place {
    pub fn new(mut place: &Expr) -> Self {
        let mut steps = Vec::new();
        loop {
            place = match bare(place) {
                Expr::Index(step) => {
                    steps.push(Step::Index(step.index.clone()));
                    &step.expr
                }
                Expr::Field(step) => {
                    steps.push(Step::Field(step.member.clone()));
                    &step.base
                }
                _ => break,
            };
        }
        steps.reverse();
        Self { root: place.clone(), steps, is_local: false }
    }

    /// The root `*reference`, marked as one that may lead to an element of a counted slice.
    pub fn through(reference: &Expr, site: Site<'_>) -> Expr {
        let marker = site.marker();
        // A store is attributed to its first token, which must be the user's.
        parse_quote_spanned!(syn::spanned::Spanned::span(reference)=> (#marker *#reference))
    }

    /// What `reference` leads to, for reading. If that is an element, a field of it is charged as one of `a[0]` is.
    pub fn alone(reference: &Expr, site: Site<'_>) -> Expr {
        let runtime = site.runtime();
        let slice = quote_spanned!(site.span=> #runtime::Reference::new(&#reference).__aram_alone());
        parse_quote_spanned!(syn::spanned::Spanned::span(reference)=> (#slice)[0usize])
    }

    /// The reference, if the root was made by [`through`](Self::through).
    pub fn reference(&self) -> Option<Expr> {
        match bare(&self.root) {
            Expr::Unary(unary) if is_marked(&unary.attrs) => Some((*unary.expr).clone()),
            _ => None,
        }
    }

    /// The root without its marker.
    pub fn plain_root(&self) -> Expr {
        self.reference().map_or_else(|| self.root.clone(), |reference| syn::parse_quote!((*#reference)))
    }

    pub fn starts_with_named_field(&self) -> bool {
        matches!(self.steps.first(), Some(Step::Field(Member::Named(_))))
    }

    pub fn has_steps(&self) -> bool {
        !self.steps.is_empty()
    }

    /// The index expressions, in the order of their evaluation. Their positions are the *levels*.
    pub fn indices(&self) -> Vec<&Expr> {
        self.steps
            .iter()
            .filter_map(|step| if let Step::Index(index) = step { Some(&**index) } else { None })
            .collect()
    }

    /// The levels at which an array's element could be selected: a range never selects one.
    pub fn element_levels(&self) -> Vec<usize> {
        let indices = self.indices().into_iter().enumerate();
        indices.filter(|(_, index)| !is_range(index)).map(|(level, _)| level).collect()
    }

    /// Whether a field or an index follows the index at `level`.
    pub fn continues_after(&self, level: usize) -> bool {
        self.position(level) + 1 < self.steps.len()
    }

    pub fn ends_in_range(&self) -> bool {
        matches!(self.steps.last(), Some(Step::Index(index)) if is_range(index))
    }

    /// The steps before the index at `level`, with `indices[l]` at each level `l`.
    pub fn before(&self, level: usize, indices: &[impl ToTokens], site: Site<'_>) -> TokenStream {
        spell(&self.steps[..self.position(level)], indices, site)
    }

    /// The steps in an element, which follow the index at `level` or else the root, and the `Route` along them
    /// from `_element`. `indices[l]` stands at each level `l`.
    pub fn within(
        &self,
        level: Option<usize>,
        indices: &[impl ToTokens],
        site: Site<'_>,
    ) -> [TokenStream; 2] {
        let (span, runtime) = (site.span, site.runtime());
        let (steps, indices) = match level {
            Some(level) => (&self.steps[self.position(level) + 1..], &indices[level + 1..]),
            None => (&self.steps[..], indices),
        };
        let (mut own_indices, mut derefs) = (Vec::new(), Vec::new());
        for (taken, step) in steps.iter().enumerate() {
            let so_far = spell(&steps[..taken], indices, site);
            let mut from = quote_spanned!(span=> #runtime::Step::from(&raw const (*_element) #so_far));
            // An index is evaluated once.
            if !own_indices.is_empty() {
                from = site.inferred_from(from);
            }
            match step {
                Step::Index(_) => own_indices.push(from),
                Step::Field(_) => derefs.push(from),
            }
        }
        let route = quote_spanned! {span=> #runtime::Route {
            has_own_index: false #(| #own_indices.__aram_has_own_index())*,
            may_deref: false #(| #derefs.__aram_may_deref())*,
        }};
        [spell(steps, indices, site), route]
    }

    /// Every step, with `indices[l]` at each level `l`.
    pub fn whole(&self, indices: &[impl ToTokens], site: Site<'_>) -> TokenStream {
        spell(&self.steps, indices, site)
    }

    /// A variable for each index.
    pub fn index_names(&self, site: Site<'_>) -> Vec<Ident> {
        (0..self.indices().len()).map(|level| site.name("index", level)).collect()
    }

    /// A block that is never run, whose value is `result(kinds, place)`: the kind of each of
    /// `levels`, and a pointer to the place. If `with_reference`, that of a marked root comes first.
    pub fn probe(
        &self,
        levels: &[usize],
        with_reference: bool,
        site: Site<'_>,
        result: impl FnOnce(Vec<TokenStream>, TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (span, runtime, names) = (site.span, site.runtime(), self.index_names(site));
        let (root, indices) = (self.plain_root(), self.indices());
        // Each form borrows what the user's code does and no more, since closures capture by it.
        // A `ref` pattern draws no lint for a `static mut`, as `&` would.
        let root = match self.is_local || is_variable(&root) {
            true => root.to_token_stream(),
            false => quote_spanned!(span=> (*match (#root) { ref _root => _root })),
        };
        let reference = self.reference().filter(|_| with_reference).map(|reference| {
            quote_spanned!(span=> #runtime::Reference::new(&#reference).__aram_kind(&raw const #root, (#(#names,)*)))
        });
        let (binding, root) = match self.steps.first() {
            None | Some(Step::Field(_)) => (TokenStream::new(), root),
            Some(Step::Index(_)) => {
                let first = &names[0];
                (
                    quote_spanned!(span=> let _root = #root.__aram_container(#first);),
                    quote_spanned!(span=> (*_root)),
                )
            }
        };
        let kinds = levels.iter().map(|&level| {
            let (before, index, later) =
                (self.before(level, &names, site), &names[level], &names[level + 1..]);
            quote_spanned! {span=>
                #runtime::referent(&raw const #root #before)
                    .__aram_level(#index)
                    .__aram_kind(&raw const #root #before[#index], (#(#later,)*))
            }
        });
        let whole = self.whole(&names, site);
        let result = result(
            reference.into_iter().chain(kinds).collect(),
            quote_spanned!(span=> &raw const #root #whole),
        );
        let never = site.never();
        quote_spanned! {span=> {
            use #runtime::Container as _;
            #never
            #(let #names = #indices;)*
            #binding
            #result
        }}
    }

    fn position(&self, level: usize) -> usize {
        let mut indices = self.steps.iter().enumerate().filter(|(_, step)| matches!(step, Step::Index(_)));
        indices.nth(level).expect("the place has this level").0
    }
}

fn spell(steps: &[Step], indices: &[impl ToTokens], site: Site<'_>) -> TokenStream {
    let mut indices = indices.iter();
    let spelled = steps.iter().map(|step| match step {
        Step::Field(member) => quote_spanned!(site.span=> .#member),
        Step::Index(_) => {
            let index = indices.next();
            quote_spanned!(site.span=> [#index])
        }
    });
    spelled.collect()
}

/// The root of `place`, and its indices in the order of their evaluation.
pub fn operands_mut(place: &mut Expr) -> (&mut Expr, Vec<&mut Expr>) {
    if !matches!(bare(place), Expr::Index(_) | Expr::Field(_)) {
        return (place, Vec::new());
    }
    match place {
        Expr::Index(step) => {
            let (root, mut indices) = operands_mut(&mut step.expr);
            indices.push(&mut step.index);
            (root, indices)
        }
        Expr::Field(step) => operands_mut(&mut step.base),
        Expr::Paren(paren) => operands_mut(&mut paren.expr),
        Expr::Group(group) => operands_mut(&mut group.expr),
        _ => unreachable!("`bare` looks through nothing else"),
    }
}

/// `expr` without its parentheses.
pub fn bare(expr: &Expr) -> &Expr {
    match expr {
        Expr::Paren(paren) => bare(&paren.expr),
        Expr::Group(group) => bare(&group.expr),
        _ => expr,
    }
}

/// The `x` of `*x`.
pub fn dereferenced(expr: &Expr) -> Option<&Expr> {
    match bare(expr) {
        Expr::Unary(unary) if matches!(unary.op, UnOp::Deref(_)) => Some(&unary.expr),
        _ => None,
    }
}

/// What `place` starts from, below all its fields, indices and dereferences.
pub fn base(place: &Expr) -> &Expr {
    match bare(place) {
        Expr::Index(syn::ExprIndex { expr: inner, .. }) | Expr::Field(syn::ExprField { base: inner, .. }) => {
            base(inner)
        }
        root => dereferenced(root).map_or(root, base),
    }
}

/// The name that is all of `expr`.
pub fn as_name(expr: &Expr) -> Option<&Ident> {
    let Expr::Path(path) = expr else { return None };
    path.path.get_ident()
}

pub fn is_range(index: &Expr) -> bool {
    matches!(bare(index), Expr::Range(_))
}

/// Whether `root` is a variable or a dereference, rather than a constant or a computed value.
fn is_variable(root: &Expr) -> bool {
    as_name(bare(root)).is_some_and(|name| !is_capitalised(name)) || dereferenced(root).is_some()
}
