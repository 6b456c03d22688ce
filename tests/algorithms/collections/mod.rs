//! The collections, against their twins in the standard library.

mod buffered;
mod hashed;
mod ordered;
mod owned;
mod pages;
mod saved;
mod vector;
