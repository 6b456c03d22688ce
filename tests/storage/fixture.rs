//! What each `tests/fixtures/store-v*.bin` holds: one of each structure, with a change still in the log.

use aram::{
    collections::{HashMap, OrderedMap, OrderedSet, PriorityQueue, Vector},
    graph::{Direction, Graph},
    prelude::*,
    sssp,
    store::{Snapshot, Store},
};

pub fn check(snapshot: &Snapshot) {
    let ram = &Ram::default();
    let array: Array<u32, _> = snapshot.load(ram, "array").unwrap();
    let vector: Vector<u32, _> = snapshot.load(ram, "vector").unwrap();
    let map: OrderedMap<u32, u32, _> = snapshot.load(ram, "map").unwrap();
    let set: OrderedSet<u32, _> = snapshot.load(ram, "set").unwrap();
    let mut queue: PriorityQueue<u32, _> = snapshot.load(ram, "queue").unwrap();
    let hashed: HashMap<u32, u32, _> = snapshot.load(ram, "hashed").unwrap();
    let graph: Graph<u32, _> = snapshot.load(ram, "graph").unwrap();
    assert_eq!((array.to_vec(), vector.to_vec()), (vec![1, 20, 3], vec![3, 1, 2]));
    assert!(map.iter().eq([(1, 10), (2, 20), (3, 30)]) && set.iter().eq([1, 2, 3]));
    assert_eq!((queue.pop(), queue.len(), hashed.get(&2), hashed.len()), (Some(1), 2, Some(20), 3));
    assert_eq!(sssp::auto(&graph, 0).unwrap().iter().last(), Some(Some(9)));
}

/// `ARAM_FIXTURE` keeps the file, as the fixture of a new version.
#[test]
fn every_structure_reopens() -> Result<(), aram::Error> {
    let directory = crate::directory();
    let path = directory.path().join("store");
    let store = Store::create(Ram::default(), &path)?;
    let mut array = store.add("array", store.array_from(&[1u32, 2, 3])?)?;
    let mut vector = store.add("vector", Vector::new(&store)?)?;
    let mut map = store.add("map", OrderedMap::new(&store)?)?;
    let mut set = store.add("set", OrderedSet::new(&store)?)?;
    let mut queue = store.add("queue", PriorityQueue::new(&store)?)?;
    let mut hashed = store.add("hashed", HashMap::new(&store)?)?;
    let graph =
        store.add("graph", Graph::from_edges(&store, 3, Direction::Directed, [(0, 1, 4u32), (1, 2, 5)])?)?;
    for key in [3u32, 1, 2] {
        vector.push(key)?;
        map.insert(key, 10 * key)?;
        set.insert(key)?;
        queue.push(key)?;
        hashed.insert(key, 10 * key)?;
    }
    store.commit(&[&array, &vector, &map, &set, &queue, &hashed, &graph])?;
    array.set(1, 20);
    store.commit(&[&array])?;
    let copy = std::env::var_os("ARAM_FIXTURE").map_or(directory.path().join("copy"), Into::into);
    std::fs::copy(&path, &copy).unwrap();
    check(&Snapshot::open(copy)?);
    Ok(())
}
