//! The problems that the command solves. To add one, implement [`Problem`](crate::problem::Problem)
//! in a file here, and give it a line in the list below.
//!
//! `cargo fmt` does not see modules that a macro declares: use `rustfmt` on the files.

mod conventional;
mod graphs;
mod keys;
mod maps;
mod route;
mod sequences;

use crate::problem::{AnyProblem, Erased};

macro_rules! problems {
    ($($module:ident: $($problem:ident),+;)*) => {
        $(mod $module;)*
        pub const ALL: &[&dyn AnyProblem] = &[$($(&Erased::<$module::$problem>::NEW),+),*];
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

pub fn find(name: &str) -> anyhow::Result<&'static dyn AnyProblem> {
    ALL.iter().copied().find(|problem| problem.about().name == name).ok_or_else(|| {
        let names: Vec<_> = ALL.iter().map(|problem| problem.about().name).collect();
        crate::usage(format!(
            "there is no problem {}: choose from {}",
            crate::terminal::quoted(name),
            names.join(", ")
        ))
    })
}
