//! The algorithms and collections. They are one program on one type of memory, so that each is compiled once.

#[path = "../support/mod.rs"]
mod support;

mod collections;
mod distribution;
mod edges;
mod fft;
mod geometry;
mod graphs;
mod matrix;
mod sort;
mod strings;
