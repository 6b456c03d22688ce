//! What stands around a function: its `impl` block, and the functions that it can call by a short name.
//!
//! An attribute is given only its own item, so the rest is read from the source file. Where there is none to read, as
//! in the output of another macro, the surroundings are unknown.

use std::rc::Rc;

use quote::ToTokens;
use syn::{
    parse_quote,
    visit::{self, Visit},
    Attribute, Block, Ident, ImplItem, Item, ItemFn, ItemImpl, Stmt,
};

use super::{helpers, signature};
use crate::effects::names_in;

/// Is appended to a name in the source text, since parsed text has no positions.
const MARK: &str = "__aram_here";

/// What a function belongs to.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Owner {
    Module,
    Type,
    /// A trait's `impl`, or anything else that keeps the signature from changing.
    Fixed,
    #[default]
    Unknown,
}

/// A function in scope, or one of the same `impl` block.
pub struct Neighbour {
    pub item: ItemFn,
    pub is_associated: bool,
    /// Whether it is under `#[aram(slices)]`.
    pub is_counted: bool,
}

#[derive(Clone, Default)]
pub struct Surroundings {
    pub owner: Owner,
    /// Whether the `impl` block is one for arrays of ours.
    pub has_arrays: bool,
    /// The innermost last.
    pub neighbours: Vec<Rc<Neighbour>>,
}

impl Surroundings {
    pub fn in_source_of(item: &Item) -> Self {
        let name = match item {
            Item::Fn(function) => Some(&function.sig.ident),
            Item::Impl(block) => methods_of(block).next().map(|method| &method.sig.ident),
            _ => None,
        };
        let mut search = Search::default();
        name.and_then(marked_source).inspect(|file| search.visit_file(file));
        search.found.unwrap_or_default()
    }

    /// These surroundings, in a module or a block with `items`.
    pub fn among<'i>(&self, items: impl Iterator<Item = &'i Item>, is_counted: bool) -> Self {
        let mut neighbours = self.neighbours.clone();
        neighbours.retain(|neighbour| !neighbour.is_associated);
        neighbours.extend(items.filter_map(|item| match item {
            Item::Fn(function) => Some(Neighbour::new(function.clone(), false, is_counted)),
            _ => None,
        }));
        Self { owner: Owner::Module, has_arrays: false, neighbours }
    }

    pub fn inside_impl(&self, block: &ItemImpl, is_counted: bool) -> Self {
        let mut inside = self.among([].into_iter(), is_counted);
        inside.owner = if block.trait_.is_some() { Owner::Fixed } else { Owner::Type };
        inside.has_arrays = signature::names_arrays(|search| search.visit_generics(&block.generics));
        let methods = methods_of(block).filter(|_| block.trait_.is_none());
        inside
            .neighbours
            .extend(methods.map(|method| Neighbour::new(parse_quote!(#method), true, is_counted)));
        inside
    }

    pub fn find(&self, name: &Ident, is_associated: bool) -> Option<Rc<Neighbour>> {
        let is_it = |it: &&Rc<Neighbour>| it.item.sig.ident == *name && it.is_associated == is_associated;
        // One of several that differ by `cfg` may be the wrong one.
        self.neighbours.iter().rfind(is_it).filter(|it| !has_attribute(&it.item.attrs, "cfg")).cloned()
    }

    /// Whether a neighbour may lend `function` an element, and so count its accesses.
    pub fn may_count_in(&self, function: &ItemFn) -> bool {
        let calls = |caller: &ItemFn| names_in(caller.block.to_token_stream()).contains(&function.sig.ident);
        (0..function.sig.inputs.len()).any(|position| helpers::takes_element(function, position))
            && self.neighbours.iter().any(|it| it.is_counted && calls(&it.item))
    }
}

impl Neighbour {
    fn new(mut item: ItemFn, is_associated: bool, is_counted: bool) -> Rc<Self> {
        if let Some(name) = item.sig.ident.to_string().strip_suffix(MARK) {
            item.sig.ident = syn::parse_str(name).unwrap_or(item.sig.ident);
        }
        let is_counted = if has_attribute(&item.attrs, "aram") {
            has_attribute(&item.attrs, "slices")
        } else {
            is_counted
        };
        Rc::new(Self { item, is_associated, is_counted })
    }
}

/// Whether `name` is in one of `attributes`, at any depth.
pub fn has_attribute(attributes: &[Attribute], name: &str) -> bool {
    attributes.iter().any(|attribute| names_in(attribute.to_token_stream()).iter().any(|it| it == name))
}

pub fn items_of(block: &Block) -> impl Iterator<Item = &Item> {
    block
        .stmts
        .iter()
        .filter_map(|statement| if let Stmt::Item(item) = statement { Some(item) } else { None })
}

fn methods_of(block: &ItemImpl) -> impl Iterator<Item = &syn::ImplItemFn> {
    block.items.iter().filter_map(|item| if let ImplItem::Fn(method) = item { Some(method) } else { None })
}

/// The file in which `name` stands, with the mark after it.
fn marked_source(name: &Ident) -> Option<syn::File> {
    let (span, name) = (name.span().unwrap(), name.to_string());
    let path = span.local_file().filter(|path| path.extension().is_some_and(|it| it == "rs"))?;
    let mut text = std::fs::read_to_string(path).ok()?;
    let line: usize = text.split_inclusive('\n').take(span.line().checked_sub(1)?).map(str::len).sum();
    let start = line + text[line..].char_indices().nth(span.column().checked_sub(1)?)?.0;
    if !text[start..].starts_with(&name) || !text[..start].trim_end().ends_with("fn") {
        return None;
    }
    text.insert_str(start + name.len(), MARK);
    syn::parse_file(&text).ok()
}

#[derive(Default)]
struct Search {
    around: Surroundings,
    is_counted: bool,
    found: Option<Surroundings>,
}

impl Search {
    fn within(&mut self, around: Surroundings, visit: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.around, around);
        visit(self);
        self.around = outer;
    }
}

impl<'f> Visit<'f> for Search {
    fn visit_file(&mut self, file: &'f syn::File) {
        self.within(Surroundings::default().among(file.items.iter(), false), |it| {
            visit::visit_file(it, file)
        });
    }

    fn visit_item(&mut self, item: &'f Item) {
        let outer = self.is_counted;
        self.is_counted |= has_attribute(super::items::attributes_of(item), "slices");
        let inside = match item {
            Item::Mod(module) => {
                Surroundings::default().among(module.content.iter().flat_map(|it| &it.1), self.is_counted)
            }
            Item::Impl(block) => self.around.inside_impl(block, self.is_counted),
            Item::Trait(_) => Surroundings { owner: Owner::Type, ..self.around.clone() },
            _ => self.around.clone(),
        };
        self.within(inside, |it| visit::visit_item(it, item));
        self.is_counted = outer;
    }

    fn visit_block(&mut self, block: &'f Block) {
        self.within(self.around.among(items_of(block), self.is_counted), |it| visit::visit_block(it, block));
    }

    fn visit_signature(&mut self, signature: &'f syn::Signature) {
        if signature.ident.to_string().ends_with(MARK) {
            self.found = Some(self.around.clone());
        }
    }
}
