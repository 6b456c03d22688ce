//! Holds what the library reports of its writes to what its machine code stores outside small memory.
//!
//! The arrays report to one memory. The hooks report to another, and so see the same arrays, and any other heap.

use std::{alloc::Layout, cell::Cell, hint::black_box};

use aram::{
    Block, Context, Error, Event, apsp, bcc, bfs,
    collections::{BufferedMap, BufferedQueue, HashMap, OrderedMap, PriorityQueue, Vector},
    components, delaunay, dfs, diamond, edit_distance,
    fft::{self, Complex},
    gap_alignment,
    graph::{Direction, Graph},
    hull, instrument, lcs,
    matrix::{self, Matrix, PlusTimes},
    matrix_chain, mst, optimal_bst,
    prelude::*,
    scc, sort, sssp, toposort,
};

use crate::keys;

thread_local! {
    /// The bytes written, as the library and as the hooks have it. On the heap, the hooks would count these too.
    static WRITTEN: [Cell<usize>; 2] = const { [Cell::new(0), Cell::new(0)] };
}

/// Adds the bytes written to one of those.
#[derive(Clone)]
struct Bytes<const SIDE: usize = 0>(Ram);

impl<const SIDE: usize> Memory for Bytes<SIDE> {
    fn context(&self) -> &Context {
        self.0.context()
    }

    fn allocate(&self, layout: Layout) -> Result<Block, Error> {
        self.0.allocate(layout)
    }

    #[inline(always)]
    fn observe(&self, event: Event<'_>) {
        if let Event::Write(access) = event {
            WRITTEN.with(|written| written[SIDE].update(|bytes| bytes + access.after().len()));
        }
    }
}

/// Small memory holds little of the input, in words and in pages, and then all of it.
fn memories() -> [Bytes; 3] {
    let model = |words, page_bytes| Model::new(words, 10).unwrap().with_page_bytes(page_bytes).unwrap();
    [model(1024, 8), model(2048, 512), model(1 << 18, 8)].map(|model| Bytes(Ram::new(model)))
}

/// Passes over an algorithm that refuses this little small memory.
fn audit<R>(memory: &Bytes, what: impl std::fmt::Debug, work: impl FnOnce() -> Result<R, Error>) {
    let mut work = Some(work);
    audit_any(memory, &what, &mut || work.take().unwrap()().map(|result| drop(black_box(result))));
}

fn audit_any(memory: &Bytes, what: &dyn std::fmt::Debug, work: &mut dyn FnMut() -> Result<(), Error>) {
    WRITTEN.with(|written| written.iter().for_each(|bytes| bytes.set(0)));
    let hooks = Profiling::new(Bytes::<1>(Ram::default()));
    match instrument(&hooks, work).unwrap() {
        Err(Error::SmallMemoryTooSmall { actual: ..=2048, .. }) => return,
        outcome => outcome.unwrap(),
    }
    let [reported, stored] = WRITTEN.with(|written| written.each_ref().map(Cell::get));
    assert_eq!(reported, stored, "{what:?} in {:?}; the stores were\n{}", memory.model(), hooks.profile());
}

/// Audits `$module::$run(algorithm, …)` for every algorithm of the module.
macro_rules! audit_each {
    ($memory:expr, $module:ident::$run:ident($($argument:expr),*)) => {
        for &algorithm in $module::Algorithm::ALL {
            audit($memory, (stringify!($module::$run), algorithm), || $module::$run(algorithm, $($argument),*));
        }
    };
}

#[test]
fn sorts() {
    for memory in &memories() {
        let input = memory.array_from_iter(keys(5000)).unwrap();
        let mut output = memory.zeroed(input.len()).unwrap();
        audit_each!(memory, sort::run(&input, &mut output));
        let mut in_place = |what, change: fn(&mut Slice<u64, Bytes>)| {
            output.copy_from(&input);
            audit(memory, what, || {
                change(&mut output);
                Ok(())
            });
        };
        in_place("sort", |keys| keys.sort());
        in_place("sort_unstable", |keys| keys.sort_unstable());
        in_place("select_nth_unstable", |keys| _ = keys.select_nth_unstable(2000));
        in_place("rotate_left", |keys| keys.rotate_left(777));
        in_place("reverse", |keys| keys.reverse());
        in_place("copy_within", |keys| keys.copy_within(..3000, 1000));
        audit(memory, "Sorter", || {
            let mut sorter = sort::Sorter::new(memory)?;
            keys(5000).try_for_each(|key| sorter.push(key))?;
            Ok(sorter.finish()?.count())
        });
        audit(memory, "records::Sorter", || {
            let mut sorter = sort::records::Sorter::new(memory, sort::Natural)?;
            keys(5000).try_for_each(|key| sorter.push(&key.to_le_bytes()[key as usize % 4..]))?;
            let mut sorted = sorter.finish()?;
            Ok(std::iter::from_fn(|| sorted.next_record().map(<[u8]>::len)).count())
        });
    }
}

#[test]
fn collections() {
    /// Adds all keys, and takes half of them out.
    macro_rules! audit_collection {
        ($memory:expr, $type:ident, |$it:ident, $key:ident| $add:expr, $remove:expr) => {
            audit($memory, stringify!($type), || {
                let mut $it = $type::new($memory)?;
                keys(5000).try_for_each(|$key| $add.map(drop))?;
                keys(2500).for_each(|$key| _ = black_box(($key, $remove)));
                Ok($it)
            })
        };
    }
    for memory in &memories() {
        audit_collection!(memory, Vector, |vector, key| vector.push(key), vector.pop());
        audit_collection!(memory, HashMap, |map, key| map.insert(key, key), map.remove(&key));
        audit_collection!(memory, OrderedMap, |map, key| map.insert(key, key), map.remove(&key));
        audit_collection!(memory, BufferedMap, |map, key| map.insert(key, key), map.remove(&key));
        audit_collection!(memory, PriorityQueue, |queue, key| queue.push(key), queue.pop());
        audit_collection!(memory, BufferedQueue, |queue, key| queue.push(key), queue.pop());
    }
}

#[test]
fn graphs() {
    const VERTICES: usize = 1500;
    let arc = |key: u64| ((key >> 40) as usize % VERTICES, (key >> 20) as usize % VERTICES, key % 1000 + 1);
    let arcs = keys(4 * VERTICES).map(arc).chain([(0, 1, 1), (0, 2, 1)]);
    for memory in &memories() {
        let build = |direction| Graph::from_edges(memory, VERTICES, direction, arcs.clone());
        audit(memory, "from_edges", || build(Direction::Undirected));
        let [directed, undirected] =
            [Direction::Directed, Direction::Undirected].map(|way| build(way).unwrap());
        let acyclic = Graph::directed(memory, VERTICES, arcs.clone().filter(|arc| arc.0 < arc.1)).unwrap();
        audit_each!(memory, sssp::run_with_paths(&directed, 0));
        audit_each!(memory, bfs::run_with_paths(&directed, 0));
        audit_each!(memory, dfs::run(&directed, 0));
        audit_each!(memory, scc::run(&directed));
        audit_each!(memory, toposort::run(&acyclic));
        audit_each!(memory, components::run(&undirected));
        audit_each!(memory, bcc::run(&undirected));
        audit_each!(memory, mst::run(&undirected));
    }
}

#[test]
fn tables() {
    for memory in &memories() {
        let numbers = memory.array_from_iter(keys(60).map(|key| key % 100 + 1)).unwrap();
        let [a, b] = [20, 40]
            .map(|shift| memory.array_from_iter(keys(400).map(|key| (key >> shift) as u8 % 4)).unwrap());
        let weights = Matrix::from_fn(memory, 50, 50, |row, column| (row * column % 97) as u64 + 1).unwrap();
        let (none, gaps) =
            (memory.zeroed(0).unwrap(), gap_alignment::ByLength::new(3, |len: usize| 4 + len.ilog2()));
        audit_each!(memory, edit_distance::run_align(&a, &b, &edit_distance::Weights::UNIT));
        audit_each!(memory, lcs::run(&a, &b));
        audit_each!(memory, gap_alignment::run(&a[..60], &b[..60], &gaps));
        audit_each!(
            memory,
            diamond::run(memory, 200, |i, j, above, left| above.max(left).unwrap_or(0) + i * j)
        );
        audit_each!(memory, matrix_chain::run(&numbers));
        audit_each!(memory, optimal_bst::run(&numbers, &none));
        audit_each!(memory, apsp::run(&weights));
        audit(memory, "product", || matrix::product(&weights, &weights, &PlusTimes::new()));
    }
}

#[test]
fn transforms_and_geometry() {
    let point = |key: u64| [(key >> 32) as f64, key as u32 as f64];
    for memory in &memories() {
        for len in [4096, 1500, 1009] {
            let input =
                memory.array_from_iter(keys(len).map(point).map(|[re, im]| Complex::new(re, im))).unwrap();
            let mut output = memory.zeroed(len).unwrap();
            audit_each!(memory, fft::run(&input, &mut output, fft::Direction::Forward));
        }
        let points = memory.array_from_iter(keys(1000).map(point)).unwrap();
        audit_each!(memory, hull::run(&points));
        audit_each!(memory, delaunay::run(&points));
    }
}
