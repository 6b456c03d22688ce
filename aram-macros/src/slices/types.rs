//! What the syntax of a type tells: whether it is a slice, an element, or an array of ours.

use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{Lifetime, Pat, Type, TypeReference};

use crate::names::is_among;

/// A parameter of type `&[T]` or `&mut [T]`.
#[derive(Clone)]
pub struct SliceParameter {
    /// Its position among the inputs.
    pub position: usize,
    pub pattern: Pat,
    pub element: Type,
    pub lifetime: Option<Lifetime>,
    pub is_mutable: bool,
}

/// `ty` without its parentheses.
pub fn bare_type(ty: &Type) -> &Type {
    match ty {
        Type::Paren(paren) => bare_type(&paren.elem),
        Type::Group(group) => bare_type(&group.elem),
        _ => ty,
    }
}

/// The reference that `ty` is and its `T`, if it is `&[T]` or `&mut [T]`.
pub fn as_slice(ty: &Type) -> Option<(&TypeReference, &Type)> {
    let Type::Reference(reference) = bare_type(ty) else { return None };
    let Type::Slice(slice) = bare_type(&reference.elem) else { return None };
    Some((reference, &slice.elem))
}

pub fn same_type(first: &Type, second: &Type) -> bool {
    first.to_token_stream().to_string() == second.to_token_stream().to_string()
}

/// Whether an array could hold this type, and a caller's literal needs no coercion to be one.
pub fn may_be_copy(element: &Type) -> bool {
    const OWNERS: &[&str] = &["String", "Vec", "Box", "Rc", "Arc"];
    struct Search(bool);
    impl Visit<'_> for Search {
        fn visit_type(&mut self, ty: &Type) {
            self.0 &= match ty {
                Type::Path(path) => !path.path.segments.last().is_some_and(|it| is_among(&it.ident, OWNERS)),
                Type::Reference(reference) => reference.mutability.is_none(),
                Type::Array(_) | Type::Tuple(_) | Type::Paren(_) | Type::Group(_) | Type::Macro(_) => true,
                _ => false,
            };
            visit::visit_type(self, ty);
        }
    }
    let mut search = Search(true);
    search.visit_type(element);
    search.0
}

/// Looks for a bound by `Memory`, and for a `Slice` or a `Table` that has two arguments as ours do.
pub struct ArraySearch(bool);

impl Visit<'_> for ArraySearch {
    fn visit_trait_bound(&mut self, bound: &syn::TraitBound) {
        self.0 |= bound.path.segments.last().is_some_and(|last| last.ident == "Memory");
        visit::visit_trait_bound(self, bound);
    }

    fn visit_path_segment(&mut self, segment: &syn::PathSegment) {
        self.0 |= is_among(&segment.ident, &["Slice", "Table"])
            && matches!(&segment.arguments, syn::PathArguments::AngleBracketed(it) if it.args.len() == 2);
        visit::visit_path_segment(self, segment);
    }
}

/// Whether what `visit` shows may have to do with arrays of ours.
pub fn names_arrays(visit: impl FnOnce(&mut ArraySearch)) -> bool {
    let mut search = ArraySearch(false);
    visit(&mut search);
    search.0
}
