//! The ordered collections, the sorts and the sorting networks.

#[path = "../support/mod.rs"]
mod support;

mod collections;
mod networks;
mod patterns;
mod sorts;
