//! Convex hulls and Delaunay triangulations.

#[path = "../support/mod.rs"]
mod support;

mod delaunay;
mod exact;
mod hull;
mod pages;
mod shapes;
