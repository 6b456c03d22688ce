//! Results that borrow from a slice. The caller gets a `&[T]` back if it passed one, and a view if it passed an
//! array, so that the part is still counted.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned, ToTokens};
use syn::{parse_quote, FnArg, GenericArgument, PathArguments, Signature, Type, TypeReference};

use super::types::{bare_type, same_type, SliceParameter};
use crate::generated::Site;

/// A reference in the result that would let the caller reach elements uncounted.
pub struct Borrowed<'a> {
    /// The parameters that it may come from. They have one element type.
    pub sources: Vec<&'a SliceParameter>,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Slice,
    SliceMut,
    ElementMut,
}

/// The position of the parameter that an elided lifetime in the result stands for.
pub fn elided_source(signature: &Signature) -> Option<usize> {
    signature.inputs.iter().position(|input| match input {
        FnArg::Receiver(receiver) => receiver.to_token_stream().to_string().contains('&'),
        FnArg::Typed(typed) => matches!(bare_type(&typed.ty), Type::Reference(_)),
    })
}

/// The types in `ty` that hold a value which can be converted, and how a value of `ty` converts them.
enum Wrapper<'a> {
    Reference(&'a mut Type),
    Tuple(Vec<&'a mut Type>),
    /// An `Option` or a `Result`, and its error.
    Mapped(&'a mut Type, TokenStream),
    Vec(&'a mut Type),
    Other(TokenStream),
}

fn wrapper(ty: &mut Type) -> Wrapper<'_> {
    let whole = ty.to_token_stream();
    match ty {
        Type::Paren(paren) => wrapper(&mut paren.elem),
        Type::Group(group) => wrapper(&mut group.elem),
        Type::Reference(_) => Wrapper::Reference(ty),
        Type::Tuple(tuple) => Wrapper::Tuple(tuple.elems.iter_mut().collect()),
        Type::Path(path) => {
            let last = path.path.segments.last_mut().expect("a path has a segment");
            let PathArguments::AngleBracketed(arguments) = &mut last.arguments else {
                return Wrapper::Other(whole);
            };
            let mut arguments = arguments.args.iter_mut();
            match (last.ident.to_string().as_str(), arguments.next()) {
                ("Option" | "Result", Some(GenericArgument::Type(inner))) => {
                    Wrapper::Mapped(inner, quote!(#(#arguments)*))
                }
                ("Vec", Some(GenericArgument::Type(inner))) => Wrapper::Vec(inner),
                _ => Wrapper::Other(whole),
            }
        }
        _ => Wrapper::Other(whole),
    }
}

/// What is left of `ty` without the references that can be converted.
pub fn other_types(ty: &Type) -> TokenStream {
    match wrapper(&mut ty.clone()) {
        Wrapper::Reference(Type::Reference(reference)) => reference.elem.to_token_stream(),
        Wrapper::Reference(_) => TokenStream::new(),
        Wrapper::Tuple(parts) => parts.into_iter().map(|part| other_types(part)).collect(),
        Wrapper::Mapped(inner, error) => other_types(inner).into_iter().chain(error).collect(),
        Wrapper::Vec(inner) => other_types(inner),
        Wrapper::Other(tokens) => tokens,
    }
}

/// The slices of a function, and the one that an elided lifetime stands for.
#[derive(Clone, Copy)]
pub struct Sources<'a> {
    pub slices: &'a [SliceParameter],
    pub elided: Option<usize>,
}

impl<'a> Sources<'a> {
    fn of(self, reference: &TypeReference) -> Option<Borrowed<'a>> {
        let (element, form) = match (bare_type(&reference.elem), reference.mutability) {
            (Type::Slice(slice), None) => (&*slice.elem, Form::Slice),
            (Type::Slice(slice), Some(_)) => (&*slice.elem, Form::SliceMut),
            (element, Some(_)) => (element, Form::ElementMut),
            // It was read when the reference was made.
            (_, None) => return None,
        };
        let lifetime = reference.lifetime.as_ref().filter(|lifetime| lifetime.ident != "_");
        let is_source = |slice: &&SliceParameter| {
            same_type(&slice.element, element)
                && match lifetime {
                    Some(_) => slice.lifetime.as_ref() == lifetime,
                    None => self.elided == Some(slice.position),
                }
        };
        let sources: Vec<_> = self.slices.iter().filter(is_source).collect();
        (!sources.is_empty()).then_some(Borrowed { sources, form })
    }

    /// Lets `convert` change each borrowed reference in `ty`, and give an expression that converts `_value`.
    /// Returns one that converts a whole `_value`, unless there is nothing to convert.
    pub fn convert(
        self,
        ty: &mut Type,
        site: Site<'_>,
        convert: &mut impl FnMut(&mut Type, Borrowed<'a>) -> TokenStream,
    ) -> Option<TokenStream> {
        let span = site.span;
        Some(match wrapper(ty) {
            Wrapper::Reference(ty) => {
                let Type::Reference(reference) = &*ty else { return None };
                let borrowed = self.of(reference)?;
                convert(ty, borrowed)
            }
            Wrapper::Tuple(parts) => {
                let parts: Vec<_> = parts.into_iter().map(|part| self.convert(part, site, convert)).collect();
                parts.iter().find(|part| part.is_some())?;
                let names: Vec<_> = (0..parts.len()).map(|number| site.name("part", number)).collect();
                let parts =
                    parts.into_iter().map(|part| part.unwrap_or_else(|| quote_spanned!(span=> _value)));
                quote_spanned!(span=> { let (#(#names,)*) = _value; (#({ let _value = #names; #parts },)*) })
            }
            Wrapper::Mapped(inner, _) => {
                let inner = self.convert(inner, site, convert)?;
                quote_spanned!(span=> _value.map(|_value| #inner))
            }
            Wrapper::Vec(inner) => {
                let element = self.convert(inner, site, convert)?;
                let mut vec = ty.clone();
                if let Wrapper::Vec(inner) = wrapper(&mut vec) {
                    *inner = parse_quote!(_);
                }
                quote_spanned!(span=> _value.into_iter().map(|_value| #element).collect::<#vec>())
            }
            Wrapper::Other(_) => return None,
        })
    }
}
