//! Our algorithms against crates that ignore writes: `cargo bench --bench speed -- [NAME]`.
//!
//! A family's module has `pub fn add_to(suite: &mut Suite)`, which adds its `Workload`s.

#![allow(dead_code, unused_mut, unused_variables)]

mod suite;
mod workload;

// Graphs.
mod graphs;

// Order.
mod all_pairs;
mod order;

// Sequences.
mod strings;

// Signals and geometry.
mod geometry;

fn main() {
    let mut suite = suite::Suite::from_args();
    // Graphs.
    graphs::add_to(&mut suite);

    // Order.
    order::add_to(&mut suite);
    all_pairs::add_to(&mut suite);

    // Sequences.
    strings::add_to(&mut suite);

    // Signals and geometry.
    geometry::add_to(&mut suite);
}
