//! A graph as a store sees it.

use std::{
    alloc::Layout,
    panic::{AssertUnwindSafe, catch_unwind},
};

use aram::{Block, Error, Parts, Persistent, SavedParts, graph::Graph, prelude::*, sssp};

/// The parts of a `Graph<f32, _>`, with each array as pairs of 32-bit words.
#[derive(Clone)]
struct Image(Ram, Vec<u64>, Vec<Vec<[u32; 2]>>);

impl Image {
    fn of(graph: &Graph<f32, Ram>) -> Self {
        let (mut numbers, mut lengths, mut end) = (Vec::new(), Vec::new(), 0);
        graph.save(&mut Parts::__new(&mut numbers, &mut |array| lengths.push(array.len)));
        let spans = (0..graph.vertex_count()).map(|vertex| {
            let start = end;
            end += graph.arcs_from(vertex).len() as u32;
            [start, end]
        });
        let arcs = graph.arcs().map(|(_, to, weight)| [to as u32, weight.to_bits()]);
        let arrays: Vec<Vec<_>> = vec![spans.collect(), arcs.collect()];
        assert!(lengths.into_iter().eq(arrays.iter().map(Vec::len)));
        Self(Ram::new(Model::new(32, 10).unwrap()), numbers, arrays)
    }

    fn open(mut self) -> Result<Graph<f32, Ram>, Error> {
        Graph::restore(&mut self)
    }
}

impl SavedParts<Ram> for Image {
    fn memory(&self) -> &Ram {
        &self.0
    }

    fn number(&mut self) -> Result<u64, Error> {
        Ok(self.1.remove(0))
    }

    fn array<T: Element>(&mut self) -> Result<Array<T, Ram>, Error> {
        let pairs = self.2.remove(0);
        let bytes: Vec<u8> = pairs.iter().flatten().flat_map(|word| word.to_ne_bytes()).collect();
        let mut block = Block::heap(Layout::from_size_align(bytes.len(), 8).unwrap())?;
        block.as_mut().copy_from_slice(&bytes);
        Array::from_block(&self.0, block, pairs.len())
    }
}

fn triangle(weight: f32) -> Graph<f32, Ram> {
    Graph::undirected(&Ram::default(), 4, [(0, 1, 2.0), (1, 2, weight), (2, 0, 9.0), (2, 2, 1.0)]).unwrap()
}

#[test]
fn reopens_as_it_was() {
    for graph in [triangle(3.0), triangle(-3.0), Graph::directed(&Ram::default(), 0, []).unwrap()] {
        let reopened = Image::of(&graph).open().unwrap();
        let facts = |graph| format!("{graph:?} {:?}", sssp::auto(graph, 0));
        assert_eq!(facts(&reopened), facts(&graph));
        assert!(reopened.arcs().eq(graph.arcs()));
    }
}

#[test]
fn parts_that_contradict_each_other_are_refused() {
    let sound = Image::of(&triangle(3.0));
    for number in 0..sound.1.len() {
        let mut image = sound.clone();
        image.1[number] = 99;
        assert!(matches!(image.open(), Err(Error::InvalidInput { .. })), "number {number}");
    }
    let mut short = sound;
    short.2[1].pop();
    assert!(matches!(short.open(), Err(Error::InvalidInput { .. })));
}

#[test]
fn damaged_arcs_stop_every_search() {
    for damage in [[1, (-5f32).to_bits()], [1, f32::NAN.to_bits()], [77, 0]] {
        let mut image = Image::of(&triangle(3.0));
        image.2[1][0] = damage;
        let graph = image.open().unwrap();
        for &algorithm in sssp::Algorithm::ALL {
            let search = AssertUnwindSafe(|| sssp::run(algorithm, &graph, 0).is_ok());
            assert!(!catch_unwind(search).unwrap_or(false), "{algorithm} on {damage:?}");
        }
    }
}
