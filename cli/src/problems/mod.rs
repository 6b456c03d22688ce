//! The problems that the command solves. To add one, implement [`Problem`] in a file here and
//! name it in the list below.

use crate::problem::{AnyProblem, Erased};

macro_rules! problems {
    ($($module:ident :: $problem:ident,)*) => {
        pub const ALL: &[&dyn AnyProblem] = &[$(&Erased::<$module::$problem>::NEW),*];
    };
}

// Graphs.
mod apsp;
mod bcc;
mod bfs;
mod dfs;
mod graphs;
mod mst;
mod scc;
mod sssp;
mod toposort;

// Order.
mod keys;
mod ordered_map;
mod priority_queue;
mod sort;

// Sequences and dynamic programs.
mod diamond;
mod edit_distance;
mod gap_alignment;
mod intervals;
mod sequences;

// Signals and geometry.
mod fft;
mod plane;

problems! {
    // Graphs.
    sssp::ShortestPaths,
    bfs::BreadthFirst,
    dfs::DepthFirst,
    toposort::TopologicalSort,
    scc::StrongComponents,
    bcc::Biconnectivity,
    mst::SpanningForest,
    apsp::AllPairs,

    // Order.
    sort::Sort,
    ordered_map::Dictionary,
    priority_queue::Queue,

    // Sequences and dynamic programs.
    edit_distance::EditDistance,
    edit_distance::Lcs,
    diamond::Diamond,
    gap_alignment::GapAlignment,
    intervals::OptimalBst,
    intervals::MatrixChain,

    // Signals and geometry.
    fft::Fft,
    plane::Hull,
    plane::Delaunay,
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
