//! The sorts and the sorting networks.

#[path = "../support/mod.rs"]
mod support;

mod networks;
mod pages;
mod patterns;
mod records;
mod sorter;
mod sorts;
