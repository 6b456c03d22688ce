//! Reads the crate's source files, since an attribute is given only its own item.
//!
//! Where there is no file to read, as in the output of another macro, the surroundings of a function are unknown.

use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use syn::visit::{self, Visit};
use syn::{Block, Ident, Item};

use super::opened::has_views;
use super::surroundings::{attributes_of, items_of, Neighbour, Owner, Surroundings, MARK};
use crate::names::has_attribute;

/// The surroundings of the function that has this `name`.
pub fn surroundings_of(name: &Ident) -> Surroundings {
    let mut search = Search::default();
    marked_source(name).inspect(|file| search.visit_file(file));
    search.found.unwrap_or_default()
}

/// The functions under the attribute, in those files of the crate that have `text`. One of its files has `name`.
pub fn counted_in_crate(name: &Ident, text: &str) -> Vec<Rc<Neighbour>> {
    let sources = std::env::var_os("CARGO_MANIFEST_DIR").map(|root| PathBuf::from(root).join("src"));
    let (mut paths, mut search) =
        (Vec::from_iter(sources.into_iter().chain(name.span().unwrap().local_file())), Search::default());
    while let Some(path) = paths.pop() {
        let entries = fs::read_dir(&path).into_iter().flatten().flatten();
        paths.extend(entries.map(|entry| entry.path()).filter(|it| !it.is_symlink()));
        let source = source_at(&path).filter(|source| source.contains("slices") && source.contains(text));
        source.and_then(|source| syn::parse_file(&source).ok()).inspect(|file| search.visit_file(file));
    }
    search.counted
}

fn source_at(path: &Path) -> Option<String> {
    path.extension().filter(|it| *it == "rs").and_then(|_| fs::read_to_string(path).ok())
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

/// Walks a file, and keeps track of the surroundings.
#[derive(Default)]
struct Search {
    around: Surroundings,
    is_counted: bool,
    /// Those of the marked function.
    found: Option<Surroundings>,
    /// The functions that count slices.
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
        self.is_counted |= has_attribute(attributes_of(item), "slices");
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
        self.counted.extend(itself.filter(|it| it.is_counted || has_views(&it.item.block.stmts)).cloned());
    }
}
