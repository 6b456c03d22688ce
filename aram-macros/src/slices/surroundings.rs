//! What stands around a function: its `impl` block, and the functions that it can call by a short name.
//!
//! An attribute is given only its own item, so the rest is read from the source file. Where there is none to read, as
//! in the output of another macro, the surroundings are unknown.

use std::{
    fs,
    path::{Path, PathBuf},
    rc::Rc,
};

use quote::ToTokens;
use syn::{
    parse_quote,
    visit::{self, Visit},
    Attribute, Block, Ident, ImplItem, Item, ItemFn, ItemImpl, Stmt,
};

use super::{body::view_of, signature};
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
    /// Those of the function that has this `name`.
    pub fn in_source_of(name: &Ident) -> Self {
        let mut search = Search::default();
        marked_source(name).inspect(|file| search.visit_file(file));
        search.found.unwrap_or_default()
    }

    /// Adds the functions among `items`. A neighbour in which one of the items would hide a name is forgotten.
    pub fn enter<'i>(&mut self, items: impl IntoIterator<Item = &'i Item>, is_counted: bool) {
        let (mut declared, mut functions, mut macros) = (Declared::default(), Vec::new(), Vec::new());
        for item in items {
            declared.visit_item(item);
            match item {
                // A macro is unknown to the code before it.
                Item::Fn(it)
                    if !names_in(it.block.to_token_stream()).iter().any(|name| macros.contains(name)) =>
                {
                    functions.push(Neighbour::new(it.clone(), false, is_counted));
                }
                Item::Macro(it) => macros.extend(it.ident.clone()),
                _ => {}
            }
        }
        if declared.has_glob || !declared.names.is_empty() {
            let is_hidden = |it: &Neighbour| {
                names_in(it.item.to_token_stream()).iter().any(|name| declared.names.contains(name))
            };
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

/// The functions under the attribute, in those files of the crate that have `text`. One of its files has `name`.
pub fn counted_in_crate(name: &Ident, text: &str) -> Vec<Rc<Neighbour>> {
    let sources = std::env::var_os("CARGO_MANIFEST_DIR").map(|root| PathBuf::from(root).join("src"));
    let (mut paths, mut search) =
        (Vec::from_iter(sources.into_iter().chain(name.span().unwrap().local_file())), Search::default());
    while let Some(path) = paths.pop() {
        paths.extend(
            fs::read_dir(&path)
                .into_iter()
                .flatten()
                .flatten()
                .map(|entry| entry.path())
                .filter(|it| !it.is_symlink()),
        );
        let source = source_at(&path).filter(|source| source.contains("slices") && source.contains(text));
        source.and_then(|source| syn::parse_file(&source).ok()).inspect(|file| search.visit_file(file));
    }
    search.counted
}

fn source_at(path: &Path) -> Option<String> {
    path.extension().filter(|it| *it == "rs").and_then(|_| fs::read_to_string(path).ok())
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

pub fn methods_of(block: &ItemImpl) -> impl Iterator<Item = &syn::ImplItemFn> {
    block.items.iter().filter_map(|item| if let ImplItem::Fn(method) = item { Some(method) } else { None })
}

/// The file in which `name` stands, with the mark after it.
fn marked_source(name: &Ident) -> Option<syn::File> {
    let (span, name) = (name.span().unwrap(), name.to_string());
    let mut text = source_at(&span.local_file()?)?;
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
    counted: Vec<Rc<Neighbour>>,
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
        let itself = self.around.neighbours.iter().rfind(|it| it.item.sig.ident == signature.ident);
        self.counted.extend(
            itself
                .filter(|it| it.is_counted || it.item.block.stmts.iter().any(|it| view_of(it).is_some()))
                .cloned(),
        );
    }
}
