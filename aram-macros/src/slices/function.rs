//! A function that is being expanded, and the way to expand those that it contains or calls.

use std::cell::RefCell;
use std::rc::Rc;

use proc_macro2::TokenStream;
use syn::visit::Visit;
use syn::visit_mut::VisitMut;
use syn::{parse_quote, Block, Ident, ItemFn, Path, Signature};

use super::opened::has_views;
use super::returns::{self, Sources};
use super::surroundings::{items_of, Neighbour, Owner, Surroundings};
use super::types::{names_arrays, SliceParameter};
use super::{signature, source};
use crate::generated::Site;
use crate::grouping::Parenthesise;
use crate::rewrite::{rewrite_copy, Mode};

/// Expansion is recursive, since a body may declare functions and call helpers. The passes over a body reach the
/// whole expansion through this.
#[derive(Clone, Copy)]
pub struct Expander<'a> {
    pub aram: &'a Path,
    /// Gives `None` if there is nothing to count.
    pub expand: fn(Function<'_>) -> Option<TokenStream>,
}

impl Expander<'_> {
    /// The body of a function under plain `#[aram]`, if it takes an array `as_std`.
    pub fn views(self, signature: &Signature, block: &Block) -> Option<Block> {
        let found = has_views(&block.stmts).then(|| source::surroundings_of(&signature.ident))?;
        // Only the body is kept, so nothing can be added to the `impl` block.
        let around = Surroundings { owner: Owner::Fixed, has_arrays: true, ..found.among([], true) };
        let function = (self.expand)(Function::new(parse_quote!(#signature #block), &around, self))?;
        syn::parse2::<ItemFn>(function).ok().map(|function| *function.block)
    }
}

pub struct Function<'a> {
    pub item: ItemFn,
    pub around: Surroundings,
    pub site: Site<'a>,
    pub expander: Expander<'a>,
    pub slices: Vec<SliceParameter>,
    /// The positions of the parameters that are `Mut`s. Only a counted copy of a helper has any.
    pub elements: Vec<usize>,
    /// The counted copies of helpers that it can call: those that enclose it, and those in its `impl` block.
    pub helpers: RefCell<Vec<HelperCopy>>,
    /// What it adds to its `impl` block.
    pub associated: RefCell<TokenStream>,
}

/// A counted copy of a helper: the original, the positions of its elements, and its name.
pub type HelperCopy = (Rc<Neighbour>, Vec<usize>, Ident);

impl<'a> Function<'a> {
    pub fn new(mut item: ItemFn, around: &Surroundings, expander: Expander<'a>) -> Self {
        Parenthesise.visit_item_fn_mut(&mut item);
        let (site, mut around) = (Site::at(&item.sig.ident, expander.aram), around.clone());
        around.has_arrays |= names_arrays(|search| search.visit_signature(&item.sig));
        around.has_arrays &= item.sig.constness.is_none();
        around.enter(items_of(&item.block), true);
        let slices = if around.owner == Owner::Fixed { Vec::new() } else { signature::countable(&item) };
        let (elements, helpers, associated) = Default::default();
        Self { item, around, site, expander, slices, elements, helpers, associated }
    }

    pub fn sources(&self) -> Sources<'_> {
        Sources { slices: &self.slices, elided: returns::elided_source(&self.item.sig) }
    }

    /// `body` as the plain copy has it, in which only arrays are counted.
    pub fn plain(&self, mut body: Block) -> Block {
        if self.around.has_arrays {
            let views = |signature: &_, body: &_| self.expander.views(signature, body);
            rewrite_copy(&mut body, &self.item.sig, Mode::Arrays(&views), self.site.aram);
        }
        body
    }

    /// The user's braces keep a block the user's in the eyes of lints, and give it their edition's order of drops.
    pub fn in_own_braces(&self, code: TokenStream) -> TokenStream {
        let mut block = TokenStream::new();
        self.item.block.brace_token.surround(&mut block, |inside| inside.extend(code));
        block
    }
}
