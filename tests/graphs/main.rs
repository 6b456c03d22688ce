//! Graphs, traversals, shortest paths and spanning forests.

#[path = "../support/mod.rs"]
mod support;

mod building;
mod inputs;
mod shortest_paths;
mod spanning_forests;
mod traversals;
