//! Rewrites a place that is read or borrowed, such as `a[i].row[j]`.
//!
//! The place stays as it is but for its indices: `a[i].field` becomes, in effect,
//! `a[kind.load(i, |element| &element.field)].field`. For anything but an array `load` returns `i`,
//! so the order of evaluation, the borrows and the temporaries are the compiler's own.
//!
//! An array must know `j` when it reports the read. So its key evaluates the later indices and
//! keeps them in a variable, from which they are taken when their own turn comes.

use proc_macro2::TokenStream;
use quote::{quote_spanned, ToTokens};
use syn::{Expr, Ident, Lifetime};

use crate::generated::Site;
use crate::names::is_among;
use crate::place::{operands_mut, Place};

/// The methods that need only the length of a row.
const MEASURING: &[&str] = &["len", "is_empty"];
/// The methods that change a row in place. Any other that takes `&mut self` gets the compiler's error.
const CHANGING: &[&str] = &[
    "as_mut_slice",
    "chunks_exact_mut",
    "chunks_mut",
    "clone_from_slice",
    "copy_from_slice",
    "copy_within",
    "fill",
    "fill_with",
    "first_mut",
    "get_mut",
    "iter_mut",
    "last_mut",
    "reverse",
    "rotate_left",
    "rotate_right",
    "sort",
    "sort_by",
    "sort_by_key",
    "sort_unstable",
    "sort_unstable_by",
    "sort_unstable_by_key",
    "split_at_mut",
    "swap",
];

/// What the surrounding expression does with a place.
#[derive(Clone, Copy, PartialEq)]
pub enum Usage {
    /// Anything but the below. What needs an array's element mutable will not compile.
    Read,
    /// Calls a method that reads nothing if the place is a row.
    Measure(&'static str),
    /// Calls a method that changes the place if it is a row.
    Change,
    BorrowMut,
}

impl Usage {
    pub fn of_receiver(method: &Ident) -> Self {
        match (MEASURING.iter().find(|name| method == name), is_among(method, CHANGING)) {
            (Some(name), _) => Self::Measure(name),
            (_, true) => Self::Change,
            _ => Self::Read,
        }
    }
}

/// The variables of a level that has indices after it.
struct Level {
    number: usize,
    kind: Ident,
    later: Ident,
}

/// Puts keys into `expr`, whose operands are already rewritten; `written` is the place as the user
/// wrote it. `declare` makes a variable whose type and first value are inferred.
pub fn rewrite(
    expr: &mut Expr,
    written: &Place,
    usage: Usage,
    site: Site<'_>,
    mut declare: impl FnMut() -> Ident,
) {
    let (span, runtime) = (site.span, site.runtime());
    let place = Place::new(expr);
    let (indices, names) = (place.indices(), place.index_names(site));
    // A whole element is read by the array's plain `Index`.
    let mut keyed = place.element_levels();
    keyed.retain(|&level| usage != Usage::Read || place.continues_after(level));

    let mut earlier: Vec<Level> = Vec::new();
    for (level, slot) in operands_mut(expr).1.into_iter().enumerate() {
        let mut index = kept_or_evaluated(indices[level], level, &earlier, site);
        if keyed.contains(&level) {
            let probe = written.probe(&[level], false, site, |mut kinds, _| kinds.remove(0));
            let (mut known, mut kept) = (quote_spanned!(span=> #runtime::inferred()), None);
            let (later_indices, later_names) = (&indices[level + 1..], &names[level + 1..]);
            if !later_indices.is_empty() {
                let (kind, later) = (declare(), declare());
                let (array_only, label) = (site.array_only(&kind), Lifetime::new(&format!("'{later}"), span));
                known = kind.to_token_stream();
                kept = Some(quote_spanned! {span=>
                    #label: {
                        if !#kind.is_array() {
                            break #label #runtime::None;
                        }
                        #array_only
                        #kind.keep((#(#later_indices,)*), &mut #later)
                    }
                });
                earlier.push(Level { number: level, kind, later });
            }
            let kept = kept.unwrap_or_else(|| quote_spanned!(span=> #runtime::Some(())));
            let part = part_used(&place, level, &names, usage, site);
            index = quote_spanned! {span=>
                (if true { #known } else #probe).load(#index, #kept, |_element, (#(#later_names,)*)| #part)
            };
        }
        *slot = Expr::Verbatim(index);
    }
}

/// The index at `level`: the one that an earlier array kept, or else the user's expression. Of all
/// conditionals, only a labelled block lets that expression keep its temporaries.
fn kept_or_evaluated(index: &Expr, level: usize, earlier: &[Level], site: Site<'_>) -> TokenStream {
    let Some(Level { kind, .. }) = earlier.first() else { return index.to_token_stream() };
    let label = Lifetime::new(&format!("'{kind}"), site.span);
    let exits = earlier.iter().map(|Level { number, kind, later }| {
        let position = syn::Index { index: (level - number - 1) as u32, span: site.span };
        let (array_only, ordinary_only) = (site.array_only(kind), site.ordinary_only(kind));
        quote_spanned! {site.span=>
            if #kind.is_array() {
                #array_only
                break #label #kind.kept(&#later).#position;
            }
            #ordinary_only
        }
    });
    let runtime = site.runtime();
    // A variable is left bare, so that a `&mut` is borrowed again and not moved.
    let index = if let Expr::Path(_) = index {
        index.to_token_stream()
    } else {
        quote_spanned!(site.span=> #runtime::same(#index))
    };
    quote_spanned!(site.span=> #label: { #(#exits)* #index })
}

/// What is read of `_element`, which the index at `level` selects, and the route to that.
fn part_used(
    place: &Place,
    level: usize,
    indices: &[impl ToTokens],
    usage: Usage,
    site: Site<'_>,
) -> TokenStream {
    let (span, runtime, [steps, route]) =
        (site.span, site.runtime(), place.within(Some(level), indices, site));
    let part = quote_spanned!(span=> &raw const (*_element) #steps);
    let used = match usage {
        Usage::Read => part,
        Usage::Measure(method) => {
            let (method, never) = (Ident::new(method, span), site.never());
            quote_spanned! {span=> {
                use #runtime::RowLength as _;
                let _row = #part;
                #runtime::Receiver::new(_row).__aram_measured(move || { #never (*#runtime::referent_mut(_row)).#method() })
            }}
        }
        Usage::Change => quote_spanned!(span=> #runtime::Receiver::new(#part).__aram_changed()),
        Usage::BorrowMut => quote_spanned!(span=> #runtime::MutableBorrow),
    };
    quote_spanned!(span=> (#used, #route))
}
