//! The sorts and the sorting networks.

mod costs;
mod networks;
mod pages;
mod patterns;
mod records;
mod sorter;
mod sorts;
