//! The sorts and the sorting networks.

#[path = "../support/mod.rs"]
mod support;

mod networks;
mod patterns;
mod sorts;
