//! Pages of several words change the buffers, and not the results.

use aram::{Counting, Memory, Ram, delaunay, hull};

use crate::{shapes, support::model};

#[test]
fn auto_agrees_with_the_textbook() {
    for points in [shapes::uniform(900), shapes::disc(2000), shapes::parabola(700)] {
        for (small, page) in
            [64, 200, 1024, 16_384].into_iter().flat_map(|small| [64, 256, 4096].map(|page| (small, page)))
        {
            let memory = Counting::new(Ram::new(model(small, 10).with_page_bytes(page).unwrap()));
            let points = memory.array_from(&points).unwrap();
            let hulls = [hull::auto, hull::textbook].map(|build| build(&points).unwrap());
            assert!(hulls[0].corners().eq(hulls[1].corners()), "M = {small}, page {page}");
            let meshes = [delaunay::auto, delaunay::textbook].map(|build| build(&points).unwrap());
            assert!(meshes[0].triangles().eq(meshes[1].triangles()), "M = {small}, page {page}");
        }
    }
}
