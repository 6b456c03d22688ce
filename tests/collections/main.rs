//! The collections, against their twins in the standard library.

#[path = "../support/mod.rs"]
mod support;

mod buffered;
mod hashed;
mod ordered;
mod pages;
mod saved;
mod vector;
