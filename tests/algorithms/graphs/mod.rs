//! Graphs, traversals, shortest paths and spanning forests.

mod breadth_first;
mod building;
mod choice;
mod components;
pub mod inputs;
mod paged;
mod pages;
mod saved;
mod semi_external;
mod shortest_paths;
mod spanning_forests;
mod traversals;
