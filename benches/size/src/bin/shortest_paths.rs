#![no_std]
#![no_main]

use aram::{
    graph::{Direction, Graph},
    sssp,
};
use aram_size::{opaque, program, region};

program!({
    let arcs = opaque(&[(0, 1, 1u32)][..]).iter().copied();
    let graph = Graph::from_edges(&region()?, opaque(9), opaque(Direction::Directed), arcs).ok()?;
    sssp::auto(&graph, opaque(0)).ok()?
});
