//! The problems that the command solves. To add one, implement [`Problem`](crate::problem::Problem)
//! in a file here, and give it a line in the list below.
//!
//! `cargo fmt` does not see modules that a macro declares: use `rustfmt` on the files.

mod conventional;
mod graphs;
mod keys;
mod maps;
mod prelude;
mod route;
mod sequences;

use prelude::*;

use crate::problem::About;

macro_rules! problems {
    ($($module:ident: $($problem:ident),+;)*) => {
        $(mod $module;)*
        pub static ALL: &[About] = &[$($(About::of::<$module::$problem>()),+),*];
    };
}

problems! {
    sssp: ShortestPaths;
    bfs: BreadthFirst;
    dfs: DepthFirst;
    toposort: TopologicalSort;
    scc: StrongComponents;
    bcc: Biconnectivity;
    components: ConnectedComponents;
    mst: SpanningForest;
    apsp: AllPairs;
    sort: Sort;
    ordered_map: Dictionary;
    hash_map: Hashing;
    priority_queue: Queue;
    edit_distance: EditDistance, Lcs;
    diamond: Diamond;
    gap_alignment: GapAlignment;
    intervals: OptimalBst, MatrixChain;
    fft: Fft;
    plane: Hull, Delaunay;
}

pub fn find(name: &str) -> Result<&'static About> {
    ALL.iter().find(|problem| problem.name == name).ok_or_else(|| {
        let names: Vec<_> = ALL.iter().map(|problem| problem.name).collect();
        usage(format!("there is no problem {}: choose from {}", quoted(name), names.join(", ")))
    })
}
