//! Convex hulls and Delaunay triangulations.

mod delaunay;
mod exact;
mod hull;
mod pages;
mod shapes;
