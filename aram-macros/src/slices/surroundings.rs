//! What stands around a function: its `impl` block, and the functions that it can call by a short name.

use std::rc::Rc;

use syn::visit::{self, Visit};
use syn::{parse_quote, Attribute, Block, Ident, ImplItem, Item, ItemFn, ItemImpl, Stmt};

use super::types::names_arrays;
use crate::names::{has_attribute, names_in};

/// Is appended to a name in the source text, since parsed text has no positions.
pub const MARK: &str = "__aram_here";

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
    /// Adds the functions among `items`. A neighbour in which one of the items would hide a name is forgotten.
    pub fn enter<'i>(&mut self, items: impl IntoIterator<Item = &'i Item>, is_counted: bool) {
        let (mut declared, mut functions, mut macros) = (Declared::default(), Vec::new(), Vec::new());
        for item in items {
            declared.visit_item(item);
            match item {
                // A macro is unknown to the code before it.
                Item::Fn(it) if !names_in(&it.block).iter().any(|name| macros.contains(name)) => {
                    functions.push(Neighbour::new(it.clone(), false, is_counted));
                }
                Item::Macro(it) => macros.extend(it.ident.clone()),
                _ => {}
            }
        }
        if declared.has_glob || !declared.names.is_empty() {
            let is_hidden =
                |it: &Neighbour| names_in(&it.item).iter().any(|name| declared.names.contains(name));
            self.neighbours.retain(|it| !declared.has_glob && !is_hidden(it));
        }
        self.neighbours.extend(functions);
    }

    /// The surroundings of a function among `items`, in a module or a block.
    pub fn among<'i>(&self, items: impl IntoIterator<Item = &'i Item>, is_counted: bool) -> Self {
        let mut inside =
            Self { owner: Owner::Module, has_arrays: false, neighbours: self.neighbours.clone() };
        inside.neighbours.retain(|neighbour| !neighbour.is_associated);
        inside.enter(items, is_counted);
        inside
    }

    pub fn inside_impl(&self, block: &ItemImpl, is_counted: bool) -> Self {
        let mut inside = self.among([], is_counted);
        inside.owner = if block.trait_.is_some() { Owner::Fixed } else { Owner::Type };
        inside.has_arrays = names_arrays(|search| search.visit_generics(&block.generics));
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
}

/// The names that items bring into their scope.
#[derive(Default)]
struct Declared {
    names: Vec<Ident>,
    has_glob: bool,
}

impl Visit<'_> for Declared {
    fn visit_item(&mut self, item: &Item) {
        let name = match item {
            Item::Use(import) => return self.visit_use_tree(&import.tree),
            Item::Fn(it) => &it.sig.ident,
            Item::Macro(syn::ItemMacro { ident: Some(ident), .. }) => ident,
            Item::Const(syn::ItemConst { ident, .. })
            | Item::Enum(syn::ItemEnum { ident, .. })
            | Item::Mod(syn::ItemMod { ident, .. })
            | Item::Static(syn::ItemStatic { ident, .. })
            | Item::Struct(syn::ItemStruct { ident, .. })
            | Item::Type(syn::ItemType { ident, .. }) => ident,
            _ => return,
        };
        self.names.push(name.clone());
    }

    fn visit_use_tree(&mut self, tree: &syn::UseTree) {
        match tree {
            syn::UseTree::Name(it) => self.names.push(it.ident.clone()),
            syn::UseTree::Rename(it) => self.names.push(it.rename.clone()),
            syn::UseTree::Glob(_) => self.has_glob = true,
            _ => visit::visit_use_tree(self, tree),
        }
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

pub fn attributes_of(item: &Item) -> &[Attribute] {
    match item {
        Item::Fn(function) => &function.attrs,
        Item::Impl(block) => &block.attrs,
        Item::Mod(module) => &module.attrs,
        _ => &[],
    }
}

pub fn items_of(block: &Block) -> impl Iterator<Item = &Item> {
    block
        .stmts
        .iter()
        .filter_map(|statement| if let Stmt::Item(item) = statement { Some(item) } else { None })
}

pub fn methods_of(block: &ItemImpl) -> impl Iterator<Item = &syn::ImplItemFn> {
    block.items.iter().filter_map(|item| if let ImplItem::Fn(method) = item { Some(method) } else { None })
}
