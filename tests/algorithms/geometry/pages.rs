//! Pages of several words change the buffers, and not the results.

use std::collections::BTreeSet;

use aram::{Memory, Ram, delaunay, hull};

use super::shapes;
use crate::{
    edges::assert_holds_at_the_edges,
    support::{memory::TestMemory, model},
};

#[test]
fn auto_agrees_with_the_textbook() {
    for points in [shapes::uniform(900), shapes::disc(2000), shapes::parabola(700)] {
        for (small, page) in
            [64, 200, 1024, 16_384].into_iter().flat_map(|small| [64, 256, 4096].map(|page| (small, page)))
        {
            let memory = TestMemory::new(Ram::new(model(small, 10).with_page_bytes(page).unwrap()));
            let points = memory.array_from(&points).unwrap();
            let hulls = [hull::auto, hull::textbook].map(|build| build(&points).unwrap());
            assert!(hulls[0].corners().eq(hulls[1].corners()), "M = {small}, page {page}");
            let meshes = [delaunay::auto, delaunay::textbook].map(|build| build(&points).unwrap());
            assert!(meshes[0].triangles().eq(meshes[1].triangles()), "M = {small}, page {page}");
        }
    }
}

#[test]
fn every_algorithm_works_at_its_least_memory() {
    // Its points tie in x, in no order.
    let lattice: Vec<_> = (0..70).map(|i| [f64::from(i * 37 % 7), f64::from(i * i % 23)]).collect();
    assert_holds_at_the_edges(hull::Algorithm::ALL, |memory, algorithm| {
        let points = memory.array_from(&lattice)?;
        Ok(hull::run(algorithm.unwrap_or(hull::choose(&points)), &points)?.corners().collect::<Vec<_>>())
    });
    assert_holds_at_the_edges(delaunay::Algorithm::ALL, |memory, algorithm| {
        let points = memory.array_from(&shapes::uniform(40))?;
        let mesh = delaunay::run(algorithm.unwrap_or(delaunay::choose(&points)), &points)?;
        Ok(mesh.triangles().map(BTreeSet::from).collect::<BTreeSet<_>>())
    });
}
