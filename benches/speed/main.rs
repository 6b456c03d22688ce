//! Our algorithms against crates that ignore writes, and on every backend:
//! `cargo bench --bench speed -- [NAME]`. `docs/performance.md` gives the method.

mod all_pairs;
mod geometry;
mod graphs;
mod order;
mod strings;
mod suite;
mod warm;
mod workload;

fn main() {
    let mut suite = suite::Suite::from_args();
    graphs::add_to(&mut suite);
    all_pairs::add_to(&mut suite);
    order::add_to(&mut suite);
    geometry::add_to(&mut suite);
    strings::add_to(&mut suite);
    suite.report();
}
