//! Our algorithms against crates that ignore writes, and on every backend:
//! `cargo bench --bench speed -- [NAME]`. `docs/performance.md` gives the method.

mod all_pairs;
mod collections;
mod fft;
mod geometry;
mod graphs;
mod sorting;
mod strings;
mod suite;
mod warm;
mod workload;

fn main() {
    let mut suite = suite::Suite::from_args();
    graphs::add_to(&mut suite);
    all_pairs::add_to(&mut suite);
    sorting::add_to(&mut suite);
    collections::add_to(&mut suite);
    fft::add_to(&mut suite);
    geometry::add_to(&mut suite);
    strings::add_to(&mut suite);
    suite.report();
}
