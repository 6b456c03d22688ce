//! The sorts and the sorting networks.

mod networks;
mod pages;
mod patterns;
mod records;
mod sorter;
mod sorts;
